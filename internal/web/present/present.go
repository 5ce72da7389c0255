// Package present turns the typed values of the layers below it into the API's types. It hides nothing from a
// member: that is the job of package redact.
package present

import (
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/web/api"
)

// Fixed writes a number with two decimals.
func Fixed(d decimal.Decimal) api.Decimal { return api.Decimal(d.StringFixed(2)) }

// number writes an integer, a number that is already text, or one whose String method uses plain notation.
func number[T any](n T) api.Decimal { return api.Decimal(fmt.Sprint(n)) }

// rounded writes a price, a delta or a percentage of the margin model, to at most six decimals.
func rounded(x float64) api.Decimal { return number(decimal.NewFromFloat(x).Round(6)) }

// date writes a day, whether the market's or a stored record's.
func date(d fmt.Stringer) api.Date { return api.Date(d.String()) }

// Each converts the items of a list. It never returns nil, so that the JSON has [] and not null.
func Each[From, To any](items []From, convert func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = convert(item)
	}
	return out
}

// optional converts a value that may be absent.
func optional[From, To any](value *From, convert func(From) To) *To {
	if value == nil {
		return nil
	}
	return new(convert(*value))
}
