package table

import (
	"cmp"
	"fmt"
	"io/fs"
	"slices"

	"github.com/riskgate/riskgate/internal/tables/lexicon"
)

// Folder reads the tables of one folder. A file whose own cells do not show how it writes numbers or dates follows the
// others. The methods name a table by its Spec's File, whatever the user has called it.
type Folder struct {
	tables  map[string]*entry
	order   []string // the keys of tables, in the order of the specs
	options Options
	found   Findings
	refused map[cellRef]bool // the cells with problems; their rows are there too, with an empty column
}

// entry is what a Folder knows of one table.
type entry struct {
	name       string            // of its file, or of its workbook and sheet
	source     *source           // nil if the table is absent, is unusable or has been read
	headings   map[string]string // by column, the user's heading, where that is an alias
	isComplete bool
}

type cellRef struct {
	file   string
	line   int
	column string
}

// OpenFolder finds each table, in a file or a sheet that is named after it, and reads its header. isRate becomes the
// IsRate of the Options that the tables are read with.
func OpenFolder(fsys fs.FS, specs []Spec, isRate func(symbol string) bool) *Folder {
	f := &Folder{
		tables:  map[string]*entry{},
		options: Options{Via: SettingsRows, IsRate: isRate},
		refused: map[cellRef]bool{},
	}
	files := list(fsys, specs, &f.found)
	for _, spec := range specs {
		f.tables[spec.File] = f.open(spec, files)
		f.order = append(f.order, spec.File)
	}
	return f
}

func (f *Folder) open(spec Spec, files *listing) *entry {
	known := len(f.found.Problems)
	file := files.find(spec)
	if file == nil {
		return &entry{name: spec.File, isComplete: len(f.found.Problems) == known && !files.isPartial}
	}
	s := openSource(file.sheets, spec, &f.found)
	e := &entry{name: file.name, source: s, headings: map[string]string{}}
	if s == nil {
		return e
	}
	for _, c := range s.columns {
		if heading := s.table.Header[c.at]; !lexicon.Same(heading, c.Name) {
			e.headings[c.Name] = heading
		}
	}
	f.options.nearby = append(f.options.nearby, s.proven())
	f.options.Given = f.options.Given.Or(s.given)
	return e
}

// RowCapacity returns how many rows to allocate for a table that has not been read yet.
func (f *Folder) RowCapacity(file string) int {
	const most = 1 << 20 // The rows may all turn out to be bad.
	if s := f.tables[file].source; s != nil {
		return min(s.rows, most)
	}
	return 0
}

// Read reads one of the folder's tables, as the function Read does. It can be called once for each table.
func (f *Folder) Read(file string, each func(*Row)) {
	e := f.tables[file]
	if e.source == nil {
		return
	}
	known := len(f.found.Problems)
	e.isComplete = e.source.read(f.options, &f.found, each)
	e.source = nil
	for _, p := range f.found.Problems[known:] {
		if p.Row > 0 {
			f.refused[cellRef{file, p.Row, p.Column}] = true
			f.refused[cellRef{file, p.Row, ""}] = true
		}
	}
}

// IsComplete reports whether every row of a table has been read, and every id in it. Other cells may have been refused.
func (f *Folder) IsComplete(file string) bool { return f.tables[file].isComplete }

// HasRefused reports whether Read found a problem in any row.
func (f *Folder) HasRefused() bool { return len(f.refused) > 0 }

// IsRefused reports whether Read found a problem in a cell or, with no column, anywhere in a row.
func (f *Folder) IsRefused(file string, line int, column string) bool {
	return f.refused[cellRef{file, line, column}]
}

// Name returns the name of the file, or of the workbook and sheet, that has a table.
func (f *Folder) Name(file string) string { return f.tables[file].name }

// Refuse adds problems.
func (f *Folder) Refuse(problems ...Problem) { f.found.Refuse(problems...) }

// Warn adds a warning.
func (f *Folder) Warn(p Problem) { f.found.Warn(p) }

// Findings returns all the problems and warnings, sorted by table and row, with the user's own names for files and
// columns.
func (f *Folder) Findings() Findings {
	return Findings{f.inUsersTerms(f.found.Problems), f.inUsersTerms(f.found.Warnings)}
}

// inUsersTerms returns the problems sorted, and with the user's own names for files and columns.
func (f *Folder) inUsersTerms(problems Problems) Problems {
	problems = slices.Clone(problems)
	slices.SortStableFunc(problems, func(a, b Problem) int {
		return cmp.Or(slices.Index(f.order, a.File)-slices.Index(f.order, b.File), a.Row-b.Row)
	})
	for i, p := range problems {
		if e := f.tables[p.File]; e != nil {
			problems[i].File = e.name
			if heading := e.headings[p.Column]; heading != "" {
				problems[i].Column = fmt.Sprintf("%s (%.40q)", p.Column, heading)
			}
		}
	}
	return problems
}

// Lend adds the folder's conventions and settings to the options for another file that is kept with it, such as trades.
func (f *Folder) Lend(o Options) Options {
	o.Given = o.Given.Or(f.options.Given)
	o.nearby = f.options.nearby
	return o
}
