// Package settlement computes the progress of each physical delivery from a market's pairs and confirmations (art. 5.3
// of 2013): what has been delivered and paid, what is still to be transferred, and what a failure costs.
//
// A pair is a seller, a buyer, and the securities and cash that they exchange through the clearing house. A
// confirmation is the total of one asset that the clearing house has received from a party and sent to it. A party is
// an account or a payer, which is the clearing member or payment agent that moves an account's cash.
//
// The package is pure calculation. The core uses it to retain collateral, and the close of day for the rest.
package settlement

import (
	"cmp"
	"maps"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// Session is the pairs that are due on one day, whose cash is netted together.
type Session struct {
	Due   market.Date
	Pairs []*PairStatus

	confirmations map[partyAsset]market.Confirmation
	payers        map[market.Party]market.Party // by account
}

type partyAsset struct {
	party market.Party
	asset market.Symbol
}

// Sessions returns a session for each day on which the market has pairs due, the earliest first.
func Sessions(m *market.Market) (sessions []*Session) {
	byDue := map[market.Date]*Session{}
	for _, p := range m.Pairs {
		s := byDue[p.Due]
		if s == nil {
			s = &Session{
				Due:           p.Due,
				confirmations: map[partyAsset]market.Confirmation{},
				payers:        map[market.Party]market.Party{},
			}
			byDue[p.Due] = s
		}
		seller, buyer := market.Party(p.Seller), market.Party(p.Buyer)
		s.Pairs = append(s.Pairs, &PairStatus{Pair: p, sellerParty: seller, buyerParty: buyer})
		s.payers[seller] = p.SellerPayer
		s.payers[buyer] = p.BuyerPayer
	}
	for _, c := range m.Confirmations {
		byDue[c.Due].confirmations[partyAsset{c.Party, c.Asset}] = c
	}
	for _, due := range slices.Sorted(maps.Keys(byDue)) {
		s := byDue[due]
		s.allocateSecurities()
		s.allocateCash()
		sessions = append(sessions, s)
	}
	return sessions
}

// allocateSecurities fills each account's pairs, in order, with the securities that have been confirmed for it.
func (s *Session) allocateSecurities() {
	received := map[partyAsset]market.Quantity{}
	sent := map[partyAsset]market.Quantity{}
	for key, c := range s.confirmations {
		received[key] = market.Quantity(c.Received.IntPart())
		sent[key] = market.Quantity(c.Sent.IntPart())
	}
	for _, p := range s.Pairs {
		seller := partyAsset{p.sellerParty, p.Security}
		p.Delivered = withdraw(received, seller, p.Units)
		if p.Delivered < p.Units {
			p.FailedPrice = s.confirmations[seller].FailedPrice
		}
		p.Sent = withdraw(sent, partyAsset{p.buyerParty, p.Security}, p.Delivered)
	}
	// The clearing house may have sent a buyer securities that came from the seller of another pair.
	for _, p := range s.Pairs {
		p.Sent += withdraw(sent, partyAsset{p.buyerParty, p.Security}, p.Units-p.Sent)
	}
}

// allocateCash covers what each buyer owes, first from its own account's funds and then from its payer's.
func (s *Session) allocateCash() {
	funds := s.cashHeld()
	for _, p := range s.Pairs {
		funds[p.sellerParty] += p.earned()
	}
	for _, p := range s.Pairs {
		p.Paid = withdraw(funds, p.buyerParty, p.owed())
	}
	funds = s.netByPayer(funds)
	for _, p := range s.Pairs {
		p.Paid += withdraw(funds, p.BuyerPayer, p.owed()-p.Paid)
	}
}

// withdraw subtracts up to limit from a balance, and returns the amount subtracted. A negative balance gives nothing.
func withdraw[K comparable, N ~int64](balances map[K]N, from K, limit N) N {
	amount := max(0, min(balances[from], limit))
	balances[from] -= amount
	return amount
}

// cashBalances has an amount of cash for each party.
type cashBalances map[market.Party]market.Money

// cashHeld returns the cash that has been received from each party, less the cash that has been sent to it.
func (s *Session) cashHeld() cashBalances {
	held := cashBalances{}
	for _, c := range s.confirmations {
		if c.Asset == market.Pesos {
			held[c.Party] = market.MoneyOf(c.Received.Sub(c.Sent))
		}
	}
	return held
}

// netByPayer returns the balances with each account's added into its payer's.
func (s *Session) netByPayer(balances cashBalances) cashBalances {
	nets := cashBalances{}
	for party, balance := range balances {
		if payer, isAccount := s.payers[party]; isAccount {
			party = payer
		}
		nets[party] += balance
	}
	return nets
}

// Carried returns the pairs and confirmations that go on to the next day. A failed pair shrinks to the units that
// were delivered. A session with no outstanding transfers carries nothing.
func (s *Session) Carried() (pairs []market.Pair, confirmations []market.Confirmation) {
	if len(s.Transfers(false)) == 0 {
		return nil, nil
	}
	for _, p := range s.Pairs {
		pair := p.Pair
		pair.Units = p.expected()
		pair.Cash = p.owed()
		pairs = append(pairs, pair)
	}
	for _, c := range s.confirmations {
		c.FailedPrice = 0
		confirmations = append(confirmations, c)
	}
	slices.SortFunc(confirmations, func(a, b market.Confirmation) int {
		return cmp.Or(cmp.Compare(a.Party, b.Party), cmp.Compare(a.Asset, b.Asset))
	})
	return pairs, confirmations
}
