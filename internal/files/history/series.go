package history

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/notation"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// Series is the closing prices of one symbol, by the day of their trading. All are above zero.
type Series struct {
	Symbol       market.Symbol
	File, Column string
	Prices       map[market.Date]decimal.Decimal
	// Warnings name the rows that were left out.
	Warnings []string
}

// series reads one column's prices. It leaves out bad rows with a warning, and fails on an ambiguous cell.
func (f *file) series(symbol market.Symbol, column int, isRate bool) (*Series, error) {
	s := &Series{Symbol: symbol, File: f.name, Column: f.header[column], Prices: map[market.Date]decimal.Decimal{}}
	var calendar market.Calendar
	var ragged, undated, unpriced, disputed omission
	lines := map[market.Date]int{} // the first row of each day
	for _, r := range f.rows {
		if r.err != nil {
			ragged.add(r.line, r.err)
			continue
		}
		day, dateErr := f.day(r.cells[f.date], &calendar)
		price, priceErr := f.price(r.cells[column], isRate)
		switch {
		case errors.Is(dateErr, notation.ErrAmbiguous):
			return nil, r.refuse(dateErr)
		case errors.Is(priceErr, notation.ErrAmbiguous):
			return nil, r.refuse(priceErr)
		case dateErr != nil:
			undated.add(r.line, dateErr)
		case priceErr != nil:
			unpriced.add(r.line, priceErr)
		case lines[day] == 0:
			lines[day] = r.line
			s.Prices[day] = price
		case !price.Equal(s.Prices[day]):
			disputed.add(r.line, fmt.Errorf("row %d has another price for %s, so neither counts", lines[day], day))
			delete(s.Prices, day)
		}
	}
	for _, o := range []omission{ragged, undated, unpriced, disputed} {
		if o.first != nil {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s, column %.40q: %s", f.name, s.Column, o))
		}
	}
	return s, nil
}

// refuse returns the error for a cell of the row that has two readings. Load adds the file's name.
func (r row) refuse(ambiguity error) error {
	p := table.ProblemOf(ambiguity)
	p.Row = r.line
	return table.Problems{p}
}

func (f *file) day(cell grid.Cell, calendar *market.Calendar) (market.Date, error) {
	text, err := f.decoder.Date(cell)
	if err != nil {
		return 0, err
	}
	day, err := market.ParseDate(text)
	if err == nil && lexicon.Same(f.header[f.date], validFrom) {
		// The TRM that is valid on a day is the average of the previous business day's trading.
		day = calendar.Add(day, -1)
	}
	return day, err
}

func (f *file) price(cell grid.Cell, isRate bool) (decimal.Decimal, error) {
	n, err := f.decoder.Number(cell)
	if err != nil {
		return decimal.Zero, err
	}
	if n.Percent && !isRate {
		return decimal.Zero, fmt.Errorf("%s%% is no price: only an index is quoted in percent", n.Plain)
	}
	if price := decimal.RequireFromString(n.Plain); price.IsPositive() {
		return price, nil
	}
	return decimal.Zero, fmt.Errorf("%.40q is not a price above zero", cell.Text)
}

// omission collects the rows that are left out for one kind of cause, and the error of the first.
type omission struct {
	lines []int
	first error
}

func (o *omission) add(line int, cause error) {
	o.lines = append(o.lines, line)
	o.first = cmp.Or(o.first, cause)
}

func (o omission) String() string {
	const listed = 20
	text := fmt.Sprintf("row %d is left out: %v", o.lines[0], o.first)
	var others []string
	for _, line := range o.lines[1:min(len(o.lines), listed)] {
		others = append(others, strconv.Itoa(line))
	}
	if more := len(o.lines) - listed; more > 0 {
		others = append(others, fmt.Sprintf("and %d more", more))
	}
	if len(others) > 0 {
		text += "; likewise " + strings.Join(others, ", ")
	}
	return text
}
