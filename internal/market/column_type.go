package market

import (
	"strconv"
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

// columnType makes the descriptor of a column whose values have the type V, and binds it to a field. The column's
// names are written as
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
			Name:    parts[0],
			English: parts[1],
			Spanish: parts[2],
			Traits:  traits,
			Type:    valueType,
			InFile:  table.Column{Name: parts[0], Aliases: parts[3], Kind: kind},
			parse:   func(r *table.Row, cell string) { *field = table.May(r, cell, parse) },
			format:  func() string { return format(*field) },
		}
	}
}

// checkedBy returns the column type with a rule, in place of any that it had. Validation applies the rule to every
// value of such a column.
func (as columnType[V]) checkedBy(rule func(V) error) columnType[V] {
	return func(field *V, traits Traits, names string) Column {
		c := as(field, traits, names)
		c.check = func() error { return rule(*field) }
		return c
	}
}

// newFilterType makes the type of an optional bound, such as a largest quantity. A blank cell, held as zero, means that
// there is no bound, so a 0 in a file is refused.
func newFilterType[V ~int | ~int64](
	kind lexicon.Kind, valueType ValueType, parse func(string) (V, error),
) columnType[V] {
	return newColumnType(kind, valueType, aboveZero(parse), formatOrBlank).checkedBy(notNegative)
}

// The types of column. Percent, Size, Price and Quote are explained at lexicon.Kind.
// A type whose name ends in OrBlank writes a zero as a blank cell.
var (
	asPercent         = newColumnType(lexicon.Percent, numberValue, parseDecimal, decimal.Decimal.String)
	asPercentUpTo100  = asPercent.checkedBy(upTo100)
	asPercentBelow100 = asPercent.checkedBy(below100)
	asInterestRate    = asPercent.checkedBy(between(-100, 100))
	asAlertLevel      = newColumnType(lexicon.Percent, numberValue, decimalAboveZero(parseDecimal),
		formatDecimalOrBlank)

	asPercentOrBlank = newColumnType(lexicon.Percent, numberValue, parseDecimal, formatDecimalOrBlank).
				checkedBy(decimalNotNegative)
	asCoupon     = asPercentOrBlank.checkedBy(upTo100)
	asStressFall = asPercentOrBlank.checkedBy(below100)

	asNumber            = newColumnType(lexicon.Number, numberValue, parseDecimal, decimal.Decimal.String)
	asNumberOrBlank     = newColumnType(lexicon.Number, numberValue, parseDecimal, formatDecimalOrBlank)
	asNonNegativeNumber = asNumber.checkedBy(decimalNotNegative)
	asPositiveNumber    = asNumber.checkedBy(positive)
	asConversionFactor  = asNumber.checkedBy(between(0.1, 10))

	asSize            = newColumnType(lexicon.Size, numberValue, parseSize, formatSize)
	asNonNegativeSize = asSize.checkedBy(decimalNotNegative)
	asMultiplier      = asSize.checkedBy(positive)
	asSplitFactor     = asSize.checkedBy(between(0.001, 1000))
	asUnitsOrPesos    = newColumnType(lexicon.Size, numberValue, parseUnitsOrPesos, decimal.Decimal.String).
				checkedBy(decimalNotNegative)

	asInt        = newColumnType(lexicon.Number, countValue, parseInt, strconv.Itoa)
	asIntOrBlank = newColumnType(lexicon.Number, countValue, parseInt, formatOrBlank)
	asIntFilter  = newFilterType(lexicon.Number, countValue, parseInt)

	asQuantity        = newColumnType(lexicon.Size, countValue, parseQuantity, formatQuantity)
	asUnits           = asQuantity.checkedBy(upToMaxQuantity)
	asQuantityOrBlank = newColumnType(lexicon.Size, countValue, parseQuantity, formatOrBlank).checkedBy(notNegative)
	asQuantityFilter  = newFilterType(lexicon.Size, countValue, parseQuantity)

	asSignedMoney  = newColumnType(lexicon.Size, amountValue, parseMoney, Money.String)
	asMoney        = asSignedMoney.checkedBy(notNegative)
	asCappedMoney  = asSignedMoney.checkedBy(upToMaxPesos)
	asMoneyOrBlank = newColumnType(lexicon.Size, amountValue, parseMoney, formatOrBlank).checkedBy(notNegative)

	asPrice        = newColumnType(lexicon.Price, numberValue, parsePrice, Price.String)
	asQuote        = newColumnType(lexicon.Quote, numberValue, parsePrice, Price.String)
	asPriceOrBlank = newColumnType(lexicon.Price, numberValue, parsePrice, formatOrBlank)
	asPriceFilter  = newFilterType(lexicon.Price, numberValue, parsePrice)
	asTick         = newFilterType(lexicon.Number, numberValue, parsePrice)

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

// asID makes a column of ids, which may be blank unless the column needs a value.
func asID[V ~string](field *V, traits Traits, names string) Column {
	return withTextRule(asText(field, traits, names), field, validID)
}

// withTextRule gives a column a rule, which a blank cell passes unless the column needs a value.
func withTextRule[V ~string](c Column, field *V, rule func(V) error) Column {
	mayBeBlank := !c.Has(NeedsValue)
	c.check = func() error {
		if *field == "" && mayBeBlank {
			return nil
		}
		return rule(*field)
	}
	return c
}

func asWords[V ~string](field *[]V, traits Traits, names string) Column {
	return newColumnType(lexicon.Words, textValue, parseWords[V], formatList)(field, traits, names)
}

func asYesNo(field *bool, traits Traits, names string) Column {
	c := newColumnType(lexicon.YesNo, textValue, parseYesNo, formatYesNo)(field, traits, names)
	c.ChoiceSet = "yesNo"
	c.Choices = []string{"yes", "no"}
	return c
}

// choices is the list of the words that a column may hold. The console finds their translations by its name.
type choices[V ~string] struct {
	name  string
	words []V
}

func newChoices[V ~string](name string, words ...V) choices[V] { return choices[V]{name, words} }

func (c choices[V]) check(word V) error { return oneOf(word, c.words...) }

// asChoice makes a column that holds one of a few words.
func asChoice[V ~string](field *V, among choices[V], traits Traits, names string) Column {
	return withTextRule(asUncheckedChoice(field, among, traits, names), field, among.check)
}

// asUncheckedChoice is like asChoice, for a column whose allowed words depend on the rest of its row.
func asUncheckedChoice[V ~string](field *V, among choices[V], traits Traits, names string) Column {
	c := newColumnType(lexicon.Word, textValue, parseWord[V], formatText)(field, traits, names)
	c.ChoiceSet = among.name
	for _, word := range among.words {
		c.Choices = append(c.Choices, string(word))
	}
	return c
}

// asOptional makes a column whose field is nil where its cell is blank, so that zero can be a value like any other.
// Its type must have no rule.
func asOptional[V any](field **V, as columnType[V], traits Traits, names string) Column {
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
