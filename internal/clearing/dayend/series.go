package dayend

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/clearing/delivery"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// series is a contract with one expiry and strike. It has what the close needs to settle any position in it.
type series struct {
	*market.Contract
	underlying market.Symbol
	ends       bool // whether this is its last close
	// previous and price are the last and today's settlement prices, as quoted. For an option that ends, price is what
	// it pays on exercise. For any other option, price is only reported.
	previous, price market.Price
	// pointValue is the pesos that one contract gains when its quote rises by one.
	pointValue decimal.Decimal
	// holdings collects the positions in a series that ends by delivery.
	holdings []delivery.Holding
}

// newSeries finds the prices at which a series settles today. It adds any that are missing to c.missing.
func (c *closer) newSeries(key book.Key) *series {
	contract := c.contract(key)
	point := contract.PriceOf(decimal.NewFromInt(1)).Sub(contract.PriceOf(decimal.Zero))
	s := &series{
		Contract:   contract,
		underlying: c.market.Groups[key.Group].Underlying,
		ends:       c.endsToday(contract, key.Expiry),
		pointValue: point.Mul(contract.Multiplier),
	}
	switch s.Kind {
	case market.Call, market.Put:
		_, spot := c.requirePrice(s.underlying, 0)
		if s.ends { // An option is exercised if it is in the money, and only then (art. 2.4.4.34).
			s.price = max(0, market.Price(s.Kind.OptionSign())*(spot-cmp.Or(key.Strike, s.Strike)))
		} else {
			s.price = c.optionClose(key)
		}
	case market.Future:
		isSwap := s.Index != ""
		if isSwap && s.ends {
			s.price = c.compoundedRate(contract)
			break
		}
		s.previous, s.price = c.requirePrice(s.Symbol, key.Expiry)
		if isSwap && s.Start <= c.today {
			c.checkFixing(s.Index)
		}
	case market.Forward:
		if s.ends && s.Settlement == market.Daily && s.underlying != "" {
			// An NDF ends against the TRM that is calculated on its maturity date (art. 2.7.2.20).
			s.previous, _ = c.marks[s.Symbol].At(key.Expiry)
			_, s.price = c.requirePrice(s.underlying, 0)
			break
		}
		s.previous, s.price = c.requirePrice(s.Symbol, key.Expiry)
	case market.Repo:
		s.previous, s.price = c.requirePrice(s.Symbol, key.Expiry)
	}
	return s
}

// endsToday reports whether this is the last close of a series with the given expiry. A contract that is delivered, or
// that settles in cash only at expiry, is paid on its expiry date. Unless it trades until that date, it therefore ends
// at the close before (art. 2.4.4.3, 2.4.6.3, 2.6.1.1).
func (c *closer) endsToday(contract *market.Contract, expires market.Date) bool {
	var stopsTradingEarly bool
	switch contract.Kind {
	case market.Future:
		stopsTradingEarly = contract.Index != "" || cmp.Or(contract.LastTradingDay, expires) < expires
	case market.Forward:
		stopsTradingEarly = true
	case market.Call, market.Put, market.Repo:
	}
	paidOnExpiry := contract.Settlement == market.AtExpiry || isDelivered(contract)
	if stopsTradingEarly && paidOnExpiry {
		return expires <= c.nextDay
	}
	return expires <= c.today
}

func isDelivered(c *market.Contract) bool { return c.DeliveryUnits != 0 && !c.Kind.IsOption() }

// valueAt returns the pesos that a number of contracts are worth at a quote.
func (s *series) valueAt(quote market.Price, quantity market.Quantity) decimal.Decimal {
	return quote.Decimal().Mul(quantity.Decimal()).Mul(s.pointValue)
}

// costOf returns a position's Cost in pesos.
func (s *series) costOf(p book.Position) decimal.Decimal { return p.CostDecimal().Mul(s.pointValue) }

// flowsOf returns what a net position is paid at this close.
func (s *series) flowsOf(p book.Position) (paid flows) {
	value := s.valueAt(s.price, p.Quantity)
	switch s.Kind {
	case market.Call, market.Put:
		paid[premium] = s.costOf(p).Neg() // art. 2.4.2.1
		if s.ends {
			paid[expiry] = value
		}
	case market.Future, market.Forward:
		gain := value.Sub(s.valueAt(s.previous, p.Carried)).Sub(s.costOf(p))
		if s.ends && (s.Settlement == market.AtExpiry || s.Kind == market.Forward) {
			paid[expiry] = gain
		} else if s.Settlement == market.Daily {
			paid[variation] = gain
		}
	case market.Repo: // A repo's return leg is delivered, outside the settlement.
	}
	return paid
}

// rebased returns a position with the cost that it has once today's flows are paid.
func (s *series) rebased(p book.Position) book.Position {
	switch s.Kind {
	case market.Call, market.Put:
		p.Cost = wide.Int{}
	case market.Future, market.Forward, market.Repo:
		if s.Settlement == market.Daily {
			p.Carried = 0
			p.Cost = wide.Product(s.price, p.Quantity)
		}
	}
	return p
}
