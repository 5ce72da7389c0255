package settlement

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// IsPartial reports whether the session is a partial delivery, in which cash moves by account instead of by payer. That
// is so when securities are missing, and either their seller has delivered some of them or the deadline for a full
// delivery has passed (art. 5.3.15 of 2013).
func (s *Session) IsPartial(settings *market.Settings, now time.Time) bool {
	pastDeadline := s.isPast(settings, market.FullDeliveryDeadline, now)
	for _, p := range s.Pairs {
		started := s.confirmations[partyAsset{p.sellerParty, p.Security}].Received.IsPositive()
		if p.Delivered < p.expected() && (started || pastDeadline) {
			return true
		}
	}
	return false
}

// IsLate reports whether the deadline for the session's incoming transfers has passed (art. 7.1.1 of 2013).
func (s *Session) IsLate(settings *market.Settings, now time.Time) bool {
	return s.isPast(settings, market.DeliveryDeadline, now)
}

func (s *Session) isPast(settings *market.Settings, deadline market.Figure, now time.Time) bool {
	return settings.IsPast(s.Due, settings.TimeOn(deadline, s.Due), now)
}

// LateAccounts returns the accounts whose securities or cash came late or have yet to come, possibly with repeats. When
// a payer is late, so are the buyers that depend on it, but not a buyer that has covered its own cash.
func (s *Session) LateAccounts() (accounts []market.AccountID) {
	late := map[partyAsset]bool{}
	for key, c := range s.confirmations {
		late[key] = c.Late
	}
	for _, t := range s.cashTransfers(false) {
		if t.Direction == In {
			late[partyAsset{t.Party, t.Asset}] = true
		}
	}
	balances, _ := s.balances()
	for _, p := range s.Pairs {
		if late[partyAsset{p.sellerParty, p.Security}] || p.Delivered < p.Units {
			accounts = append(accounts, p.Seller)
		}
		lateThroughPayer := late[partyAsset{p.BuyerPayer, market.Pesos}] && balances[p.buyerParty] < 0
		if late[partyAsset{p.buyerParty, market.Pesos}] || lateThroughPayer {
			accounts = append(accounts, p.Buyer)
		}
	}
	return accounts
}
