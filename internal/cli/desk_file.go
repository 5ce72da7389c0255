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

// editFile is a file of rows for one table. Errors about it give its own name and rows.
type editFile struct {
	name  string
	text  bytes.Buffer
	edits []market.Edit
}

func readEditFile(
	d *desk, path string, action market.Action, t market.Table, o table.Options,
) (f *editFile, err error) {
	f, in := &editFile{name: "standard input"}, d.cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, badInput.with(err)
		}
		defer file.Close()
		f.name, in = path, file
	}
	f.edits, err = editfile.Read(io.TeeReader(in, &f.text), action, t, o)
	if problems, ok := errors.AsType[table.Problems](err); ok {
		err = problems.InFile(f.name)
	} else if err == nil && len(f.edits) == 0 {
		err = fmt.Errorf("%s has no rows", f.name)
	}
	return f, badInput.with(err)
}

func (f *editFile) give(d *desk, o order) (api.Command, error) {
	edits := make([]api.Edit, len(f.edits))
	for i, e := range f.edits {
		edits[i] = api.Edit{Action: e.Action, Table: e.Table, Row: e.Row}
	}
	c, err := o.giveAll(d, edits)
	return c, relocate(err, func(p *api.TableProblem) {
		if p.Row > 0 {
			p.File, p.Row, p.OtherRow = f.name, f.line(p.Row), f.line(p.OtherRow)
		}
	})
}

// line turns the gateway's count of edits into the file's rows, which take in the header and blank lines. It returns 0
// if there is no such edit.
func (f *editFile) line(edit int) int {
	if edit < 1 || edit > len(f.edits) {
		return 0
	}
	return f.edits[edit-1].Line
}

// rename is for a problem that the gateway has found in the file itself, whose name it is not told.
func (f *editFile) rename(p *api.TableProblem) {
	if p.File != "" {
		p.File = f.name
	}
}
