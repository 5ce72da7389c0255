package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"

	"github.com/riskgate/riskgate/internal/files/editfile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/api"
)

// editFile is a file of rows for one table. Errors about it give its own name and rows.
type editFile struct {
	name  string
	table market.Table
	text  bytes.Buffer
	edits []market.Edit
}

func readEditFile(
	d *desk, path string, action market.Action, t market.Table, o table.Options,
) (f *editFile, err error) {
	f, in := &editFile{name: "standard input", table: t}, d.cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, badInput.with(err)
		}
		defer file.Close()
		f.name, in = path, file
	}
	if f.edits, err = editfile.Read(io.TeeReader(in, &f.text), action, t, o); err != nil {
		return nil, badInput.with(errors.New(f.rename(err.Error())))
	} else if len(f.edits) == 0 {
		return nil, badInput.with(fmt.Errorf("%s has no rows", f.name))
	}
	return f, nil
}

func (f *editFile) give(d *desk, o order) (api.Command, error) {
	edits := make([]api.Edit, len(f.edits))
	for i, e := range f.edits {
		edits[i] = api.Edit{Action: e.Action, Table: e.Table, Row: e.Row}
	}
	c, err := o.giveAll(d, edits)
	return c, reword(err, func(text string) string { return f.rename(f.renumber(text)) })
}

// rename puts the file's name in place of its table's, at the start of each line.
func (f *editFile) rename(text string) string {
	return regexp.MustCompile(`(?m)^`+string(f.table)+`\.csv\b`).ReplaceAllLiteralString(text, f.name)
}

// asFlag names the flag for the query parameter that the gateway's errors end with.
func asFlag(text string) string {
	return regexp.MustCompile(`(?m)\?decimal_mark=(comma or point)$`).ReplaceAllString(text, "--decimal-mark $1")
}

var rowMention = regexp.MustCompile(`(?m)(^\w+\.csv, row |already changed in row )(\d+)`)

// renumber turns the gateway's count of edits into the file's rows, which take in the header and blank lines.
func (f *editFile) renumber(text string) string {
	return rowMention.ReplaceAllStringFunc(text, func(mention string) string {
		parts := rowMention.FindStringSubmatch(mention)
		if n, _ := strconv.Atoi(parts[2]); n >= 1 && n <= len(f.edits) {
			return parts[1] + strconv.Itoa(f.edits[n-1].Line)
		}
		return mention
	})
}

// reword changes the text of the gateway's refusal, and leaves any other error alone.
func reword(err error, change func(string) string) error {
	if p, refused := errors.AsType[*api.Problem](err); refused {
		p.Detail = change(p.Detail)
	}
	return err
}
