package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/notation"
)

// None is the word that empties a cell in an edit.
const None = "none"

// cellReader rewrites the cells of a file in the plain form that the product itself writes.
type cellReader struct {
	*Decoder
	Options
	row   *Row // the row being read; its text and words are read before its numbers, dates and times
	edits bool // whether a cell may be None
}

func (r *cellReader) read(c grid.Cell, column *Column) (string, error) {
	switch {
	case c.Text == "":
		return "", nil
	case c.Kind == grid.Invalid:
		return "", errors.New(c.Text)
	case c.Merged:
		return "", errors.New("is merged with other cells; unmerge them, and give each its value")
	case r.edits && column.Kind != lexicon.Text && isNone(c.Text):
		return None, nil
	}
	switch column.Kind {
	case lexicon.Text:
		return readText(c)
	case lexicon.Word:
		return lexicon.EnglishWord(c.Text), nil
	case lexicon.Words:
		return lexicon.EnglishWords(c.Text), nil
	case lexicon.YesNo:
		return lexicon.YesOrNo(c.Text), nil
	case lexicon.Date:
		return r.Date(c)
	case lexicon.Clock:
		return notation.ParseClock(c.Text)
	}
	return r.readNumber(c, column)
}

func isNone(text string) bool {
	return (text[0] == 'n' || text[0] == 'N') && lexicon.EnglishWord(text) == None
}

// excelDigits is how many digits of a number a spreadsheet keeps.
const excelDigits = 15

// readText reads a cell of a column of text. It refuses an id that a spreadsheet has turned into a date or has rounded.
func readText(c grid.Cell) (string, error) {
	text := c.Text
	switch {
	case c.Kind == grid.DateTime, c.Kind == grid.Percent, c.Kind == grid.Number && len(text) > excelDigits:
		return "", fmt.Errorf("is text that the spreadsheet has turned into %.40q; give the column the format Text, "+
			"and type it again", text)
	case len(text) > 1 && text[0] == '\'' && strings.ContainsRune("=+-@", rune(text[1])):
		return text[1:], nil // An export puts an apostrophe before text that would run as a formula.
	case len(text) > 3 && strings.HasPrefix(text, `="`) && strings.HasSuffix(text, `"`):
		return text[2 : len(text)-1], nil // Other programs export 007 as ="007".
	}
	return text, nil
}

func (r *cellReader) readNumber(c grid.Cell, column *Column) (string, error) {
	kind := column.Kind
	n, err := r.Number(c)
	switch {
	case err != nil:
		return "", err
	case n.Percent && !r.isInPercent(column):
		return "", fmt.Errorf("is %s%%, but %s is not in percent here; write the number itself, with no percent "+
			"sign or format", n.Plain, column.Name)
	case n.Other == "":
	case kind == lexicon.Size && strings.Contains(n.Plain, "."):
		// Whatever the other cells show, 50.000 is more likely fifty thousand typed by a Colombian than fifty.
		return "", r.refuseAmbiguous(n, c.Text)
	case (kind == lexicon.Price || kind == lexicon.Quote) && r.isNearPrice(r.row.Text("symbol"), n.Other):
		return "", r.refuseAmbiguous(n, c.Text)
	}
	if kind == lexicon.Size {
		return Disambiguated(n.Plain), nil
	}
	return n.Plain, nil
}

// isInPercent reports whether the current row's cell in a column is a percentage, and so may have a percent sign.
func (r *cellReader) isInPercent(column *Column) bool {
	switch {
	case column.InPercent != nil:
		return column.InPercent(r.row)
	case column.Kind == lexicon.Quote:
		return r.IsRate != nil && r.IsRate(r.row.Text("symbol"))
	}
	return column.Kind == lexicon.Percent
}

// isNearPrice reports whether a number is within a factor of ten of a symbol's current price. The two readings of an
// ambiguous number are a factor of a thousand apart, so at most one is near.
func (o *Options) isNearPrice(symbol, number string) bool {
	const factor = 10
	if o.Price == nil {
		return false
	}
	value, _ := strconv.ParseFloat(number, 64)
	price := o.Price(symbol)
	return value > price/factor && value < price*factor
}
