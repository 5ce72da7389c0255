// Package settlement works out how far each delivery has got, from a market's pairs and confirmations (art. 5.3 of
// 2013): what has been delivered and paid, what is still to be transferred, and what a failure costs. It is pure
// calculation. The core uses it for the collateral that an open delivery retains, and the close for the rest.
package settlement

import (
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Standing is a pair, and how far each side has got.
type Standing struct {
	market.Pair
	// Delivered is the units that have come from the seller, and Sent those that have gone to the buyer.
	Delivered, Sent market.Quantity
	// Paid is how much of the buyer's cash is covered: by transfers, or by what is due to its payer for securities
	// delivered.
	Paid market.Money
	// FailedPrice is set if the rest will not be delivered.
	FailedPrice market.Price
}

// part returns so many units' share of the cash.
func (s *Standing) part(units market.Quantity) market.Money {
	if units == s.Units {
		return s.Cash
	}
	return market.MoneyOf(s.Cash.Decimal().Mul(units.Decimal()).DivRound(s.Units.Decimal(), 2))
}

// Earned returns the cash for what has been delivered.
func (s *Standing) Earned() market.Money { return s.part(s.Delivered) }

// Expected returns the units that have come or still will.
func (s *Standing) Expected() market.Quantity {
	if s.FailedPrice != 0 {
		return s.Delivered
	}
	return s.Units
}

// Owed returns the cash for those.
func (s *Standing) Owed() market.Money { return s.part(s.Expected()) }

// Retained returns the collateral that is held back for what each side has yet to do.
func (s *Standing) Retained() (fromSeller, fromBuyer market.Money) {
	margin := func(open market.Money) market.Money { return market.MoneyOf(open.Decimal().Mul(s.MarginPct).Shift(-2)) }
	return margin(s.Cash - s.Earned()), margin(s.Owed() - s.Paid)
}

// Session is the pairs that are due on one day, whose cash is netted together.
type Session struct {
	Due           market.Date
	Pairs         []Standing
	confirmations map[holdingKey]market.Confirmation
}

type holdingKey struct {
	party market.Party
	asset market.Symbol
}

// Sessions returns those that a market has pairs for, the earliest first.
func Sessions(m *market.Market) (all []*Session) {
	byDue := map[market.Date]*Session{}
	for _, p := range m.Pairs {
		if byDue[p.Due] == nil {
			byDue[p.Due] = &Session{Due: p.Due, confirmations: map[holdingKey]market.Confirmation{}}
		}
		byDue[p.Due].Pairs = append(byDue[p.Due].Pairs, Standing{Pair: p})
	}
	for _, c := range m.Confirmations {
		byDue[c.Due].confirmations[holdingKey{c.Party, c.Asset}] = c
	}
	for _, due := range slices.Sorted(maps.Keys(byDue)) {
		byDue[due].spreadSecurities()
		byDue[due].spreadCash()
		all = append(all, byDue[due])
	}
	return all
}

// spreadSecurities fills each account's pairs in order with what has been confirmed for it.
func (s *Session) spreadSecurities() {
	received, sent := map[holdingKey]market.Quantity{}, map[holdingKey]market.Quantity{}
	for key, c := range s.confirmations {
		received[key], sent[key] = market.Quantity(c.Received.IntPart()), market.Quantity(c.Sent.IntPart())
	}
	for i := range s.Pairs {
		p := &s.Pairs[i]
		seller := holdingKey{market.Party(p.Seller), p.Security}
		if p.Delivered = draw(received, seller, p.Units); p.Delivered < p.Units {
			p.FailedPrice = s.confirmations[seller].FailedPrice
		}
		p.Sent = draw(sent, holdingKey{market.Party(p.Buyer), p.Security}, p.Delivered)
	}
	// The clearing house may have served a buyer with securities that came from another's seller.
	for i := range s.Pairs {
		p := &s.Pairs[i]
		p.Sent += draw(sent, holdingKey{market.Party(p.Buyer), p.Security}, p.Units-p.Sent)
	}
}

// draw takes up to an amount from a balance, and nothing from one that is negative.
func draw[K comparable, N market.Quantity | market.Money](balances map[K]N, from K, most N) N {
	drawn := max(0, min(balances[from], most))
	balances[from] -= drawn
	return drawn
}

// payers returns who moves the cash of each account.
func (s *Session) payers() map[market.Party]market.Party {
	payers := map[market.Party]market.Party{}
	for _, p := range s.Pairs {
		payers[market.Party(p.Seller)], payers[market.Party(p.Buyer)] = p.SellerPayer, p.BuyerPayer
	}
	return payers
}

// cashHeld returns what has been received from each party, less what has been sent to it.
func (s *Session) cashHeld() map[market.Party]market.Money {
	held := map[market.Party]market.Money{}
	for key, c := range s.confirmations {
		if key.asset == market.Pesos {
			held[key.party] = market.MoneyOf(c.Received.Sub(c.Sent))
		}
	}
	return held
}

// pooled moves each account's balance to its payer's.
func (s *Session) pooled(balances map[market.Party]market.Money) map[market.Party]market.Money {
	pools, payers := map[market.Party]market.Money{}, s.payers()
	for party, balance := range balances {
		if payer, isAccount := payers[party]; isAccount {
			party = payer
		}
		pools[party] += balance
	}
	return pools
}

// spreadCash covers each buyer from its own account's funds, and then from its payer's.
func (s *Session) spreadCash() {
	funds := s.cashHeld()
	for i := range s.Pairs {
		funds[market.Party(s.Pairs[i].Seller)] += s.Pairs[i].Earned()
	}
	for i := range s.Pairs {
		p := &s.Pairs[i]
		p.Paid = draw(funds, market.Party(p.Buyer), p.Owed())
	}
	pools := s.pooled(funds)
	for i := range s.Pairs {
		p := &s.Pairs[i]
		p.Paid += draw(pools, p.BuyerPayer, p.Owed()-p.Paid)
	}
}

// Failure is the settlement by differences of what a seller has not delivered of one pair (art. 5.3.26 of 2013).
// The seller pays all three amounts.
type Failure struct {
	Standing
	// Difference and Penalty go to the buyer, and HousePenalty to the clearing house (art. 2.7.2.9).
	Difference, Penalty, HousePenalty decimal.Decimal
}

// Failures returns those that have been declared. The penalty in minimum wages is due once for each seller and buyer.
func (s *Session) Failures(settings *market.Settings) (failures []Failure) {
	wagesPaid := map[[2]market.AccountID]bool{}
	for _, p := range s.Pairs {
		if p.FailedPrice == 0 {
			continue
		}
		value := (p.Cash - p.Earned()).Decimal()
		f := Failure{
			Standing:     p,
			Penalty:      value.Mul(settings.Figure(market.FailureBuyerPct)).Shift(-2),
			HousePenalty: value.Mul(settings.Figure(market.FailureHousePct)).Shift(-2).Round(2),
		}
		if p.FailedPrice > p.Price && p.Price > 0 {
			f.Difference = value.Mul((p.FailedPrice - p.Price).Decimal()).DivRound(p.Price.Decimal(), 2)
		}
		if between := [...]market.AccountID{p.Seller, p.Buyer}; !wagesPaid[between] {
			wagesPaid[between], f.Penalty = true,
				f.Penalty.Add(settings.Figure(market.FailureWages).Mul(settings.Figure(market.MinimumWage)))
		}
		f.Penalty = f.Penalty.Round(2)
		failures = append(failures, f)
	}
	return failures
}
