package market

import (
	"io/fs"
	"slices"
	"sync"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Load reads a market folder. A folder with any problem is refused whole, with an error that
// gives the file, row, column and cause of each. Warnings name what was ignored.
func Load(folder fs.FS) (m *Market, warnings []string, err error) {
	v := load(folder)
	found := v.folder.Findings()
	if len(found.Problems) == 0 {
		m = v.market
	}
	return m, found.Warnings.Lines(), found.Problems.Err()
}

// Inspect is like Load, but returns the problems and warnings as values in the Folder, and also warns of values that
// are allowed but implausible. The Market is nil if there is any problem.
func Inspect(folder fs.FS) (*Market, *table.Folder) {
	v := load(folder)
	v.findImplausible(v.folder.Warn)
	if len(v.folder.Findings().Problems) > 0 {
		return nil, v.folder
	}
	return v.market, v.folder
}

// load reads and validates as much of a folder as it can, so that one pass finds every problem.
func load(folder fs.FS) *validator {
	m := new(Market)
	specs := []table.Spec{settingsLayout.File}
	for _, t := range sliceTables {
		specs = append(specs, t.layout().File)
	}
	rates := sync.OnceValue(m.Rates) // It is first called for a price, and the contracts are read before any price.
	isRate := func(symbol string) bool { return rates()[Symbol(symbol)] }
	l := &loader{folder: table.OpenFolder(folder, specs, isRate), lines: map[Table][]int{}}
	for _, t := range sliceTables {
		t.load(l, m)
	}
	l.loadSettings(m)

	v := &validator{market: m, line: l.line, folder: l.folder}
	l.folder.Refuse(v.run()...)
	return v
}

// loader reads the tables of a folder into a market.
type loader struct {
	folder *table.Folder
	lines  map[Table][]int // the line that each row came from
}

func (l *loader) line(t Table, row int) int { return l.lines[t][row] }

func (t *typedTable[T]) load(l *loader, m *Market) {
	file := t.Table.file()
	codec := newCodec(t.columns)
	rows := slices.Grow([]T(nil), l.folder.RowCapacity(file))
	lines := make([]int, 0, l.folder.RowCapacity(file))
	l.folder.Read(file, func(r *table.Row) {
		rows = append(rows, codec.read(r))
		lines = append(lines, r.Line())
	})
	t.setRows(m, rows)
	l.lines[t.Table] = lines
}

// loadSettings reads the settings. It must run after the other tables are read, because only a market with options
// needs an interest rate.
func (l *loader) loadSettings(m *Market) {
	m.Settings = Settings{LRICapitalPct: one, LMCCapitalPct: decimal.NewFromInt(8)}
	file := TableSettings.file()
	lines := make([]int, len(settingNames))
	l.lines[TableSettings] = lines

	columns := m.Settings.columns()
	l.folder.Read(file, func(r *table.Row) {
		name := r.Text("name")
		switch i := slices.Index(settingNames, name); {
		case i < 0:
			r.Refuse("name", "%v", oneOf(name, settingNames...))
		case lines[i] != 0:
			r.Report("name", table.Problem{Cause: name + " is already set", OtherRow: lines[i]})
		default:
			lines[i] = r.Line()
			columns[i].read(r, "value")
		}
	})

	hasOptions := slices.ContainsFunc(m.Contracts, func(c Contract) bool { return c.Kind.IsOption() }) ||
		slices.ContainsFunc(m.Products, func(p Product) bool { return p.Kind == Option })
	hasRate := lines[slices.Index(settingNames, "interest_rate_pct")] != 0
	if hasOptions && !hasRate && l.folder.IsComplete(file) {
		l.folder.Refuse(table.Problem{
			File:   file,
			Cause:  "interest_rate_pct is missing, and options cannot be valued without it",
			Remedy: "add a row for it",
		})
	}
}
