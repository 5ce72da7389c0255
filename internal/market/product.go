package market

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Option is the kind of a product that lists both calls and puts. No contract has it.
const Option Kind = "option"

// Product says which contracts are listed as the days go by (art. 2.7.2).
type Product struct {
	// Contract has the terms that every listing gets. Its Symbol is the product's code, and it has no dates and no
	// strike.
	Contract

	// A product lists the nearest so many months of the March cycle, and the nearest so many of the others.
	Quarterly int `json:"quarterly,omitzero"`
	Serial    int `json:"serial,omitzero"`
	// Anchor is the day of the month from which the two dates are counted, in business days.
	// If it is no business day itself, the next one is taken, or with RollsBack the one before.
	Anchor            Anchor `json:"anchor,omitzero"`
	RollsBack         bool   `json:"rolls_back,omitzero"`
	LastTradingOffset int    `json:"last_trading_offset,omitzero"`
	ExpiryOffset      int    `json:"expiry_offset,omitzero"`

	// An option lists the strike nearest to the underlying, and so many steps on each side of it.
	StrikeStep Price `json:"strike_step,omitzero"`
	Strikes    int   `json:"strikes,omitzero"`

	// A product with an Index lists each day a series for each tenor, in months, which starts so many business days
	// later.
	Tenors      []int `json:"tenors,omitzero"`
	StartOffset int   `json:"start_offset,omitzero"`
}

// Anchor is a day of any month: "2 wednesday" is the second Wednesday, "5" the fifth day, and "last" the last.
type Anchor string

// In returns the anchor's day in a month, whether or not it is a business day.
func (a Anchor) In(year int, month time.Month) (Date, error) {
	first := DateOf(time.Date(year, month, 1, 0, 0, 0, 0, time.UTC))
	count, weekday, _ := strings.Cut(string(a), " ")
	n, _ := strconv.Atoi(count)
	day := slices.Index([]string{"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"}, weekday)
	switch {
	case a == "last":
		return first.AddMonths(1) - 1, nil
	case weekday == "" && n >= 1 && n <= 28:
		return first + Date(n-1), nil
	case day >= 0 && n >= 1 && n <= 4:
		return first + Date((day-int(first.Time().Weekday())+7)%7+7*(n-1)), nil
	}
	return 0, fmt.Errorf(`%.40q is not a day of the month such as "2 wednesday", "5" or "last"`, a)
}
