package grid

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	// maxInflation is several times what the most repetitive of real sheets reaches. It applies above smallWorkbookBytes.
	maxInflation       = 100
	smallWorkbookBytes = 4 << 20
	// maxPartBytes bounds the styles and the other parts that excelize holds as a tree.
	maxPartBytes = 32 << 20
	maxParts     = 4096
)

// workbook is what a workbook's sheets share.
//
// excelize reads its structure and styles. Cells are streamed in worksheet.go, because excelize's row iterator
// hides their types and ends quietly at damaged XML, and its cell accessors allocate for every gap in a sheet.
type workbook struct {
	parts    map[string]*zip.File // by their names in lower case
	texts    []string             // the shared strings
	formats  []format             // by style
	from1904 bool
	// uncalculated is set by programs that write formulas with 0 for their results.
	uncalculated bool
}

func damaged(cause any) error {
	return fmt.Errorf("cannot be read as an .xlsx workbook (%.100v); save it again as one", cause)
}

func readWorkbook(raw []byte, maxBytes int64) (sheets []*Sheet, err error) {
	w := &workbook{parts: map[string]*zip.File{}}
	if err := w.listParts(raw, maxBytes); err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts a workbook to have its parts
			sheets, err = nil, damaged(cause)
		}
	}()
	// With both limits the same, nothing is written to temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(raw), excelize.Options{UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: maxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	defer book.Close()
	if len(book.GetSheetList()) == 0 {
		return nil, damaged("it has no sheets")
	}
	w.from1904 = book.WorkBook.WorkbookPr != nil && book.WorkBook.WorkbookPr.Date1904
	if calc := book.WorkBook.CalcPr; calc != nil && calc.FullCalcOnLoad != nil {
		w.uncalculated = *calc.FullCalcOnLoad
	}
	w.formats = formatsOf(book)
	targets, err := w.follow()
	if err != nil {
		return nil, damaged(err)
	}
	for _, s := range book.WorkBook.Sheets.Sheet {
		hidden := s.State != "" && s.State != "visible"
		sheets = append(sheets, &Sheet{Name: cmp.Or(s.Name, s.ID, "?"), hidden: hidden, from1904: w.from1904, records: w.records(targets[s.ID])})
		delete(targets, s.ID)
	}
	return sheets, nil
}

// listParts goes by the sizes that the archive declares, which archive/zip holds each part to.
func (w *workbook) listParts(raw []byte, maxBytes int64) error {
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return damaged(err)
	} else if len(archive.File) > maxParts {
		return fmt.Errorf("has more than %d parts; copy the table to a new workbook", maxParts)
	}
	limit := uint64(min(maxBytes, max(smallWorkbookBytes, maxInflation*int64(len(raw)))))
	left := limit
	for _, f := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))
		streamed := strings.HasPrefix(name, "xl/worksheets/") || name == "xl/sharedstrings.xml"
		if f.UncompressedSize64 > left {
			return fmt.Errorf("inflates to more than %d MiB; copy the table to a new workbook, or save it as CSV", limit>>20)
		} else if f.UncompressedSize64 > maxPartBytes && !streamed {
			return fmt.Errorf("has more than %d MiB in %.60q; copy the table's values to a new workbook", maxPartBytes>>20, f.Name)
		}
		left -= f.UncompressedSize64
		w.parts[name] = f
	}
	return nil
}

// follow reads the shared strings, and returns the workbook's other parts by their ids.
func (w *workbook) follow() (map[string]*zip.File, error) {
	targets := map[string]*zip.File{}
	var texts *zip.File
	err := scan(w.parts["xl/_rels/workbook.xml.rels"], func(_ *xml.Decoder, e xml.StartElement) error {
		name, absolute := strings.CutPrefix(strings.ToLower(attribute(e, "Target")), "/")
		if !absolute {
			name = path.Join("xl", name)
		}
		if strings.HasSuffix(attribute(e, "Type"), "/sharedStrings") {
			texts = w.parts[name]
		} else {
			targets[attribute(e, "Id")] = w.parts[name]
		}
		delete(w.parts, name) // so that no part is read as many sheets
		return nil
	})
	if err != nil || texts == nil {
		return targets, err
	}
	return targets, scan(texts, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		c, err := readContent(d)
		w.texts = append(w.texts, unescape(c.text))
		return err
	})
}

// scan visits the elements of a part, to its end, where its checksum is checked.
func scan(part *zip.File, visit func(*xml.Decoder, xml.StartElement) error) error {
	if part == nil {
		return errors.New("a part is missing")
	}
	r, err := part.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	for d := xml.NewDecoder(r); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if e, ok := token.(xml.StartElement); ok {
			err = visit(d, e)
		}
		if err != nil {
			return err
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape undoes the way in which a workbook writes control characters, as _x000D_.
func unescape(text string) string {
	if strings.Contains(text, "_x") {
		text = escaped.ReplaceAllStringFunc(text, func(code string) string {
			r, _ := strconv.ParseUint(code[2:6], 16, 16)
			return string(rune(r))
		})
	}
	return trim(text)
}
