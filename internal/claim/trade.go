package claim

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Listing finds a contract by its security id or its symbol. It returns nil if there is none.
type Listing interface {
	ContractNamed(name string) *market.Contract
}

// Trade is an outright (a trade in one contract) or one leg of a spread, with the market data that its claims are
// checked against.
type Trade struct {
	Market   *market.Market
	Listing  Listing
	Calendar *market.Calendar
	Contract *market.Contract
	Group    *market.Group

	IsLeg                        bool
	TradeDate, Maturity, EndDate market.Date
	Strike, Quantity, Price      market.Numeral
}

// Objection returns "" if a claim about the trade is true. Otherwise it returns what is wrong, as the rest of a
// sentence that begins with the claim's Field. Each of the check methods returns the same.
func (t *Trade) Objection(c *Claim) string {
	switch c.Topic {
	case OwnStrike:
		return t.checkStrike()
	case ISIN, SecurityID:
		return t.checkName(c)
	case Kind:
		return t.checkKind(c.Text)
	case Multiplier:
		return t.checkMultiplier(c.Text)
	case Delivery:
		return t.checkDelivery(c.Text)
	case Underlying:
		return t.checkUnderlying(c.Text)
	case Currency:
		return t.checkCurrency(c.Text)
	case PriceType:
		return t.checkPriceType(c.Text)
	case QuantityType:
		return t.checkUnits()
	case ReturnPrice:
		return t.checkReturnPrice(c.Text)
	case OpeningCash:
		return t.checkOpeningCash(c.Text)
	}
	return t.checkDate(c)
}

func (t *Trade) checkStrike() string {
	if t.Strike == "" || t.Contract.IsNonStandardOption() {
		return ""
	}
	if strike, err := t.Strike.Price(); err == nil && strike == t.Contract.Strike {
		return ""
	}
	if !t.Contract.Kind.IsOption() {
		return "is given, but the contract is not an option"
	}
	return "is not the contract's strike, " + t.Contract.Strike.String()
}

// isinLength tells an ISIN from other kinds of security id, with which a claimed ISIN cannot be compared.
const isinLength = 12

func (t *Trade) checkName(c *Claim) string {
	named := t.Listing.ContractNamed(c.Text)
	switch {
	case named != nil && named.Symbol != t.Contract.Symbol:
		return "names " + string(named.Symbol) + ", and the symbol names " + string(t.Contract.Symbol)
	case named == nil && c.Topic == ISIN && len(t.Contract.SecurityID) == isinLength:
		return "is not the contract's ISIN, " + string(t.Contract.SecurityID)
	}
	return ""
}

func (t *Trade) checkKind(kinds string) string {
	for kind := range strings.FieldsSeq(kinds) {
		if kind == string(t.Contract.Kind) || kind == Swap && t.isQuotedAsRate() {
			return ""
		}
	}
	return "does not describe the contract, which is a " + string(t.Contract.Kind)
}

// checkMultiplier accepts the contract's multiplier, or its size in units of the underlying. If the price is per 100 of
// face value, that size is 100 times the multiplier.
func (t *Trade) checkMultiplier(text string) string {
	size := toDecimal(text)
	multiplier := t.Contract.Multiplier
	if size.Equal(multiplier) || size.Equal(t.Contract.DeliveryUnits.Decimal()) {
		return ""
	}
	if !t.isQuotedAsRate() && t.mayBeInPercent() && size.Equal(multiplier.Shift(2)) {
		return ""
	}
	return "is not the contract's multiplier, " + multiplier.String()
}

func (t *Trade) checkDelivery(method string) string {
	delivered := t.Contract.DeliveryUnits > 0 || t.isRepo()
	switch {
	case delivered && method != Physical:
		return "says cash, but the contract settles by delivery"
	case !delivered && method != Cash:
		return "says delivery, but the contract settles in cash"
	}
	return ""
}

// checkUnderlying objects to a name that the market knows and that the contract is not on. It accepts an unknown name,
// since a venue may have its own words for an underlying.
func (t *Trade) checkUnderlying(name string) string {
	symbol := market.Symbol(name)
	named := t.Listing.ContractNamed(name)
	if named != nil {
		symbol = named.Symbol
	}
	isOwn := symbol == t.Contract.Symbol || symbol == t.Group.Underlying || symbol == t.Contract.Index
	if isOwn || !t.isRepo() && t.mayShareUnderlying(named) || t.delivers(symbol) {
		return ""
	}
	if named == nil && t.findSecurity(symbol) == nil && !t.isAnUnderlying(symbol) {
		return ""
	}
	return "names " + string(symbol) + ", which the contract is not on"
}

// mayShareUnderlying reports whether another contract, which may be nil, can stand for the trade's underlying. A
// contract of the same group can. So can a repo on the same underlying, because a share's ISIN is the security id of
// the repo on that share. If the market does not give the trade's underlying, anything can.
func (t *Trade) mayShareUnderlying(other *market.Contract) bool {
	if t.Group.Underlying == "" {
		return true
	}
	if other == nil {
		return false
	}
	hasSameUnderlying := func(g market.Group) bool { return g.ID == other.Group && g.Underlying == t.Group.Underlying }
	return other.Group == t.Contract.Group ||
		other.Kind.IsRepo() && slices.ContainsFunc(t.Market.Groups, hasSameUnderlying)
}

// delivers reports whether a security may be delivered against the contract.
func (t *Trade) delivers(security market.Symbol) bool {
	return slices.ContainsFunc(t.Market.Deliverables, func(d market.Deliverable) bool {
		return d.Symbol == t.Contract.Symbol && d.Security == security
	})
}

// isAnUnderlying reports whether a symbol is the underlying of any group.
func (t *Trade) isAnUnderlying(symbol market.Symbol) bool {
	return slices.ContainsFunc(t.Market.Groups, func(g market.Group) bool { return g.Underlying == symbol })
}

// findSecurity returns the bond or share with a symbol, or nil.
func (t *Trade) findSecurity(symbol market.Symbol) *market.Security {
	for i := range t.Market.Securities {
		if t.Market.Securities[i].Symbol == symbol {
			return &t.Market.Securities[i]
		}
	}
	return nil
}

func (t *Trade) isRepo() bool { return t.Contract.Kind.IsRepo() }

func (t *Trade) isQuotedAsRate() bool { return t.Contract.Index != "" }

// toDecimal converts a numeral. It returns zero for text that is not a number.
func toDecimal[T ~string](text T) decimal.Decimal {
	n, _ := decimal.NewFromString(string(text))
	return n
}
