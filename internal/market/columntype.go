package market

import (
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// ValueType says how a column's values are shown and typed.
type ValueType string

// The types of value.
const (
	textValue   ValueType = "text"
	countValue  ValueType = "count"  // a whole number
	amountValue ValueType = "amount" // pesos and centavos
	numberValue ValueType = "number"
	dateValue   ValueType = "date"
)

// columnType binds a column of one type to a field. Its names are written as
//
//	"name | English label | Spanish label | alias, another alias"
//
// where the aliases, which may be left out, are other headings that a file may use.
type columnType[V any] func(field *V, traits Traits, names string) Column

func newColumnType[V any](
	kind lexicon.Kind, valueType ValueType, parse func(string) (V, error), format func(V) string,
) columnType[V] {
	return func(field *V, traits Traits, names string) Column {
		var parts [4]string
		copy(parts[:], strings.Split(names, " | "))
		return Column{
			Name: parts[0], English: parts[1], Spanish: parts[2], aliases: parts[3],
			Traits: traits, Type: valueType, kind: kind,
			parse:  func(r *table.Row, cell string) { *field = table.May(r, cell, parse) },
			format: func() string { return format(*field) },
		}
	}
}

// The types of column. One whose name ends in OrBlank writes a zero as a blank cell. So does a filter, which also
// refuses a 0 in a file, since that would switch it off.
var (
	asPercent        = newColumnType(lexicon.Percent, numberValue, parseDecimal, decimal.Decimal.String)
	asPercentOrBlank = newColumnType(lexicon.Percent, numberValue, parseDecimal, decimalOrBlank)
	asAlertLevel     = newColumnType(lexicon.Percent, numberValue, parseLevel, decimalOrBlank)
	asNumber         = newColumnType(lexicon.Number, numberValue, parseDecimal, decimal.Decimal.String)
	asNumberOrBlank  = newColumnType(lexicon.Number, numberValue, parseDecimal, decimalOrBlank)
	asSize           = newColumnType(lexicon.Size, numberValue, parseSize, formatSize)
	asUnitsOrPesos   = newColumnType(lexicon.Size, numberValue, parseUnitsOrPesos, decimal.Decimal.String)

	asInt             = newColumnType(lexicon.Number, countValue, parseInt, formatValue)
	asIntOrBlank      = newColumnType(lexicon.Number, countValue, parseInt, orBlank)
	asIntFilter       = newColumnType(lexicon.Number, countValue, aboveZero(parseInt), orBlank)
	asQuantity        = newColumnType(lexicon.Size, countValue, parseQuantity, formatValue)
	asQuantityOrBlank = newColumnType(lexicon.Size, countValue, parseQuantity, orBlank)
	asQuantityFilter  = newColumnType(lexicon.Size, countValue, aboveZero(parseQuantity), orBlank)
	asMoney           = newColumnType(lexicon.Size, amountValue, parseMoney, Money.String)
	asMoneyOrBlank    = newColumnType(lexicon.Size, amountValue, parseMoney, orBlank)

	asPrice        = newColumnType(lexicon.Price, numberValue, parsePrice, Price.String)
	asQuote        = newColumnType(lexicon.Quote, numberValue, parsePrice, Price.String)
	asPriceOrBlank = newColumnType(lexicon.Price, numberValue, parsePrice, orBlank)
	asPriceFilter  = newColumnType(lexicon.Price, numberValue, aboveZero(parsePrice), orBlank)
	asTick         = newColumnType(lexicon.Number, numberValue, aboveZero(parsePrice), orBlank)

	asDate        = newColumnType(lexicon.Date, dateValue, ParseDate, Date.String)
	asOpeningTime = newColumnType(lexicon.Clock, textValue, parseTimeOfDay, formatTimeOfDay)
	asClosingTime = newColumnType(lexicon.Clock, textValue, aboveZero(parseTimeOfDay), formatTimeOfDay)

	asAnchor     = newColumnType(lexicon.Words, textValue, parseWord[Anchor], formatText)
	asTenors     = newColumnType(lexicon.Text, textValue, parseInts, formatList)
	asPatterns   = newColumnType(lexicon.Text, textValue, parsePatterns, formatList)
	asWeights    = newColumnType(lexicon.Text, textValue, parseWeights, formatWeights)
	asFIXVersion = newColumnType(lexicon.Text, textValue, parseFIXVersion, FIXVersion.String)
)

func asText[V ~string](field *V, traits Traits, names string) Column {
	return newColumnType(lexicon.Text, textValue, parseText[V], formatText)(field, traits, names)
}

func asWords[V ~string](field *[]V, traits Traits, names string) Column {
	return newColumnType(lexicon.Words, textValue, parseWords[V], formatList)(field, traits, names)
}

func asYesNo(field *bool, traits Traits, names string) Column {
	c := newColumnType(lexicon.YesNo, textValue, parseYesNo, formatYesNo)(field, traits, names)
	c.ChoiceSet, c.Choices = "yesNo", []string{"yes", "no"}
	return c
}

// choices is the list of the words that a column may hold. The console finds their translations by its name.
type choices[V ~string] struct {
	name  string
	words []V
}

func newChoices[V ~string](name string, words ...V) choices[V] { return choices[V]{name, words} }

func asChoice[V ~string](field *V, among choices[V], traits Traits, names string) Column {
	c := newColumnType(lexicon.Word, textValue, parseWord[V], formatText)(field, traits, names)
	c.ChoiceSet = among.name
	for _, word := range among.words {
		c.Choices = append(c.Choices, string(word))
	}
	return c
}

// asGiven is for a field that is nil where its cell is blank, since zero is a value like any other.
func asGiven[V any](field **V, as columnType[V], traits Traits, names string) Column {
	var value V
	plain := as(&value, traits, names)
	c := plain
	c.parse = func(r *table.Row, cell string) {
		if r.Text(cell) != "" {
			plain.parse(r, cell)
			*field = new(value)
		}
	}
	c.format = func() string {
		if *field == nil {
			return ""
		}
		value = **field
		return plain.format()
	}
	return c
}
