package dayend

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/clearing/delivery"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// concept is what an amount is paid for.
type concept int

const (
	variation concept = iota
	premium
	expiry
	failedDelivery
	penalty      // from a seller that failed to its buyer
	housePenalty // and to the clearing house, so that it alone does not sum to zero
	conceptCount
)

func (c concept) String() string {
	return [...]string{"variation", "premium", "expiry", "failed_delivery", "penalty", "house_penalty"}[c]
}

// flows are exact amounts in pesos, by concept. A positive one is paid to the account.
type flows [conceptCount]decimal.Decimal

// reported returns a flow as the report Positions has it.
func (f *flows) reported(c concept) decimal.Decimal {
	if f[c].IsZero() {
		return decimal.Zero // shared, so that a zero takes no memory
	}
	return f[c].Round(positionDecimals)
}

// series is what the close does to all positions in one contract, expiry and strike.
type series struct {
	*market.Contract
	underlying market.Symbol
	ends       bool
	// previous and price are quotes. An option's price is what it pays, and only counts if it ends.
	previous, price market.Price
	// worth is the pesos that one contract gains when its quote rises by one.
	worth decimal.Decimal
	// holdings are its positions, if it ends by delivery.
	holdings []delivery.Holding
}

// settle returns each account's flows, and leaves it with the positions that it carries on.
func (c *closing) settle() []flows {
	amounts, known := make([]flows, len(c.accounts)), map[book.Key]*series{}
	held := 0
	for _, positions := range c.accounts {
		held += len(positions)
	}
	c.reports.Positions = make([]PositionRow, 0, held) // Growing the largest report by appending would copy it often.
	var kept book.Positions
	for no, positions := range c.accounts {
		kept = kept[:0]
		for len(positions) > 0 {
			lots := 1
			for lots < len(positions) && positions[lots].SameSeries(positions[0].Key) {
				lots++
			}
			net := positions[0]
			for _, p := range positions[1:lots] {
				net.Quantity, net.Cost = net.Quantity+p.Quantity, net.Cost.Add(p.Cost)
			}
			if net.Lot = 0; known[net.Key] == nil {
				known[net.Key] = c.newSeries(net.Key)
			}
			s := known[net.Key]
			paid := s.flowsOf(net)
			for concept, amount := range paid {
				if !amount.IsZero() {
					amounts[no][concept] = amounts[no][concept].Add(amount)
				}
			}
			c.reportPosition(c.market.Accounts[no].ID, s, net, paid)
			if !s.ends {
				kept = c.carry(no, s, positions[:lots], kept)
			} else if isDelivered(s.Contract) && net.Quantity != 0 {
				c.deliver(no, s, net.Quantity)
			}
			positions = positions[lots:]
		}
		c.accounts[no] = append(c.accounts[no][:0], kept...)
	}
	return amounts
}

func (c *closing) carry(no int, s *series, lots, kept book.Positions) book.Positions {
	for _, p := range lots {
		if kept = kept.Add(s.carried(p)); s.Kind.IsRepo() {
			c.fees.Repo(c.places[no].Member, s.Contract, p.CostDecimal().Mul(s.worth))
		}
	}
	return kept
}

func (c *closing) deliver(no int, s *series, quantity market.Quantity) {
	if s.holdings == nil {
		c.delivered = append(c.delivered, s)
	}
	s.holdings = append(s.holdings, delivery.Holding{Place: c.places[no], Quantity: quantity})
	c.fees.Contracts(market.ForDelivery, c.places[no].Member, s.Contract, quantity)
}

// endsToday reports whether this is the last close of what expires on a date. What is delivered, or settles in cash
// only at expiry, is paid on that date, so unless it trades until then it ends on the business day before (art.
// 2.4.4.3, 2.4.6.3, 2.6.1.1).
func (c *closing) endsToday(contract *market.Contract, expires market.Date) bool {
	var stopsEarly bool
	switch contract.Kind {
	case market.Future:
		stopsEarly = contract.Index != "" || contract.LastTradingDay != 0 && contract.LastTradingDay < expires
	case market.Forward:
		stopsEarly = true
	case market.Call, market.Put, market.Repo:
	}
	return expires <= c.today ||
		expires <= c.next && stopsEarly && (contract.Settlement == market.AtExpiry || isDelivered(contract))
}

func (c *closing) newSeries(k book.Key) *series {
	contract := &c.market.Contracts[k.Contract]
	s := &series{
		Contract: contract, underlying: c.market.Groups[k.Group].Underlying, ends: c.endsToday(contract, k.Expiry),
	}
	s.worth = contract.PriceOf(decimal.NewFromInt(1)).Sub(contract.PriceOf(decimal.Zero)).Mul(contract.Multiplier)
	switch contract.Kind {
	case market.Call, market.Put:
		_, spot := c.quote(s.underlying, 0)
		if s.ends { // It is exercised if it is in the money, and only then (art. 2.4.4.34).
			s.price = max(0, market.Price(contract.Kind.OptionSign())*(spot-cmp.Or(k.Strike, contract.Strike)))
		} else {
			s.price = c.optionClose(k)
		}
	case market.Future:
		if s.ends && contract.Index != "" {
			s.price = c.compounded(contract)
			break
		}
		s.previous, s.price = c.quote(contract.Symbol, k.Expiry)
		if contract.Index != "" && contract.Start <= c.today {
			c.needFixing(contract.Index)
		}
	case market.Forward:
		if s.ends && contract.Settlement == market.Daily && s.underlying != "" {
			// The NDF ends against the TRM that is calculated on its maturity date (art. 2.7.2.20).
			s.previous, _ = c.marks[contract.Symbol].At(k.Expiry)
			_, s.price = c.quote(s.underlying, 0)
			break
		}
		s.previous, s.price = c.quote(contract.Symbol, k.Expiry)
	case market.Repo:
		s.previous, s.price = c.quote(contract.Symbol, k.Expiry)
	}
	return s
}

// quote returns a price that the close needs, and records it if that is missing or has not been sent today.
func (c *closing) quote(symbol market.Symbol, date market.Date) (previous, last market.Price) {
	marks := c.marks[symbol]
	fresh := false
	for _, q := range marks {
		fresh = fresh || q.Last != nil
	}
	switch {
	case len(marks) == 0:
		c.missing = append(c.missing, MissingPrice{Symbol: symbol})
		return 0, 0
	case fresh:
	case c.market.Settings.RequirePrices:
		c.missing = append(c.missing, MissingPrice{Symbol: symbol, Stale: true})
	case !c.noted[symbol]:
		c.noted[symbol] = true
		c.note(Stale, symbol, "it has had no price today, and closes at its previous close")
	}
	return marks.At(date)
}

func exact(quote market.Price, q market.Quantity) decimal.Decimal {
	return quote.Decimal().Mul(decimal.NewFromInt(int64(q)))
}

func (s *series) flowsOf(p book.Position) (paid flows) {
	gain := exact(s.price, p.Quantity).Sub(exact(s.previous, p.Carried)).Sub(p.CostDecimal()).Mul(s.worth)
	switch s.Kind {
	case market.Call, market.Put:
		paid[premium] = p.CostDecimal().Mul(s.worth).Neg() // art. 2.4.2.1
		if s.ends {
			paid[expiry] = exact(s.price, p.Quantity).Mul(s.worth)
		}
	case market.Future, market.Forward:
		if s.ends && (s.Settlement == market.AtExpiry || s.Kind == market.Forward) {
			paid[expiry] = gain
		} else if s.Settlement == market.Daily {
			paid[variation] = gain
		}
	case market.Repo: // Its return leg is delivered.
	}
	return paid
}

// carried returns a position with the basis that it has once its flows are paid.
func (s *series) carried(p book.Position) book.Position {
	switch s.Kind {
	case market.Call, market.Put:
		p.Cost = wide.Int{}
	case market.Future, market.Forward, market.Repo:
		if s.Settlement == market.Daily {
			p.Carried, p.Cost = 0, wide.Product(s.price, p.Quantity)
		}
	}
	return p
}

// positionDecimals is enough for a position's flows to be added up again to the centavo.
const positionDecimals = 6

func (c *closing) reportPosition(id market.AccountID, s *series, p book.Position, paid flows) {
	push(&c.reports.Positions, PositionRow{
		id, s.Symbol, p.Expiry, cmp.Or(p.Strike, s.Strike), p.Quantity, s.price,
		paid.reported(variation), paid.reported(premium), paid.reported(expiry), s.ends,
	})
	if s.ends && s.Kind.IsRepo() {
		push(&c.reports.Deliveries, deliveryRow{
			Account: id, Symbol: s.Symbol, Underlying: cmp.Or(s.underlying, s.Symbol), Quantity: p.Quantity,
			Cash: p.CostDecimal().Mul(s.worth).Neg(),
		})
	}
}
