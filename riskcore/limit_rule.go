package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// limitRule is everything that is peculiar to one limit. Each limit has a file that implements it, and the rest of the
// package treats the limits alike. A trade that overruns a limit is rejected with the limit's name as its Reason.
type limitRule interface {
	// sizes returns a member's sizes for the limit. A limit that is set for each underlying has several.
	sizes(m *market.Market, member *market.Member) []limitSize
	// posted returns the part of a size that is collateral which the member may ask to have back. Capital and stand-by
	// letters are left out: when they fall it is a fact, and not for the clearing house to refuse.
	posted(m *market.Market, member *market.Member, underlying market.Symbol) int64
	// used returns how much a member uses of the size with an index.
	used(m *clearingMember, index int) wide.Int
	// listImpacts appends to d.impacts what the draft does to the limit. It must not allocate.
	listImpacts(d *draft)
	// accountDeposit returns the deposit to an account that would lessen an overrun in l's draft. The amount is zero
	// if only a deposit by the clearing member helps.
	accountDeposit(l *ledger, overrun limitImpact) (book.AccountNo, market.Money)
}

func ruleOf(limit Limit) limitRule {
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
	underlying market.Symbol // empty if the size is for all underlyings together
	size       decimal.Decimal
	// decimals gives the unit in which use is counted: 2 for centavos, and 0 for whole units of the underlying.
	decimals int32
}

// sizeFromCapital is the formula that the LRI and the LMC share (art. 1.6.5.5).
func sizeFromCapital(member *market.Member, capitalPct decimal.Decimal, extra market.Money) []limitSize {
	share := member.Capital.Decimal().Mul(capitalPct).Shift(-2).Round(2)
	collateral := member.IndividualMargin + extra + member.StandbyOrdered - member.StandbyIssued
	return []limitSize{{size: share.Add(collateral.Decimal()), decimals: 2}}
}
