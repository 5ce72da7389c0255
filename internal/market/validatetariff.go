package market

import (
	"maps"
	"path"
	"slices"

	"github.com/shopspring/decimal"
)

// This file validates the tariff, and what is charged by it.

// measuresOf has the measures that each charge can go by.
var measuresOf = func() map[Charge][]Per {
	ofContracts, ofEvents := []Per{PerEach, PerUnit, PerBillion, PerMillion, PerClearing}, []Per{PerEach, PerWage}
	return map[Charge][]Per{
		ForClearing: ofContracts[:4], ForRepo: {PerMillion}, ForDelivery: ofContracts, ForManagement: ofContracts,
		ForResidual:    ofContracts,
		ForMaintenance: ofEvents, ForLateEvent: ofEvents, ForLateInterest: {PerYearPct}, ForEachMonth: ofEvents,
		ForOnce: ofEvents,
	}
}()

func (v *validation) allFees(m *Market) {
	tierKey := newCodec((*Tier).columns).key
	var tiers index[rowKey, Tier]
	fees := index[FeeID, Tier]{table: TableTariff}
	each(v.checker, TableTariff, m.Tariff, func(t *Tier) {
		if tiers.add(v.checker, "from", tierKey(t), t); t.From.IsZero() && fees.get(t.Fee) == nil {
			fees.add(v.checker, "fee", t.Fee, t)
		}
	})
	each(v.checker, TableTariff, m.Tariff, func(t *Tier) { v.tier(t, fees.get(t.Fee)) })

	var entries index[ExtraID, ExtraCharge]
	each(v.checker, TableCharges, m.Charges, func(c *ExtraCharge) {
		checkID(v.checker, "entry", c.ID)
		entries.add(v.checker, "entry", c.ID, c)
		v.members.find(v.checker, "member", c.Member)
		if fee := fees.find(v.checker, "fee", c.Fee); fee != nil {
			v.require(fee.Charge == ForEachMonth || fee.Charge == ForOnce, "fee",
				"must be one whose charge is monthly or once; the close works out the others")
		}
		v.require(c.End == 0 || c.End >= c.Start, "end", "is before the start")
	})

	basisKey := newCodec((*FeeBasis).columns).key
	var bases index[rowKey, FeeBasis]
	each(v.checker, TableFeeBases, m.FeeBases, func(b *FeeBasis) {
		bases.add(v.checker, "subject", basisKey(b), b)
		v.require(b.Month == b.Month.FirstOfMonth(), "month", "must be the month's first day")
		checkID(v.checker, "subject", b.Subject)
		if b.Basis != PriceBasis && b.Basis != EntryBasis {
			fees.find(v.checker, "basis", b.Basis)
			v.members.find(v.checker, "subject", MemberID(b.Subject))
		}
	})
}

// tier checks a row against its fee's lowest.
func (v *validation) tier(t, lowest *Tier) {
	checkID(v.checker, "fee", t.Fee)
	v.require(t.Fee != PriceBasis && t.Fee != EntryBasis, "fee",
		"must not be price or entry, which "+v.name(TableFeeBases)+" uses")
	v.notNegative("from", t.From.IsNegative())
	v.notNegative("rate", t.Rate.IsNegative())
	if oneOf(v.checker, "charge", t.Charge, slices.Sorted(maps.Keys(measuresOf))...); measuresOf[t.Charge] != nil {
		oneOf(v.checker, "per", t.Per, measuresOf[t.Charge]...)
	}
	for _, pattern := range t.AppliesTo {
		if _, err := path.Match(pattern, ""); err != nil {
			v.refuse("applies_to", "%.80q is not a pattern such as TRM*", pattern)
		}
	}
	for venue, weight := range t.Weights {
		v.require((v.venues.get(venue) != nil || !v.hasAll(TableVenues)) && !weight.IsNegative(), "weights",
			"must be venues of "+v.name(TableVenues)+", each with a weight that is not negative")
	}
	switch {
	case lowest == nil:
		v.refuse("from", "the fee has no row from 0")
	case t == lowest:
	case t.Charge != ForClearing && t.Charge != ForRepo:
		v.refuse("from", "must be 0: only clearing and repo fees have tiers")
	default:
		same := t.Charge == lowest.Charge && t.Per == lowest.Per &&
			(t.AppliesTo == nil || slices.Equal(t.AppliesTo, lowest.AppliesTo)) &&
			(t.Weights == nil || maps.EqualFunc(t.Weights, lowest.Weights, decimal.Decimal.Equal))
		v.require(same, "fee",
			"must have the charge and the measure of its row from 0, and that row's applies_to and weights or none")
	}
}
