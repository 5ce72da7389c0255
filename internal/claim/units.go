package claim

import (
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// This file checks what a trade's quantity and price are counted in.

const (
	pesos   = "COP"
	dollars = "USD"
	// dollarRate is the underlying that is the price of a dollar in pesos.
	dollarRate market.Symbol = "TRM"
)

var one = decimal.NewFromInt(1)

func (t *Trade) checkCurrency(currency string) string {
	switch {
	case !t.countsForeignCurrency():
		if currency != pesos {
			return "must be COP: the price is in pesos, and the quantity is no amount of money"
		}
	case t.isOnDollar():
		if currency != dollars {
			return "must be USD: the quantity of this contract is in dollars"
		}
	case currency == pesos || len(currency) != len(pesos) || !strings.HasPrefix(string(t.Group.Underlying), currency):
		return "must be the currency of the quantity, with which the name of the contract's underlying begins"
	}
	return ""
}

// countsForeignCurrency reports whether the quantity is an amount of foreign money, as in an NDF (art. 2.7.2.20).
func (t *Trade) countsForeignCurrency() bool {
	if !t.Contract.Multiplier.Equal(one) {
		return false
	}
	return t.isOnDollar() || t.Contract.Kind.IsOTC() && t.findSecurity(t.Group.Underlying) == nil
}

func (t *Trade) isOnDollar() bool {
	return t.Group.Underlying == dollarRate || strings.HasPrefix(string(t.Group.Underlying), dollars)
}

func (t *Trade) checkPriceType(priceType string) string {
	switch {
	case priceType == Difference && t.IsLeg:
		return "" // The claim describes the spread's net price, which is not booked.
	case t.isQuotedAsRate():
		if priceType != Rate && priceType != Percent {
			return "must be a yield or a percentage: the contract is quoted as a rate"
		}
	case priceType == Percent:
		if !t.mayBeInPercent() {
			return "says a percentage, but the contract is quoted in pesos for each unit"
		}
	case priceType != PerUnit:
		return "says a yield or a spread, but the contract is quoted as a price"
	}
	return ""
}

// mayBeInPercent reports whether the price may be a percentage. It cannot be one if the contract is known to be on a
// currency or on shares.
func (t *Trade) mayBeInPercent() bool {
	if security := t.findSecurity(t.Group.Underlying); security != nil {
		return security.Kind == market.Bond
	}
	onShares := t.Group.Equity || t.Group.Segment == market.Equity
	return !onShares && !t.isOnDollar() && !t.countsForeignCurrency()
}

func (t *Trade) checkUnits() string {
	if t.Contract.Multiplier.Equal(one) {
		return ""
	}
	return "says units, but the quantity must count contracts, whose multiplier is " + t.Contract.Multiplier.String()
}

func (t *Trade) checkReturnPrice(price string) string {
	if !t.isRepo() || t.Price.Equal(market.Numeral(price)) {
		return ""
	}
	return "differs from the report's price, which for a repo is that of the return leg"
}

// checkOpeningCash objects if the opening leg's cash is within a peso of the trade's value at the reported price, since
// a repo must be reported at the price of its return leg.
func (t *Trade) checkOpeningCash(cash string) string {
	atReportedPrice := toDecimal(t.Quantity).Mul(t.Contract.Multiplier).Mul(toDecimal(t.Price))
	if !t.isRepo() || atReportedPrice.Sub(toDecimal(cash)).Abs().GreaterThanOrEqual(one) {
		return ""
	}
	return "shows that the report's price is that of the opening leg; it must be that of the return leg"
}
