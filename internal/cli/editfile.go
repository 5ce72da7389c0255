package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/riskgate/riskgate/internal/files/editfile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/api"
)

// editFile is a file of rows for one table. The problems that the gateway finds are reported with its name and lines.
type editFile struct {
	name  string
	text  bytes.Buffer // the file as it was read
	edits []market.Edit
}

// readEditFile reads a file, or standard input if path is "-", as edits that apply the action to table t.
func readEditFile(path string, action market.Action, t market.Table, o table.Options) (f *editFile, err error) {
	f = &editFile{name: "standard input"}
	in := os.Stdin
	if path != "-" {
		if in, err = os.Open(path); err != nil {
			return nil, badInput.wrap(err)
		}
		defer in.Close()
		f.name = path
	}
	f.edits, err = editfile.Read(io.TeeReader(in, &f.text), action, t, o)
	if problems, ok := errors.AsType[table.Problems](err); ok {
		err = problems.InFile(f.name)
	} else if err == nil && len(f.edits) == 0 {
		err = fmt.Errorf("%s has no rows", f.name)
	}
	return f, badInput.wrap(err)
}

// submitFile submits the rows of a file as one command.
func (c *change) submitFile(path string, action market.Action, t market.Table, o table.Options) error {
	f, err := readEditFile(path, action, t, o)
	if err != nil {
		return err
	}
	return f.submit(c)
}

func (f *editFile) submit(c *change) error {
	edits := make([]api.Edit, len(f.edits))
	for i, e := range f.edits {
		edits[i] = api.Edit{Action: e.Action, Table: e.Table, Row: e.Row}
	}
	return c.submit(edits, func(p *api.TableProblem) {
		if p.Row > 0 {
			p.File = f.name
			p.Row, p.OtherRow = f.line(p.Row), f.line(p.OtherRow)
		}
	})
}

// line returns the line of the file that has an edit, or 0 if there is no such edit. The gateway numbers the edits from
// 1, whereas lines also count the header and blank lines.
func (f *editFile) line(edit int) int {
	if edit < 1 || edit > len(f.edits) {
		return 0
	}
	return f.edits[edit-1].Line
}

// rename gives the file's name to a problem that the gateway found by reading the file's text, which comes unnamed.
func (f *editFile) rename(p *api.TableProblem) {
	if p.File != "" {
		p.File = f.name
	}
}
