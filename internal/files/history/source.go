package history

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// Period is a range of days, both ends included.
type Period struct{ From, To market.Date }

// daysIn counts the prices that a series has in a period.
func (s *Series) daysIn(p Period) (count int) {
	for day := range s.Prices {
		if p.From <= day && day <= p.To {
			count++
		}
	}
	return count
}

// Opener opens a file by its path.
type Opener func(path string) (io.ReadCloser, error)

// FromDisk is the Opener of the file system.
func FromDisk(path string) (io.ReadCloser, error) {
	file, err := os.Open(path)
	return file, errors.Unwrap(err) // Unwrap drops the path, which the caller adds.
}

// Load reads a series for as many of some symbols as the sources have. A source is one of:
//
//	FILE                 each column that is headed by a symbol or, if the file's name begins
//	                     with a symbol as trm_2020.csv does, that symbol's closes
//	SYMBOL=FILE          the file's closes
//	SYMBOL=FILE:COLUMN   one column of the file
//
// Series are never spliced, since two publishers may adjust prices differently. If a symbol has several, Load chooses
// the one that was asked for by name, or else the first of those with the most days in the period.
func Load(
	sources []string, open Opener, o table.Options, symbols []market.Symbol, p Period, warn func(string),
) ([]*Series, error) {
	var named, found []*Series
	cells := cellCount{limit: o.MaxCells}
	for _, text := range sources {
		src := parseSource(text, open)
		series, err := src.load(open, o, &cells, symbols, warn)
		switch problems, inRows := errors.AsType[table.Problems](err); {
		case inRows:
			return nil, problems.InFile(src.path)
		case err != nil:
			return nil, fmt.Errorf("%s: %w", src.path, err)
		case src.symbol == "":
			found = append(found, series...)
		case slices.ContainsFunc(named, series[0].sameSymbol):
			return nil, fmt.Errorf("%s is given two histories", series[0].Symbol)
		default:
			named = append(named, series...)
		}
	}
	slices.SortStableFunc(found, func(a, b *Series) int { return b.daysIn(p) - a.daysIn(p) })

	var chosen []*Series
	for _, s := range slices.Concat(named, found) {
		if at := slices.IndexFunc(chosen, s.sameSymbol); at >= 0 {
			warn(fmt.Sprintf("%s: %s is taken from %s instead", s.File, s.Symbol, chosen[at].File))
			continue
		}
		for _, w := range s.Warnings {
			warn(w)
		}
		chosen = append(chosen, s)
	}
	slices.SortFunc(chosen, func(a, b *Series) int { return strings.Compare(string(a.Symbol), string(b.Symbol)) })
	return chosen, nil
}

func (s *Series) sameSymbol(other *Series) bool { return s.Symbol == other.Symbol }

// source is one of the arguments of Load, in its parts. The symbol and the column may be empty.
type source struct{ symbol, path, column string }

// parseSource splits a source into its parts. An = or a : is not a separator if it is part of a path that exists.
func parseSource(text string, open Opener) source {
	exists := func(path string) bool {
		file, err := open(path)
		return err == nil && file.Close() == nil
	}
	symbol, path, isNamed := strings.Cut(text, "=")
	if !isNamed || exists(text) {
		return source{path: text}
	}
	if colon := strings.LastIndex(path, ":"); colon >= 0 && !exists(path) {
		return source{symbol, path[:colon], path[colon+1:]}
	}
	return source{symbol: symbol, path: path}
}

func (src source) load(
	open Opener, o table.Options, cells *cellCount, symbols []market.Symbol, warn func(string),
) ([]*Series, error) {
	in, err := open(src.path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	f, err := read(in, filepath.Base(src.path), o, cells)
	if err != nil {
		return nil, err
	}
	columns, err := src.columns(f, symbols, warn)
	if err != nil {
		return nil, err
	}
	var all []*Series
	for column, symbol := range columns {
		if symbol == "" {
			continue
		}
		heading := f.header[column]
		if slices.ContainsFunc(f.header[column+1:], func(h string) bool { return strings.EqualFold(h, heading) }) {
			return nil, fmt.Errorf("has two columns headed %.40q; keep one", heading)
		}
		s, err := f.series(symbol, column, o.IsRate != nil && o.IsRate(string(symbol)))
		if err != nil {
			return nil, err
		}
		if len(s.Prices) == 0 {
			cause := fmt.Sprintf("column %.40q has no prices", s.Column)
			return nil, errors.New(strings.Join(slices.Insert(s.Warnings, 0, cause), "\n"))
		}
		all = append(all, s)
	}
	return all, nil
}

// columns returns the symbol whose prices are in each column of a file, or "" for a column that is not to be read.
func (src source) columns(f *file, symbols []market.Symbol, warn func(string)) ([]market.Symbol, error) {
	symbolOf := func(name string) market.Symbol {
		for _, symbol := range symbols {
			if strings.EqualFold(string(symbol), name) {
				return symbol
			}
		}
		return ""
	}
	columns := make([]market.Symbol, len(f.header))
	if src.symbol != "" {
		at := findColumn(f.header, append([]string{src.symbol}, closeColumns...)...)
		if src.column != "" {
			at = findColumn(f.header, src.column)
		}
		if at < 0 {
			return nil, fmt.Errorf("name one of its columns, %.40q, as in %s=%s:COLUMN", f.header, src.symbol, src.path)
		}
		columns[at] = symbolOf(src.symbol)
		if columns[at] == "" {
			return nil, fmt.Errorf("the market has no underlying, security or contract %.40q that a history can move",
				src.symbol)
		}
		return columns, nil
	}

	firstWord := f.name[:strings.IndexAny(f.name+".", "_-. ")]
	if at := findColumn(f.header, closeColumns...); at >= 0 && symbolOf(firstWord) != "" {
		columns[at] = symbolOf(firstWord)
		return columns, nil
	}
	var unread []string
	for at, heading := range f.header {
		columns[at] = symbolOf(heading)
		if columns[at] == "" && at != f.date && heading != "" {
			unread = append(unread, heading)
		}
	}
	if cmp.Or(columns...) == "" {
		return nil, fmt.Errorf("none of its columns, %.40q, is a symbol of the market; say which it has, as in "+
			"SYMBOL=%s:COLUMN", unread, src.path)
	}
	if len(unread) > 0 {
		warn(fmt.Sprintf("%s: the market has no symbol for the columns %.40q; SYMBOL=FILE:COLUMN gives one", f.name,
			unread))
	}
	return columns, nil
}
