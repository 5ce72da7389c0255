package redact

import (
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
)

// maySeeDetail reports whether a scope may see the detail of a rejection: its cause, its subject and its wording.
// A cause that is not listed here is hidden from every member.
func maySeeDetail(s *scope.Scope, cause rejection.Cause, subject api.Subject) bool {
	switch cause {
	case rejection.Account, rejection.BadDestination, rejection.HoldsLess, rejection.RepoWithItself:
		return s.HasAccount(subject.Account)
	case rejection.Member, rejection.ClearingMember:
		return s.HasMember(subject.Member)
	case rejection.NotOwner:
		return s.HasAccount(subject.Account) && s.HasMember(subject.Member)
	case rejection.IDUsed, rejection.VenueHalted, rejection.MarketHalted, rejection.NoStandingTrade,
		rejection.LegCount, rejection.SameSeries, rejection.UnknownSymbol, rejection.KindNotAllowed,
		rejection.ContractSuspended, rejection.LastTradingDay, rejection.BusinessDate, rejection.AcceptanceHours,
		rejection.ManagementHours, rejection.NotACount, rejection.NotAPrice, rejection.OffTick, rejection.NoMaturity,
		rejection.NoEndDate, rejection.TermTooLong, rejection.NoStrike, rejection.AboveMaxQuantity,
		rejection.NotValued, rejection.OutsidePriceBand, rejection.TooLarge, rejection.SameAccount,
		rejection.WrongMember, rejection.WrongSource, rejection.NotCarried, rejection.OtherTerms,
		rejection.TooManyTransfers:
		return true // These tell nothing about any party.
	case rejection.OneLegOfSpread, rejection.OtherParty, rejection.FieldDisagrees, rejection.Verbatim:
		// These have free text, which may name anybody.
	}
	return s == nil
}
