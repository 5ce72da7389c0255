package history

import (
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

// Period is a run of days, with both its ends.
type Period struct{ From, To market.Date }

// Days counts the prices that a series has in a period.
func (s *Series) Days(p Period) (count int) {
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
	return file, errors.Unwrap(err) // the caller names the file
}

// Load reads a series for as many of some symbols as the sources have. A source is one of:
//
//	FILE                 each column that is headed by a symbol; or, as in trm_2020.csv, the closes of the symbol that begins the name
//	SYMBOL=FILE          the file's closes
//	SYMBOL=FILE:COLUMN
//
// Series are never spliced, since two publishers may adjust prices differently. Of several for
// one symbol, one that was asked for by name is taken, or else the first with most days in the period.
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
	slices.SortStableFunc(found, func(a, b *Series) int { return b.Days(p) - a.Days(p) })

	var taken []*Series
	for _, s := range slices.Concat(named, found) {
		if at := slices.IndexFunc(taken, s.sameSymbol); at >= 0 {
			warn(fmt.Sprintf("%s: %s is taken from %s instead", s.File, s.Symbol, taken[at].File))
			continue
		}
		for _, w := range s.Warnings {
			warn(w)
		}
		taken = append(taken, s)
	}
	slices.SortFunc(taken, func(a, b *Series) int { return strings.Compare(string(a.Symbol), string(b.Symbol)) })
	return taken, nil
}

func (s *Series) sameSymbol(other *Series) bool { return s.Symbol == other.Symbol }

type source struct{ symbol, path, column string }

// parseSource lets a path that exists keep any = or : that it has.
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
		if heading := f.header[column]; slices.ContainsFunc(f.header[column+1:], func(other string) bool {
			return strings.EqualFold(other, heading)
		}) {
			return nil, fmt.Errorf("has two columns headed %.40q; keep one", heading)
		}
		s, err := f.series(symbol, column, o.IsRate != nil && o.IsRate(string(symbol)))
		if err != nil {
			return nil, err
		} else if len(s.Prices) == 0 {
			return nil, errors.New(strings.Join(append([]string{
				fmt.Sprintf("column %.40q has no prices", s.Column),
			}, s.Warnings...), "\n"))
		}
		all = append(all, s)
	}
	return all, nil
}

// columns returns the symbol of each column of a file, which is empty for those not to be read.
func (src source) columns(f *file, symbols []market.Symbol, warn func(string)) ([]market.Symbol, error) {
	symbolOf := func(name string) market.Symbol {
		if at := slices.IndexFunc(symbols, func(s market.Symbol) bool {
			return strings.EqualFold(string(s), name)
		}); at >= 0 {
			return symbols[at]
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
		} else if columns[at] = symbolOf(src.symbol); columns[at] == "" {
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
		if columns[at] = symbolOf(heading); columns[at] == "" && at != f.date && heading != "" {
			unread = append(unread, heading)
		}
	}
	if !slices.ContainsFunc(columns, func(s market.Symbol) bool { return s != "" }) {
		return nil, fmt.Errorf("none of its columns, %.40q, is a symbol of the market; say which it has, as in "+
			"SYMBOL=%s:COLUMN", unread, src.path)
	} else if len(unread) > 0 {
		warn(fmt.Sprintf("%s: the market has no symbol for the columns %.40q; SYMBOL=FILE:COLUMN gives one", f.name,
			unread))
	}
	return columns, nil
}
