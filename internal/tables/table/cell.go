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

// cellReader rewrites cells as the product writes them.
type cellReader struct {
	*Decoder
	Options
	row   *Row // with the cells before this one, which are all that are not numbers, dates or times
	edits bool
}

func (r *cellReader) read(c grid.Cell, column *Column) (string, error) {
	switch {
	case c.Text == "":
		return "", nil
	case c.Kind == grid.Flaw:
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
		return lexicon.Answer(c.Text), nil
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

// excelDigits is how many a spreadsheet keeps of a number.
const excelDigits = 15

func readText(c grid.Cell) (string, error) {
	text := c.Text
	switch {
	case c.Kind == grid.Moment, c.Kind == grid.Percent, c.Kind == grid.Number && len(text) > excelDigits:
		return "", fmt.Errorf("is text that the spreadsheet has turned into %.40q; give the column the format Text, "+
			"and type it again", text)
	case len(text) > 1 && text[0] == '\'' && strings.ContainsRune("=+-@", rune(text[1])):
		return text[1:], nil // as the product exports what would run as a formula
	case len(text) > 3 && strings.HasPrefix(text, `="`) && strings.HasSuffix(text, `"`):
		return text[2 : len(text)-1], nil // as other programs export 007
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
		return "", r.doubt(n, c.Text)
	case (kind == lexicon.Price || kind == lexicon.Quote) && r.isNearPrice(r.row.Text("symbol"), n.Other):
		return "", r.doubt(n, c.Text)
	}
	if kind == lexicon.Size {
		return Disambiguated(n.Plain), nil
	}
	return n.Plain, nil
}

func (r *cellReader) isInPercent(column *Column) bool {
	switch {
	case column.InPercent != nil:
		return column.InPercent(r.row)
	case column.Kind == lexicon.Quote:
		return r.IsRate != nil && r.IsRate(r.row.Text("symbol"))
	}
	return column.Kind == lexicon.Percent
}

// CheckTypedPrice refuses a price that comes from no file, such as 2.950, if as thousands it is near the one in force.
func (o *Options) CheckTypedPrice(symbol, text string) error {
	if text = strings.TrimSpace(text); hasTwoReadings(text) &&
		o.isNearPrice(strings.TrimSpace(symbol), strings.Replace(text, ".", "", 1)) {
		return ambiguous(text)
	}
	return nil
}

func (o *Options) isNearPrice(symbol, number string) bool {
	const factor = 10 // of the thousand between two readings
	if o.Price == nil {
		return false
	}
	value, _ := strconv.ParseFloat(number, 64)
	price := o.Price(symbol)
	return value > price/factor && value < price*factor
}
