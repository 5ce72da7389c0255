package table

import (
	"cmp"
	"fmt"
	"io/fs"
	"slices"

	"github.com/riskgate/riskgate/internal/tables/lexicon"
)

// Folder is the tables of one folder, which lend each other their conventions.
// Its methods know a table by its Spec's File, whatever the user has called it.
type Folder struct {
	tables  map[string]*entry
	order   []string
	options Options
	found   Findings
	refused map[cellPlace]bool // a row with any such cell is also there with no column
}

type entry struct {
	name     string // of its file, or its workbook and sheet
	source   *source
	headings map[string]string // of the columns that the user has by another name
	whole    bool
}

type cellPlace struct {
	file   string
	line   int
	column string
}

// OpenFolder finds each table, in a file or a sheet that is named after it.
func OpenFolder(fsys fs.FS, specs []Spec, isRate func(symbol string) bool) *Folder {
	f := &Folder{
		tables: map[string]*entry{}, options: Options{Via: SettingsRows, IsRate: isRate}, refused: map[cellPlace]bool{},
	}
	contents := list(fsys, specs, &f.found)
	for _, spec := range specs {
		e, before := &entry{name: spec.File, headings: map[string]string{}}, len(f.found.Problems)
		f.tables[spec.File], f.order = e, append(f.order, spec.File)
		holder := contents.holderOf(spec, &f.found)
		if holder == nil {
			e.whole = len(f.found.Problems) == before && !contents.unreadable
			continue
		}
		e.name = holder.name
		if e.source = openSource(holder.sheets, spec, &f.found); e.source == nil {
			continue
		}
		for _, c := range e.source.columns {
			if heading := e.source.table.Header[c.at]; !lexicon.Same(heading, c.Name) {
				e.headings[c.Name] = heading
			}
		}
		if f.options.nearby = append(f.options.nearby, e.source.shown()); spec.Settings != nil {
			f.options.Given = e.source.given
		}
	}
	return f
}

// Rows returns room to make for a table that is yet to be read: its rows, up to a bound.
func (f *Folder) Rows(file string) int {
	const most = 1 << 20 // since they may all turn out bad
	if s := f.tables[file].source; s != nil {
		return min(s.rows, most)
	}
	return 0
}

// Read is the package's Read for one of the folder's tables. It can be called once for each.
func (f *Folder) Read(file string, each func(*Row)) {
	e, before := f.tables[file], len(f.found.Problems)
	if e.source == nil {
		return
	}
	e.whole, e.source = e.source.read(f.options, &f.found, each), nil
	for _, p := range f.found.Problems[before:] {
		if p.Row > 0 {
			f.refused[cellPlace{file, p.Row, p.Column}], f.refused[cellPlace{file, p.Row, ""}] = true, true
		}
	}
}

// IsWhole reports whether every row of a table has been read, be it with cells that could not.
func (f *Folder) IsWhole(file string) bool { return f.tables[file].whole }

// HasRefused reports whether Read found a problem in any row.
func (f *Folder) HasRefused() bool { return len(f.refused) > 0 }

// IsRefused reports whether Read found a problem in a cell or, with no column, anywhere in a row.
func (f *Folder) IsRefused(file string, line int, column string) bool {
	return f.refused[cellPlace{file, line, column}]
}

// Name returns where a table is.
func (f *Folder) Name(file string) string { return f.tables[file].name }

// Refuse adds problems.
func (f *Folder) Refuse(problems ...Problem) {
	f.found.Problems = append(f.found.Problems, problems...)
}

// Warn adds a warning, if there is room for it.
func (f *Folder) Warn(p Problem) {
	if len(f.found.Warnings) < MaxProblems {
		f.found.Warnings = append(f.found.Warnings, p)
	}
}

// Findings returns all that has been found, by table and row, with the user's own names for files and columns.
func (f *Folder) Findings() Findings {
	return Findings{f.located(f.found.Problems), f.located(f.found.Warnings)}
}

func (f *Folder) located(problems Problems) Problems {
	problems = slices.Clone(problems)
	slices.SortStableFunc(problems, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(slices.Index(f.order, a.File), slices.Index(f.order, b.File)),
			cmp.Compare(a.Row, b.Row))
	})
	for i, p := range problems {
		if e := f.tables[p.File]; e != nil {
			if problems[i].File = e.name; e.headings[p.Column] != "" {
				problems[i].Column = fmt.Sprintf("%s (%.40q)", p.Column, e.headings[p.Column])
			}
		}
	}
	return problems
}

// Lend gives the folder's conventions and settings to the options of a file that is kept with it.
func (f *Folder) Lend(o Options) Options {
	o.Given.Numbers, o.Given.Dates = cmp.Or(o.Given.Numbers, f.options.Given.Numbers),
		cmp.Or(o.Given.Dates, f.options.Given.Dates)
	o.nearby = f.options.nearby
	return o
}
