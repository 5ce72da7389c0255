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

// Trade is an outright or one leg of a spread, with what the market says of its contract.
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

// Objection returns what is wrong with a claim about the trade, in words that follow the name of its field.
// It returns "" if the claim holds.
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

// isinLength tells an ISIN from a security id of another sort, which an ISIN cannot be held against.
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
		if kind == string(t.Contract.Kind) || kind == Swap && t.isRate() {
			return ""
		}
	}
	return "does not describe the contract, which is a " + string(t.Contract.Kind)
}

// checkMultiplier also takes a contract's size in its underlying. Where the price is per 100, that is 100 multipliers.
func (t *Trade) checkMultiplier(text string) string {
	size, multiplier := number(text), t.Contract.Multiplier
	switch {
	case size.Equal(multiplier), size.Equal(t.Contract.DeliveryUnits.Decimal()):
		return ""
	case !t.isRate() && t.mayBeInPercent() && size.Equal(multiplier.Shift(2)):
		return ""
	}
	return "is not the contract's multiplier, " + multiplier.String()
}

func (t *Trade) checkDelivery(method string) string {
	delivered := t.Contract.DeliveryUnits > 0 || t.Contract.Kind.IsRepo()
	switch {
	case delivered && method != Physical:
		return "says cash, but the contract settles by delivery"
	case !delivered && method != Cash:
		return "says delivery, but the contract settles in cash"
	}
	return ""
}

// checkUnderlying lets a name pass that the market does not know, since a venue has its own words for an underlying.
func (t *Trade) checkUnderlying(name string) string {
	symbol := market.Symbol(name)
	named := t.Listing.ContractNamed(name)
	if named != nil {
		symbol = named.Symbol
	}
	switch {
	case symbol == t.Contract.Symbol, symbol == t.Group.Underlying, symbol == t.Contract.Index:
		return ""
	case !t.Contract.Kind.IsRepo() &&
		(t.Group.Underlying == "" || named != nil && named.Group == t.Contract.Group):
		return ""
	case named != nil && named.Kind.IsRepo() && t.isRepoOnUnderlying(named):
		return ""
	case slices.ContainsFunc(t.Market.Deliverables, func(d market.Deliverable) bool {
		return d.Symbol == t.Contract.Symbol && d.Security == symbol
	}):
		return ""
	case named == nil && t.security(symbol) == nil && !t.isAnUnderlying(symbol):
		return ""
	}
	return "names " + string(symbol) + ", which the contract is not on"
}

// isRepoOnUnderlying is for a share's ISIN, which is the security id of the repo on that share.
func (t *Trade) isRepoOnUnderlying(repo *market.Contract) bool {
	return !t.Contract.Kind.IsRepo() && slices.ContainsFunc(t.Market.Groups, func(g market.Group) bool {
		return g.ID == repo.Group && g.Underlying == t.Group.Underlying
	})
}

func (t *Trade) isAnUnderlying(symbol market.Symbol) bool {
	return slices.ContainsFunc(t.Market.Groups, func(g market.Group) bool { return g.Underlying == symbol })
}

// security returns nil if the market has no such bond or share.
func (t *Trade) security(symbol market.Symbol) *market.Security {
	for i := range t.Market.Securities {
		if t.Market.Securities[i].Symbol == symbol {
			return &t.Market.Securities[i]
		}
	}
	return nil
}

func (t *Trade) isRate() bool { return t.Contract.Index != "" }

// number reads a valid numeral. Anything else is zero.
func number[T ~string](text T) decimal.Decimal {
	n, _ := decimal.NewFromString(string(text))
	return n
}
