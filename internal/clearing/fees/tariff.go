package fees

import (
	"path"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// fee is the rows of the tariff that have one id. The embedded one is its lowest.
type fee struct {
	market.Tier
	tiers []market.Tier
}

// rateAt returns the rate of the highest tier that a volume reaches.
func (f *fee) rateAt(volume decimal.Decimal) decimal.Decimal {
	reached := f.Tier
	for _, t := range f.tiers {
		if t.From.GreaterThan(reached.From) && volume.GreaterThanOrEqual(t.From) {
			reached = t
		}
	}
	return reached.Rate
}

func (f *fee) appliesTo(subject string) bool {
	return len(f.AppliesTo) == 0 || slices.ContainsFunc(f.AppliesTo, func(pattern string) bool {
		matches, _ := path.Match(pattern, subject) // the market's validation has checked it
		return matches
	})
}

// tariff has the fees in the order of their rows from 0.
type tariff []*fee

func newTariff(rows []market.Tier) (t tariff) {
	for _, row := range rows {
		if row.From.IsZero() {
			t = append(t, &fee{Tier: row})
		}
	}
	for _, row := range rows {
		f := t.named(row.Fee)
		f.tiers = append(f.tiers, row)
	}
	return t
}

func (t tariff) named(id market.FeeID) *fee { return t.first(func(f *fee) bool { return f.Fee == id }) }

// find returns the first fee of a charge that applies to a symbol or a kind of member, or nil.
func (t tariff) find(charge market.Charge, subject string) *fee {
	return t.first(func(f *fee) bool { return f.Charge == charge && f.appliesTo(subject) })
}

func (t tariff) first(wanted func(*fee) bool) *fee {
	if at := slices.IndexFunc(t, wanted); at >= 0 {
		return t[at]
	}
	return nil
}
