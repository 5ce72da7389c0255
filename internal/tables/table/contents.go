package table

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/tables/lexicon"
)

var (
	textExtensions     = []string{".csv", ".tsv", ".txt"}
	workbookExtensions = []string{".xlsx", ".xlsm"}
	// tradeFiles are often kept with a market, and are no part of it.
	tradeFiles = lexicon.NewNames(lexicon.Term{Name: "trades", Aliases: "operaciones"})
)

// holder is a file, or a sheet of a workbook.
type holder struct {
	name   string
	label  string // what would name its table
	sheets []*grid.Sheet
	err    error
}

// contents is what a folder has.
type contents struct {
	byTable map[string][]holder
	others  []holder
	// unreadable is whether a workbook that may have any table could not be opened.
	unreadable bool
}

func list(fsys fs.FS, specs []Spec, found *Findings) *contents {
	var tables []lexicon.Term
	for _, spec := range specs {
		tables = append(tables, spec.term())
	}
	names, c := lexicon.NewNames(tables...), &contents{byTable: map[string][]holder{}}
	files, err := fs.ReadDir(fsys, ".")
	if c.unreadable = err != nil; c.unreadable {
		found.Problems = append(found.Problems, Problem{File: "the folder", Cause: err.Error()})
	}
	for _, file := range files {
		name := file.Name()
		extension := strings.ToLower(path.Ext(name))
		h := holder{name: name, label: strings.TrimSuffix(name, path.Ext(name))}
		table, isWorkbook := names.Find(h.label), slices.Contains(workbookExtensions, extension)
		switch {
		case strings.HasPrefix(name, "."), strings.HasPrefix(name, "~$"), tradeFiles.Begins(name): // the second is Excel's lock
			continue
		case !isWorkbook && (table == "" || !slices.Contains(textExtensions, extension)):
			c.others = append(c.others, h)
			continue
		}
		h.sheets, h.err = readFile(fsys, name)
		named := slices.DeleteFunc(slices.Clone(h.sheets), func(s *grid.Sheet) bool { return names.Find(s.Name) == "" })
		switch {
		case table != "" && len(named) < 2:
			c.byTable[table] = append(c.byTable[table], h)
		case h.err != nil:
			found.Problems, c.unreadable = append(found.Problems, Problem{File: name, Cause: h.err.Error()}), true
		case len(named) == 0:
			c.others = append(c.others, h)
		default:
			c.addSheets(h, names)
		}
	}
	c.warnOfOthers(names, found)
	return c
}

func readFile(fsys fs.FS, name string) ([]*grid.Sheet, error) {
	file, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return grid.Read(file, maxFileBytes)
}

func (c *contents) addSheets(workbook holder, names *lexicon.Names) {
	for _, s := range workbook.sheets {
		h := holder{name: fmt.Sprintf("%s[%.40s]", workbook.name, s.Name), label: s.Name, sheets: []*grid.Sheet{s}}
		if table := names.Find(s.Name); table != "" {
			c.byTable[table] = append(c.byTable[table], h)
		} else if !tradeFiles.Begins(s.Name) {
			c.others = append(c.others, h)
		}
	}
}

// warnOfOthers names what looks like a table and is not read.
func (c *contents) warnOfOthers(names *lexicon.Names, found *Findings) {
	for _, h := range c.others {
		extension := strings.ToLower(path.Ext(h.name))
		if isTable := h.sheets != nil || slices.Contains([]string{".csv", ".tsv", ".xls", ".ods"},
			extension); isTable && len(found.Warnings) < MaxProblems {
			nearest, _ := names.Nearest(h.label)
			found.Warnings = append(found.Warnings, Problem{
				File: h.name,
				Cause: fmt.Sprintf("is ignored; a table is a .csv or .xlsx file, or a sheet, with a name such as %q",
					nearest),
			})
		}
	}
}

// holderOf returns nil for a table that is not there, or that has a problem.
func (c *contents) holderOf(spec Spec, found *Findings) *holder {
	refuse := func(file, remedy, format string, args ...any) {
		found.Problems = append(found.Problems, Problem{
			File: file, Cause: fmt.Sprintf(format, args...), Remedy: remedy,
		})
	}
	switch holders := c.byTable[spec.Table]; {
	case len(holders) > 1:
		for _, h := range holders[1:] {
			refuse(h.name, "", "has the table %s, and so has %s; keep one of the two in the folder", spec.Table,
				holders[0].name)
		}
		return nil
	case len(holders) == 1 && holders[0].err != nil:
		refuse(holders[0].name, "", "%v", holders[0].err)
		return nil
	case len(holders) == 1:
		return &holders[0]
	}
	// A table must not pass for empty when it is there as positions.xls or "Posiciones enero.csv".
	names := lexicon.NewNames(spec.term())
	for _, h := range c.others {
		if _, isSlip := names.Nearest(h.label); isSlip || names.Begins(h.label) {
			refuse(spec.File, "",
				"is missing, but there is %.80q; give it the exact name, or take it out of the folder", h.name)
			return nil
		}
	}
	if spec.Needed && !c.unreadable {
		refuse(spec.File, "add it, as a .csv or .xlsx file or as a sheet of a workbook",
			"is missing from the market folder")
	}
	return nil
}
