package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// limitRule is what sets one limit apart from the others. Each limit implements it in a file of its own, and the rest
// of the package treats the limits alike. A trade that overruns a limit is rejected with the limit's name as its
// Reason.
type limitRule interface {
	// sizes returns a member's sizes for the limit: one, or one for each underlying.
	sizes(m *Market, member *market.Member) []limitSize
	// posted returns the part of a size that is collateral which the member may ask to have back. Capital and stand-by
	// letters are left out, because the clearing house cannot refuse a fall in those.
	posted(m *Market, member *market.Member, underlying Symbol) int64
	// used returns how much a member uses of the size with an index.
	used(member *clearingMember, index int) wide.Int
	// appendImpacts calls d.addImpact for each size that the draft touches. place is the limit's index in
	// market.Limits. It runs for every trade, and must not allocate.
	appendImpacts(d *draft, place int)
}

func ruleOf(limit market.Limit) limitRule {
	switch limit {
	case LRI:
		return lriRule{}
	case LMC:
		return lmcRule{}
	case LOLE:
		return loleRule{}
	}
	panic("riskcore: no rule for the limit " + limit)
}

// limitSize is how much of a limit a member may use.
type limitSize struct {
	underlying Symbol // empty if the size is for all underlyings together
	size       decimal.Decimal
	// decimals gives the unit in which use is counted: 2 for centavos, and 0 for whole units of the underlying.
	decimals int32
}

// sizeFromCapital is the formula that the LRI and the LMC share (art. 1.6.5.5).
func sizeFromCapital(member *market.Member, capitalPct decimal.Decimal, extra Money) []limitSize {
	share := percentOf(member.Capital.Decimal(), capitalPct).Round(2)
	collateral := member.IndividualMargin + extra + member.StandbyOrdered - member.StandbyIssued
	return []limitSize{{size: share.Add(collateral.Decimal()), decimals: 2}}
}
