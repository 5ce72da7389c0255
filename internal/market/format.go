package market

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Each function in this file writes one cell of a market file, in a form that its counterpart in parse.go reads back.

func formatText[T ~string](text T) string { return string(text) }

func formatQuantity(q Quantity) string { return fmt.Sprint(q) }

func formatList[T any](items []T) string {
	text := fmt.Sprint(items)
	return text[1 : len(text)-1] // without the brackets
}

func formatSize(d decimal.Decimal) string { return table.Disambiguated(d.String()) }

func formatYesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func formatTimeOfDay(sinceMidnight time.Duration) string {
	if sinceMidnight == 0 {
		return ""
	}
	return fmt.Sprintf("%02d:%02d", sinceMidnight/time.Hour, sinceMidnight%time.Hour/time.Minute)
}

func formatWeights(weights map[VenueID]decimal.Decimal) string {
	var words []string
	for _, venue := range slices.Sorted(maps.Keys(weights)) {
		words = append(words, fmt.Sprint(venue, "=", weights[venue]))
	}
	return strings.Join(words, " ")
}

func formatOrBlank[T ~int | ~int64](n T) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprint(n)
}

func formatDecimalOrBlank(d decimal.Decimal) string {
	if d.IsZero() {
		return ""
	}
	return d.String()
}
