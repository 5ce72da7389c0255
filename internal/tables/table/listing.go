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

// This file finds out which file or sheet of a folder has each table.

var (
	textExtensions     = []string{".csv", ".tsv", ".txt"}
	workbookExtensions = []string{".xlsx", ".xlsm"}
	// tableExtensions are those of the files that get a warning if they are ignored, as they look like tables.
	tableExtensions = []string{".csv", ".tsv", ".xls", ".ods"}
	// tradeFiles recognises files of trades, which are often kept with a market but are no part of it.
	tradeFiles = lexicon.NewNames(lexicon.Term{Name: "trades", Aliases: "operaciones"})
)

// candidate is a file, or a sheet of a workbook, that may have a table.
type candidate struct {
	name   string // what a problem calls it
	label  string // the part of the name that is compared with the tables' names
	sheets []*grid.Sheet
	err    error // why it could not be read
}

func (c candidate) hasExtension(extensions []string) bool {
	return slices.Contains(extensions, strings.ToLower(path.Ext(c.name)))
}

// listing is a folder's files and sheets, sorted by the table that each is named after.
type listing struct {
	names   *lexicon.Names // of the tables
	found   *Findings
	byTable map[string][]candidate // those that are named after no table are under ""
	// isPartial is set if the folder, or a workbook that may have any table, could not be opened.
	isPartial bool
}

// list reads the files of a folder that may have any of the tables.
func list(fsys fs.FS, specs []Spec, found *Findings) *listing {
	var tables []lexicon.Term
	for _, spec := range specs {
		tables = append(tables, spec.term())
	}
	l := &listing{names: lexicon.NewNames(tables...), found: found, byTable: map[string][]candidate{}}
	files, err := fs.ReadDir(fsys, ".")
	if err != nil {
		l.refuseUnreadable("the folder", err)
	}
	for _, file := range files {
		name := file.Name()
		isHidden := strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") // Excel's lock files start with ~$.
		if !isHidden && !tradeFiles.Begins(name) {
			l.addFile(fsys, name)
		}
	}
	for _, c := range l.byTable[""] {
		if c.sheets != nil || c.hasExtension(tableExtensions) {
			nearest, _ := l.names.Nearest(c.label)
			found.Warn(newProblem(c.name,
				"is ignored; a table is a .csv or .xlsx file, or a sheet, with a name such as %q", nearest))
		}
	}
	return l
}

func (l *listing) refuseUnreadable(name string, err error) {
	l.found.Refuse(newProblem(name, "%v", err))
	l.isPartial = true
}

func (l *listing) add(table string, c candidate) { l.byTable[table] = append(l.byTable[table], c) }

// addFile adds a file as one candidate or, if it is a workbook with sheets named after tables, each of its sheets.
func (l *listing) addFile(fsys fs.FS, name string) {
	file := candidate{name: name, label: strings.TrimSuffix(name, path.Ext(name))}
	table := l.names.Find(file.label)
	isTextTable := table != "" && file.hasExtension(textExtensions)
	if !isTextTable && !file.hasExtension(workbookExtensions) {
		l.add("", file)
		return
	}
	file.sheets, file.err = readFile(fsys, name)
	tableSheets := 0
	for _, sheet := range file.sheets {
		if l.names.Find(sheet.Name) != "" {
			tableSheets++
		}
	}
	switch {
	case table != "" && tableSheets < 2:
		l.add(table, file)
	case file.err != nil:
		l.refuseUnreadable(name, file.err)
	case tableSheets == 0:
		l.add("", file)
	default:
		for _, sheet := range file.sheets {
			l.addSheet(name, sheet)
		}
	}
}

func (l *listing) addSheet(workbook string, sheet *grid.Sheet) {
	if !tradeFiles.Begins(sheet.Name) {
		name := fmt.Sprintf("%s[%.40s]", workbook, sheet.Name)
		l.add(l.names.Find(sheet.Name), candidate{name: name, label: sheet.Name, sheets: []*grid.Sheet{sheet}})
	}
}

func readFile(fsys fs.FS, name string) ([]*grid.Sheet, error) {
	file, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return grid.Read(file, maxFileBytes)
}

// find returns the one candidate that has a table. If there is none, or it cannot be used, find returns nil, and
// reports a problem unless the table is merely absent and optional.
func (l *listing) find(spec Spec) *candidate {
	switch candidates := l.byTable[spec.Table]; {
	case len(candidates) == 0:
		l.checkAbsence(spec)
	case len(candidates) > 1:
		for _, c := range candidates[1:] {
			l.found.Refuse(newProblem(c.name, "has the table %s, and so has %s; keep one of the two in the folder",
				spec.Table, candidates[0].name))
		}
	case candidates[0].err != nil:
		l.found.Refuse(newProblem(candidates[0].name, "%v", candidates[0].err))
	default:
		return &candidates[0]
	}
	return nil
}

// checkAbsence refuses an absent table if it is needed, or if it seems to be there under a wrong name, such as
// positions.xls or "Posiciones enero.csv". It would otherwise pass for an empty table.
func (l *listing) checkAbsence(spec Spec) {
	names := lexicon.NewNames(spec.term())
	for _, c := range l.byTable[""] {
		if _, isTypo := names.Nearest(c.label); isTypo || names.Begins(c.label) {
			l.found.Refuse(newProblem(spec.File,
				"is missing, but there is %.80q; give it the exact name, or take it out of the folder", c.name))
			return
		}
	}
	if spec.Needed && !l.isPartial {
		l.found.Refuse(Problem{
			File:   spec.File,
			Cause:  "is missing from the market folder",
			Remedy: "add it, as a .csv or .xlsx file or as a sheet of a workbook",
		})
	}
}
