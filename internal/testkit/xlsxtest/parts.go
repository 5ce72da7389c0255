package xlsxtest

import (
	"archive/zip"
	"bytes"
	"crypto/rand"
	"io"
	"maps"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit"
)

// These are the names of a workbook's parts, which are the files in its zip archive.
const (
	SheetPart    = "xl/worksheets/sheet1.xml"
	StylesPart   = "xl/styles.xml"
	StringsPart  = "xl/sharedStrings.xml"
	ContentsPart = "xl/workbook.xml"
)

// FromParts returns a workbook of one sheet, in which the given XML replaces or adds parts. The reader refuses an
// archive that inflates a hundredfold, so FromParts pads the archive with enough random bytes to pass that check.
func FromParts(t testing.TB, given map[string]string) []byte {
	t.Helper()
	parts := map[string]string{
		ContentsPart: `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">` +
			`<sheets><sheet name="Hoja1" id="sheet"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="sheet" Target="worksheets/sheet1.xml"/>` +
			`<Relationship Type="/sharedStrings" Target="sharedStrings.xml"/></Relationships>`,
		"_rels/.rels": `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
			`<Relationship Target="xl/workbook.xml"` +
			` Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>`,
		SheetPart:   "<worksheet/>",
		StringsPart: "<sst/>",
	}
	maps.Copy(parts, given)
	size := 0
	for _, text := range parts {
		size += len(text)
	}
	noise := make([]byte, size/90)
	_, _ = rand.Read(noise) // It never fails.
	parts["noise"] = string(noise)

	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, text := range parts {
		part, _ := archive.Create(name)
		_, _ = io.WriteString(part, text) // Writing to a Buffer never fails.
	}
	testkit.Must(t, archive.Close())
	return file.Bytes()
}
