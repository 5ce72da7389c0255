package market

import (
	"maps"
	"path"
	"slices"

	"github.com/shopspring/decimal"
)

// This file validates the tariff, and what is charged by it.

// allowedMeasures returns what the rate of a fee for this charge may be multiplied by, or nil for an unknown charge.
func (c Charge) allowedMeasures() []Per {
	switch c {
	case ForClearing:
		return []Per{PerEach, PerUnit, PerBillion, PerMillion}
	case ForDelivery, ForManagement, ForResidual:
		return []Per{PerEach, PerUnit, PerBillion, PerMillion, PerClearing}
	case ForRepo:
		return []Per{PerMillion}
	case ForLateInterest:
		return []Per{PerYearPct}
	case ForMaintenance, ForLateEvent, ForEachMonth, ForOnce:
		return []Per{PerEach, PerWage}
	}
	return nil
}

// indexLowestTier enters a fee's row from 0 in v.fees.
func (v *validator) indexLowestTier(t *Tier) {
	if t.From.IsZero() && v.fees.get(t.Fee) == nil {
		v.fees.add(v, "fee", t.Fee)
	}
}

// checkTier checks a row of the tariff, by itself and against its fee's lowest tier.
func (v *validator) checkTier(t *Tier) {
	v.require(t.Fee != PriceBasis && t.Fee != EntryBasis, "fee",
		"must not be price or entry, which "+v.nameOf(TableFeeBases)+" uses")
	if allowed := t.Charge.allowedMeasures(); allowed != nil {
		v.check("per", oneOf(t.Per, allowed...))
	}
	for _, pattern := range t.AppliesTo {
		if _, err := path.Match(pattern, ""); err != nil {
			v.refuse("applies_to", "%.80q is not a pattern such as TRM*", pattern)
		}
	}
	for venue, weight := range t.Weights {
		isUnknown := v.venues.get(rowKey{string(venue)}) == nil && v.isComplete(TableVenues)
		if isUnknown || weight.IsNegative() {
			v.refuse("weights", "must be venues of %s, each with a weight that is not negative", v.nameOf(TableVenues))
		}
	}
	switch lowest := v.fees.get(t.Fee); {
	case lowest == nil:
		v.refuse("from", "the fee has no row from 0")
	case t == lowest:
	case t.Charge != ForClearing && t.Charge != ForRepo:
		v.refuse("from", "must be 0: only clearing and repo fees have tiers")
	default:
		samePatterns := t.AppliesTo == nil || slices.Equal(t.AppliesTo, lowest.AppliesTo)
		sameWeights := t.Weights == nil || maps.EqualFunc(t.Weights, lowest.Weights, decimal.Decimal.Equal)
		v.require(t.Charge == lowest.Charge && t.Per == lowest.Per && samePatterns && sameWeights, "fee",
			"must have the charge and the measure of its row from 0, and that row's applies_to and weights or none")
	}
}

func (v *validator) checkExtraCharge(c *ExtraCharge) {
	v.members.resolve(v, "member", c.Member)
	if fee := v.fees.resolve(v, "fee", c.Fee); fee != nil {
		v.require(fee.Charge == ForEachMonth || fee.Charge == ForOnce, "fee",
			"must be one whose charge is monthly or once; the close works out the others")
	}
	v.require(c.End == 0 || c.End >= c.Start, "end", "is before the start")
}

func (v *validator) checkFeeBasis(b *FeeBasis) {
	v.require(b.Month == b.Month.FirstOfMonth(), "month", "must be the month's first day")
	if b.Basis != PriceBasis && b.Basis != EntryBasis {
		v.fees.resolve(v, "basis", b.Basis)
		v.members.resolve(v, "subject", MemberID(b.Subject))
	}
}
