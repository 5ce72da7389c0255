package grid

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
)

// encoding/xml holds a whole tag, and every element that is open, at many times their size. These limits are far above
// what a spreadsheet writes.
const (
	maxTokenBytes = 1 << 20
	maxDepth      = 64
	maxAttributes = 256
)

var errLongToken = fmt.Errorf("it has a tag or a text of more than %d MiB", maxTokenBytes>>20)

// decoder reads the XML of a workbook's part in bounded memory.
type decoder struct {
	in     *limitedReader
	tokens *xml.Decoder
	open   []string // the names of the elements that are open, from the root
}

// scan visits the elements of a part. It reads to the very end, so that the part's checksum is checked.
func scan(part *zip.File, visit func(*decoder, xml.StartElement) error) error {
	if part == nil {
		return errors.New("a part is missing")
	}
	r, err := part.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	in := &limitedReader{Reader: r, exceeded: errLongToken}
	d := &decoder{in: in, tokens: xml.NewDecoder(in)}
	for {
		token, err := d.token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if e, ok := token.(xml.StartElement); ok {
			err = visit(d, e)
		}
		if err != nil {
			return err
		}
	}
}

// token returns the next token, and enforces the limits.
func (d *decoder) token() (xml.Token, error) {
	d.in.left = maxTokenBytes
	token, err := d.tokens.Token()
	switch t := token.(type) {
	case xml.StartElement:
		if len(d.open) == maxDepth {
			return nil, fmt.Errorf("its elements are nested more than %d deep", maxDepth)
		}
		if len(t.Attr) > maxAttributes {
			return nil, fmt.Errorf("it has an element with more than %d attributes", maxAttributes)
		}
		d.open = append(d.open, t.Name.Local)
	case xml.EndElement:
		d.open = d.open[:len(d.open)-1]
	}
	return token, err
}

// isAt reports whether the element that has just begun has this path from the root.
func (d *decoder) isAt(path ...string) bool { return slices.Equal(d.open, path) }

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
