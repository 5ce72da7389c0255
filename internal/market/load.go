package market

import (
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Load reads a market folder. A folder with any problem is refused whole, with an error that
// gives the file, row, column and cause of each. Warnings name what was ignored.
func Load(folder fs.FS) (m *Market, warnings []string, err error) {
	m, v := load(folder)
	found := v.folder.Findings()
	if err := found.Problems.Err(); err != nil {
		return nil, found.Warnings.Lines(), err
	}
	return m, found.Warnings.Lines(), nil
}

// Inspect is Load for the product's own commands. The Folder has each finding, with warnings
// of values that are allowed but implausible. The Market is nil if any is a problem.
func Inspect(folder fs.FS) (*Market, *table.Folder) {
	m, v := load(folder)
	if v.doubt(m, v.folder.Warn); len(v.folder.Findings().Problems) > 0 {
		m = nil
	}
	return m, v.folder
}

// load reads as much as it can, so that one pass finds every problem.
func load(folder fs.FS) (*Market, *validation) {
	m := new(Market)
	specs := []table.Spec{settingsLayout.File}
	for _, s := range sheets[1:] {
		specs = append(specs, s.layout().File)
	}
	specs = append(specs, positionsSheet.File)
	rates := sync.OnceValue(m.Rates) // no price is read before the contracts are
	l := &loader{lines: map[string][]int{}}
	l.folder = table.OpenFolder(folder, specs, func(symbol string) bool { return rates()[Symbol(symbol)] })

	for _, s := range sheets[1:] {
		s.load(l, m)
	}
	positionsSheet.load(l, m)
	l.loadSettings(m)
	v := m.check(&checker{line: l.line, folder: l.folder})
	l.folder.Refuse(v.problems...)
	return m, v
}

type loader struct {
	folder *table.Folder
	lines  map[string][]int // by file, the line that each row came from
}

func (l *loader) line(file string, row int) int { return l.lines[file][row] }

func (s *sheet[T]) load(l *loader, m *Market) {
	file := s.Table.file()
	codec := newCodec(s.columns)
	rows := slices.Grow([]T(nil), l.folder.Rows(file))
	lines := make([]int, 0, l.folder.Rows(file))
	l.folder.Read(file, func(r *table.Row) {
		rows = append(rows, codec.read(r))
		lines = append(lines, r.Line())
	})
	*s.rows(m) = rows
	l.lines[file] = lines
}

// loadSettings comes last, because only a market with options needs an interest rate.
func (l *loader) loadSettings(m *Market) {
	m.Settings = Settings{LRICapitalPct: decimal.NewFromInt(1), LMCCapitalPct: decimal.NewFromInt(8)}
	file, lines := TableSettings.file(), make([]int, len(settingNames))
	l.lines[file] = lines

	columns := m.Settings.columns()
	l.folder.Read(file, func(r *table.Row) {
		name := r.Text("name")
		switch i := slices.Index(settingNames, name); {
		case i < 0:
			r.Refuse("name", "%.40q is not one of %s", name, strings.Join(settingNames, ", "))
		case lines[i] != 0:
			r.Refuse("name", "%s is already set in row %d", name, lines[i])
		default:
			lines[i] = r.Line()
			columns[i].read(r, "value")
		}
	})

	hasOptions := slices.ContainsFunc(m.Contracts, func(c Contract) bool { return c.Kind.IsOption() }) ||
		slices.ContainsFunc(m.Products, func(p Product) bool { return p.Kind == Option })
	if l.folder.IsWhole(file) && hasOptions && lines[slices.Index(settingNames, "interest_rate_pct")] == 0 {
		l.folder.Refuse(table.Problem{
			File: file, Cause: "interest_rate_pct is missing, and options cannot be valued without it",
			Remedy: "add a row for it",
		})
	}
}
