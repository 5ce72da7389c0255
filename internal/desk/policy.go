package desk

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
)

// loosening tells whether a change of a cell loosens a limit.
type loosening func(before, after string) bool

// officerColumns are what an officer may change, besides prices.
var officerColumns = map[market.Table]map[string]loosening{
	market.TableSettings:  {"halted": toNo, "lri_mode": laxerMode, "lmc_mode": laxerMode, "lole_mode": laxerMode},
	market.TableContracts: {"suspended": toNo, "max_quantity": widens, "price_band_pct": widens},
	market.TableMembers: {
		"status": laxerStatus, "lri_mode": laxerMode, "lmc_mode": laxerMode, "lole_mode": laxerMode, "capital": rises,
		"individual_margin": rises, "extra_lri": rises, "extra_lmc": rises, "standby_ordered": rises,
		"standby_issued": falls,
	},
	market.TableAccounts:   {"collateral": rises, "otc": toYes},
	market.TableGOLE:       {"member": never, "underlying": never, "units": rises},
	market.TableCollateral: {"account": never, "security": never, "units": rises},
	market.TablePayments:   {"paid": rises},
	market.TableFixings:    {"index": always, "date": always, "rate_pct": always},
	market.TableConfirmations: {
		"due": always, "party": always, "asset": always, "received": rises, "sent": always, "failed_price": always,
	},
	market.TableVenues: {"halted": toNo},
}

// administratorColumns are those of the rest whose direction is known. A change to any other may loosen:
// a call fluctuation, for one, widens the LMC's scenarios as it rises, but puts off the margin call.
var administratorColumns = map[market.Table]map[string]loosening{
	market.TableSettings: {
		"lri_capital_pct": rises, "lmc_capital_pct": rises, "warning_pct": rises, "critical_pct": rises,
	},
	market.TableGroups: {
		"fluctuation_pct": falls, "volatility_shift_pct": falls,
		"spread_factor": falls, "spread_minimum": falls, "spread_credit_pct": rises,
	},
	market.TableOffsets:    {"credit_pct": rises},
	market.TableContracts:  {"otc": toNo},
	market.TableAccounts:   {"account": never, "member": never, "kind": never, "equity_only": toYes},
	market.TableSecurities: {"haircut_pct": falls, "daily_traded_value": rises},
	market.TableDelivery:   {"average_daily_volume": rises, "lole_pct": rises, "window_days": falls},
}

func loosens(e market.Effect) bool {
	switch {
	case e.Table == market.TableNotices:
		return false
	case !e.New || e.Table == market.TableAccounts || e.Table == market.TableGOLE || e.Table == market.TableCollateral: // these start from nothing
	case e.Table == market.TableDelivery:
		return false // it is a limit where there was none
	default:
		return true
	}
	for _, columns := range [...]map[string]loosening{officerColumns[e.Table], administratorColumns[e.Table]} {
		if test := columns[e.Column]; test != nil {
			return test(e.Before, e.After)
		}
	}
	return true
}

// authorise refuses an effect that is beyond an operator's role.
func authorise(who operator.Identity, e market.Effect) error {
	switch {
	case who.Role == operator.Administrator:
	case who.Role == operator.PriceFeed && e.Table == market.TablePrices && e.Implausible: // nobody would see it before it is in force
		return refusal.Invalid.Errorf("%s; if it is right, an officer must send it", e.Advice())
	case e.Table == market.TablePrices && (who.Role == operator.Officer || who.Role == operator.PriceFeed):
	case who.Role != operator.Officer:
		return refusal.Forbidden.Errorf("the %s role may not change %s", who.Role, e.Table)
	case e.New && !slices.Contains([]market.Table{market.TableGOLE, market.TableCollateral, market.TableFixings,
		market.TableConfirmations}, e.Table):
		return refusal.Forbidden.Errorf("only an administrator may add to %s", e.Table)
	case officerColumns[e.Table][e.Column] == nil:
		return refusal.Forbidden.Errorf("only an administrator may change %s in %s", e.Column, e.Table)
	}
	return nil
}

func number(cell string) decimal.Decimal { return decimal.RequireFromString(cmp.Or(cell, "0")) }

func always(_, _ string) bool         { return true }
func never(_, _ string) bool          { return false }
func rises(before, after string) bool { return number(after).GreaterThan(number(before)) }
func falls(before, after string) bool { return rises(after, before) }
func toNo(_, after string) bool       { return after == "no" }
func toYes(_, after string) bool      { return after == "yes" }

// widens is for a filter, where blank is none at all.
func widens(before, after string) bool { return after == "" || before != "" && rises(before, after) }

var (
	// A member's blank mode follows the settings, so it may be either.
	laxerMode   = ranked(market.Reject, "", market.Alert)
	laxerStatus = ranked(market.Excluded, market.Suspended, market.ReduceOnly, market.Active)
)

// ranked is for a column of words, given from the strictest.
func ranked[T ~string](words ...T) loosening {
	return func(before, after string) bool { return slices.Index(words, T(after)) > slices.Index(words, T(before)) }
}
