package grid

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
)

const (
	// maxInflation bounds the compression ratio, at several times what the most repetitive real sheets reach. It only
	// applies to a workbook that inflates to more than smallWorkbookBytes.
	maxInflation       = 100
	smallWorkbookBytes = 4 << 20
	maxParts           = 4096
	// cellBytes is the memory that a cell takes besides its text. A real cell's XML is about as long, so cells may take
	// twice what a workbook may inflate to.
	cellBytes = 32
)

var errTooManyCells = errors.New("has too many cells, or too much text in them; copy the table to a new workbook")

// workbook holds what the sheets of an .xlsx file share. The file is a zip archive of XML documents, called parts.
//
// The parts are streamed here, and not read with excelize, for three reasons. That library holds styles and other parts
// as trees of many times their size. Its row iterator hides the cells' types, and ends quietly at damaged XML. And its
// cell accessors allocate for every gap in a sheet.
type workbook struct {
	parts    map[string]*zip.File // by their names in lower case
	texts    []string             // the shared strings
	formats  []numberFormat       // by style
	from1904 bool
	// uncalculated is set by programs that write formulas with 0 for their results.
	uncalculated bool
	room         int64 // the bytes that are left for cells and shared strings
}

// damaged describes an error in reading a part as damage to the workbook, unless the error is about a limit.
func damaged(cause error) error {
	if errors.Is(cause, errTooManyColumns) || errors.Is(cause, errTooManyCells) {
		return cause
	}
	return fmt.Errorf("cannot be read as an .xlsx workbook (%.100s); save it again as one", cause.Error())
}

func readWorkbook(raw []byte, maxBytes int64) (sheets []*Sheet, err error) {
	w := &workbook{parts: map[string]*zip.File{}, room: 2 * maxBytes}
	if err := w.listParts(raw, maxBytes); err != nil {
		return nil, err
	}
	listed, err := w.readContents()
	if err != nil {
		return nil, damaged(err)
	}
	if w.formats, err = readFormats(w.parts["xl/styles.xml"]); err != nil {
		return nil, damaged(err)
	}
	targets, err := w.readRelationships()
	if err != nil {
		return nil, damaged(err)
	}
	for _, s := range listed {
		sheets = append(sheets, &Sheet{
			Name:     cmp.Or(s.name, s.id, "?"),
			hidden:   s.hidden,
			from1904: w.from1904,
			records:  w.records(targets[s.id]),
		})
		delete(targets, s.id)
	}
	return sheets, nil
}

// listedSheet is a sheet as the workbook's contents name it.
type listedSheet struct {
	name, id string
	hidden   bool
}

// readContents reads the workbook's own settings, and returns its sheets.
func (w *workbook) readContents() (sheets []listedSheet, err error) {
	err = scan(w.parts["xl/workbook.xml"], func(d *decoder, e xml.StartElement) error {
		switch {
		case d.isAt("workbook", "workbookPr"):
			w.from1904 = isTrue(attribute(e, "date1904"))
		case d.isAt("workbook", "calcPr"):
			w.uncalculated = isTrue(attribute(e, "fullCalcOnLoad"))
		case d.isAt("workbook", "sheets", "sheet"):
			if len(sheets) == maxParts {
				return fmt.Errorf("it has more than %d sheets", maxParts)
			}
			state := attribute(e, "state")
			sheets = append(sheets, listedSheet{
				name:   attribute(e, "name"),
				id:     attribute(e, "id"),
				hidden: state != "" && state != "visible",
			})
		}
		return nil
	})
	if err == nil && len(sheets) == 0 {
		err = errors.New("it has no sheets")
	}
	return sheets, err
}

func isTrue(text string) bool {
	value, _ := strconv.ParseBool(strings.TrimSpace(text))
	return value
}

// reserve counts a cell or a shared string against the workbook's room. A shared string counts again in each cell that
// has it, since whoever reads the cells may copy it each time.
func (w *workbook) reserve(text string) error {
	w.room -= int64(cellBytes + len(text))
	if w.room < 0 {
		return errTooManyCells
	}
	return nil
}

// listParts fills w.parts, and bounds their total size. It can trust the sizes that the archive declares, because
// archive/zip enforces them.
func (w *workbook) listParts(raw []byte, maxBytes int64) error {
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return damaged(err)
	}
	if len(archive.File) > maxParts {
		return fmt.Errorf("has more than %d parts; copy the table to a new workbook", maxParts)
	}
	limit := uint64(min(maxBytes, max(smallWorkbookBytes, maxInflation*int64(len(raw)))))
	left := limit
	for _, f := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))
		if f.UncompressedSize64 > left {
			return fmt.Errorf("inflates to more than %d MiB; copy the table to a new workbook, or save it as CSV",
				limit>>20)
		}
		left -= f.UncompressedSize64
		w.parts[name] = f
	}
	return nil
}

// readRelationships reads the shared strings, and returns the workbook's other parts by their ids.
func (w *workbook) readRelationships() (map[string]*zip.File, error) {
	targets := map[string]*zip.File{}
	var texts *zip.File
	err := scan(w.parts["xl/_rels/workbook.xml.rels"], func(_ *decoder, e xml.StartElement) error {
		name, absolute := strings.CutPrefix(strings.ToLower(attribute(e, "Target")), "/")
		if !absolute {
			name = path.Join("xl", name)
		}
		if strings.HasSuffix(attribute(e, "Type"), "/sharedStrings") {
			texts = w.parts[name]
		} else if w.parts[name] != nil {
			targets[attribute(e, "Id")] = w.parts[name]
		}
		delete(w.parts, name) // so that no part is read as many sheets
		return nil
	})
	if err != nil || texts == nil {
		return targets, err
	}
	return targets, scan(texts, func(d *decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		c, err := readContent(d)
		w.texts = append(w.texts, unescape(c.text))
		return cmp.Or(err, w.reserve(c.text))
	})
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
