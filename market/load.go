package market

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/table"
)

// mustExist lists the tables whose file cannot be left out for an empty table.
var mustExist = []Table{TableSettings, TableGroups, TableContracts, TablePrices, TableMembers, TableAccounts, TableVenues}

// Load reads a market folder. A folder with any problem is refused whole, with an error that
// gives the file, row, column and cause of each. Warnings name what was ignored.
func Load(folder fs.FS) (m *Market, warnings []string, err error) {
	l := &loader{folder: folder, lines: map[string][]int{}}
	m = new(Market)
	for _, s := range sheets[1:] {
		s.load(l, m)
	}
	m.Positions = loadTable(l, newForm(tablePositions, positionsTable, "", "", "").spec, readPosition)
	l.loadSettings(m)
	warnings = l.found.Warnings.Lines()
	// A row that could not be read would only add false problems to those that refer to it.
	if err = l.found.Problems.Err(); err == nil {
		err = m.validate(l.line)
	}
	if err != nil {
		return nil, warnings, err
	}
	return m, warnings, nil
}

type loader struct {
	folder fs.FS
	found  table.Findings
	lines  map[string][]int // by file, the line that each row came from
}

func (l *loader) line(file string, row int) int { return l.lines[file][row] }

func (l *loader) refuse(file, cause string) {
	l.found.Problems = append(l.found.Problems, table.Problem{File: file, Cause: cause})
}

func (l *loader) read(spec table.Spec, each func(*table.Row)) {
	file, err := l.folder.Open(spec.File)
	switch {
	case err == nil:
		defer file.Close()
		table.Read(file, spec, &l.found, each)
	case !errors.Is(err, fs.ErrNotExist):
		l.refuse(spec.File, err.Error())
	case slices.ContainsFunc(mustExist, func(t Table) bool { return t.file() == spec.File }):
		l.refuse(spec.File, "is missing from the market folder")
	default:
		l.refuseMisnamed(spec.File)
	}
}

// refuseMisnamed keeps a table from passing for empty when it is there as Positions.csv or positions.csv.xlsx.
func (l *loader) refuseMisnamed(missing string) {
	stem := strings.TrimSuffix(strings.TrimSuffix(missing, ".csv"), "s")
	entries, _ := fs.ReadDir(l.folder, ".") // a folder that cannot be listed has no near miss to show
	for _, e := range entries {
		if strings.HasPrefix(strings.ToLower(e.Name()), stem) {
			l.refuse(missing, fmt.Sprintf("is missing, but there is %q; give it the exact name, or take it out of the folder", e.Name()))
		}
	}
}

func (s *sheet[T]) load(l *loader, m *Market) { *s.rows(m) = loadTable(l, s.spec, s.read) }

func loadTable[T any](l *loader, spec table.Spec, readRow func(*table.Row) T) []T {
	var rows []T
	l.read(spec, func(r *table.Row) {
		rows = append(rows, readRow(r))
		l.lines[spec.File] = append(l.lines[spec.File], r.Line())
	})
	return rows
}

var settingNames = append([]string{
	"business_date", "interest_rate_pct", "lri_capital_pct", "lmc_capital_pct",
	"exact_normal", "lri_mode", "lmc_mode", "lole_mode", "halted", "warning_pct", "critical_pct",
	"management_opens", "management_closes", "payment_deadline", "ignore_hours", "require_prices",
}, figureNames()...)

// loadSettings comes last, because only a market with options needs an interest rate.
func (l *loader) loadSettings(m *Market) {
	m.Settings = Settings{LRICapitalPct: decimal.NewFromInt(1), LMCCapitalPct: decimal.NewFromInt(8)}
	lines := make([]int, len(settingNames))
	l.lines[TableSettings.file()] = lines
	before := len(l.found.Problems)

	l.read(table.Spec{File: TableSettings.file(), Required: []string{"name", "value"}}, func(r *table.Row) {
		name := strings.ToLower(r.Text("name"))
		switch i := slices.Index(settingNames, name); {
		case i < 0:
			r.Refuse("name", "%.40q is not one of %s", name, strings.Join(settingNames, ", "))
		case lines[i] != 0:
			r.Refuse("name", "%s is already set in row %d", name, lines[i])
		default:
			lines[i] = r.Line()
			readSetting(r, name, "value", &m.Settings)
		}
	})

	hasOptions := slices.ContainsFunc(m.Contracts, func(c Contract) bool { return c.Kind.IsOption() }) ||
		slices.ContainsFunc(m.Products, func(p Product) bool { return p.Kind == Option })
	if len(l.found.Problems) == before && hasOptions && lines[slices.Index(settingNames, "interest_rate_pct")] == 0 {
		l.refuse(TableSettings.file(), "interest_rate_pct is missing, and options cannot be valued without it")
	}
}
