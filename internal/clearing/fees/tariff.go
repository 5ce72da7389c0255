package fees

import (
	"path"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// tariff is the market's price list. A fee has one row for each tier of volume. Its base tier, which starts from a
// volume of zero, also says what the fee is charged for and in what measure.
type tariff []market.Tier

// fee is the base tier of a fee, which stands for the whole fee.
type fee = market.Tier

// byID returns the fee with the given id, or nil.
func (t tariff) byID(id market.FeeID) *fee {
	for i, tier := range t {
		if tier.From.IsZero() && tier.Fee == id {
			return &t[i]
		}
	}
	return nil
}

// find returns the first fee for a charge that applies to the subject, or nil. The subject is a symbol or a kind of
// member, depending on the charge.
func (t tariff) find(charge market.Charge, subject string) *fee {
	matches := func(pattern string) bool {
		matched, _ := path.Match(pattern, subject) // The market's validation has checked the pattern.
		return matched
	}
	for i, tier := range t {
		if !tier.From.IsZero() || tier.Charge != charge {
			continue
		}
		if len(tier.AppliesTo) == 0 || slices.ContainsFunc(tier.AppliesTo, matches) {
			return &t[i]
		}
	}
	return nil
}

// rate returns the rate of a fee's highest tier that the volume reaches.
func (t tariff) rate(f *fee, volume decimal.Decimal) decimal.Decimal {
	reached := *f
	for _, tier := range t {
		if tier.Fee == f.Fee && tier.From.GreaterThan(reached.From) && volume.GreaterThanOrEqual(tier.From) {
			reached = tier
		}
	}
	return reached.Rate
}
