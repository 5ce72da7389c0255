package market

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"
)

// This file validates the compensation groups, their buckets, and the offsets between them.

func (v *validator) checkGroup(g *Group) {
	v.groups.add(v, "group", g.ID)
	if g.Underlying != "" {
		v.underlyings[g.Underlying] = true
	}
	if g.Segment == Derivatives {
		v.check("reference", references.check(g.Reference))
		v.require(g.Reference != ByUnderlying || g.Underlying != "", "underlying",
			"is blank, but the group's reference is its underlying")
	}
	if g.Bucket != "" {
		v.require(!g.hasParameters(), "bucket", "gives the group its parameters, so its own must be blank")
		return
	}
	v.require(g.Segment != Derivatives || g.Scenarios == 3 || g.Scenarios == 11, "scenarios", "must be 3 or 11")
	v.require(!g.FluctuationPct.IsZero(), "fluctuation_pct", "must be above zero")
	v.require(g.Decimals >= 0 && g.Decimals <= 12, "decimals", "must be from 0 to 12")
}

// hasParameters reports whether the group's own row gives any parameter of the margin or of the stress test.
func (g *Group) hasParameters() bool {
	parameters := []decimal.Decimal{
		g.FluctuationPct, g.CallFluctuationPct, g.VolatilityShiftPct, g.SpreadFactor, g.SpreadMinimum,
		g.SpreadCreditPct, g.StressPct, g.StressVolatilityDownPct, g.StressVolatilityUpPct,
	}
	isGiven := func(d decimal.Decimal) bool { return !d.IsZero() }
	return g.Scenarios != 0 || g.Decimals != 0 || slices.ContainsFunc(parameters, isGiven)
}

// maxBucketCount bounds up_to where it counts months or expiries.
const maxBucketCount = 1200

// checkBucket checks a group's place in a family of buckets, and the bucket that it takes its parameters from. It
// needs all the groups to be indexed, since a group may name a bucket in a later row.
func (v *validator) checkBucket(g *Group) {
	if g.Family == "" {
		v.require(g.Measure == "" && g.UpTo.IsZero(), "family",
			"is blank, but bucket_by and up_to are for a bucket of a family")
	} else {
		v.check("bucket_by", measures.check(g.Measure))
		v.check("up_to", positive(g.UpTo))
		isCount := g.UpTo.IsInteger() && g.UpTo.LessThanOrEqual(decimal.NewFromInt(maxBucketCount))
		if !isCount && g.Measure != ByDuration {
			v.refuse("up_to", "must be a whole number up to %d", maxBucketCount)
		}
		v.require(g.Bucket == "", "bucket", "must be blank: the group is a bucket itself")
		v.buckets.add(v, "up_to", rowKey{g.Family, g.UpTo.String()})
		first := cmp.Or(v.families[g.Family], g)
		v.families[g.Family] = first
		v.require(first.Measure == g.Measure && first.Segment == g.Segment, "family",
			"has buckets of another measure or segment")
	}
	if g.Bucket == "" {
		return
	}
	if bucket := v.groups.resolve(v, "bucket", g.Bucket); bucket != nil {
		v.require(bucket.Measure == ByDuration && bucket.Segment == g.Segment, "bucket",
			"must be a bucket by duration, in the same segment")
		v.requireBond("underlying", g.Underlying)
	}
}

func (v *validator) requireBond(column string, symbol Symbol) {
	security := v.securities.get(symbol)
	isMissing := security == nil && v.isComplete(TableSecurities)
	if isMissing || security != nil && security.Kind != Bond {
		v.refuse(column, "%.80q must be a bond in %s, since its bucket goes by duration", symbol,
			v.nameOf(TableSecurities))
	}
}

// takeRowOut is the remedy for a row about a symbol that the market does not have.
const takeRowOut = "correct it, or take the row out"

// requireUnderlying checks that the cell in the column "underlying" names the underlying of some group.
func (v *validator) requireUnderlying(symbol Symbol) {
	if !v.underlyings[symbol] && v.isComplete(TableGroups) {
		v.report(v.problem("underlying", takeRowOut, "%.80q is not an underlying in %s", symbol, v.nameOf(TableGroups)))
	}
}

func (v *validator) checkOffset(o *Offset) {
	a := v.groups.resolve(v, "group_a", o.GroupA)
	b := v.groups.resolve(v, "group_b", o.GroupB)
	if a != nil && b != nil {
		v.require(a != b || a.Family != "", "group_b", "must differ from group_a, unless that is a bucket")
		v.require(a.Segment == b.Segment, "group_b", "must be in the same segment as group_a")
	}
	// Two groups have one offset, in whichever order they are named.
	v.offsets.add(v, "group_b", rowKey{string(min(o.GroupA, o.GroupB)), string(max(o.GroupA, o.GroupB))})
}

// offsettingGroups returns the set of the groups that can earn a credit from an offset.
func (m *Market) offsettingGroups() map[GroupID]bool {
	groups := map[GroupID]bool{}
	for _, o := range m.OffsetsInForce() {
		if o.CreditPct.IsPositive() {
			groups[o.GroupA] = true
			groups[o.GroupB] = true
		}
	}
	return groups
}
