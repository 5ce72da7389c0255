package settlement

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// CUD is the central bank's payment system, through which cash moves.
const CUD market.Depository = "CUD"

// Direction says which way a transfer goes, as the clearing house sees it.
type Direction string

// The directions.
const (
	In  Direction = "in"
	Out Direction = "out"
)

// Transfer is an instruction to a depository or to the payment system, for what is still outstanding.
type Transfer struct {
	Party      market.Party
	Depository market.Depository
	Asset      market.Symbol
	Direction  Direction
	// Ready is how much of Amount can go now: all that is to come in, and of what goes out, that which
	// has been both delivered and paid for (art. 5.3.21 of 2013).
	Amount, Ready decimal.Decimal
}

// IsPartial reports whether cash goes by account: some securities are missing, and either
// a seller has delivered only a part or the time for a total delivery is over (art. 5.3.15 of 2013).
func (s *Session) IsPartial(settings *market.Settings, now time.Time) bool {
	isOver := s.isPast(settings, market.FullDeliveryDeadline, now)
	return slices.ContainsFunc(s.Pairs, func(p Standing) bool {
		return p.Delivered < p.Expected() &&
			(isOver || s.confirmations[holdingKey{market.Party(p.Seller), p.Security}].Received.IsPositive())
	})
}

// IsLate reports whether what has yet to come in is late (art. 7.1.1 of 2013).
func (s *Session) IsLate(settings *market.Settings, now time.Time) bool {
	return s.isPast(settings, market.DeliveryDeadline, now)
}

func (s *Session) isPast(settings *market.Settings, deadline market.Figure, now time.Time) bool {
	return settings.IsPast(s.Due, settings.Instant(deadline, s.Due), now)
}

// Transfers returns the instructions: securities by account, and cash by payer or, in a partial delivery, by account.
// There are none once the session is over.
func (s *Session) Transfers(partial bool) []Transfer {
	transfers := append(s.securityTransfers(), s.cashTransfers(partial)...)
	slices.SortFunc(transfers, func(a, b Transfer) int {
		return cmp.Or(cmp.Compare(a.Direction, b.Direction), cmp.Compare(a.Depository, b.Depository),
			cmp.Compare(a.Party, b.Party), cmp.Compare(a.Asset, b.Asset))
	})
	return transfers
}

func (s *Session) securityTransfers() (transfers []Transfer) {
	at := map[Transfer]int{}
	add := func(account market.AccountID, p *Standing, direction Direction, amount, ready market.Quantity) {
		if amount <= 0 {
			return
		}
		key := Transfer{Party: market.Party(account), Depository: p.Depository, Asset: p.Security, Direction: direction}
		if _, known := at[key]; !known {
			at[key], transfers = len(transfers), append(transfers, key)
		}
		t := &transfers[at[key]]
		t.Amount, t.Ready = t.Amount.Add(amount.Decimal()), t.Ready.Add(max(0, ready).Decimal())
	}
	for i := range s.Pairs {
		p := &s.Pairs[i]
		add(p.Seller, p, In, p.Expected()-p.Delivered, p.Expected()-p.Delivered)
		add(p.Buyer, p, Out, p.Expected()-p.Sent, p.paidFor()-p.Sent)
	}
	return transfers
}

// paidFor returns the units that are both delivered and covered.
func (s *Standing) paidFor() market.Quantity {
	if s.Paid >= s.Earned() {
		return s.Delivered
	}
	units, _ := s.Units.Decimal().Mul(s.Paid.Decimal()).QuoRem(s.Cash.Decimal(), 0)
	return market.Quantity(units.IntPart())
}

// balances returns what the clearing house owes each party: in the end, and for the securities delivered so far.
func (s *Session) balances() (final, soFar map[market.Party]market.Money) {
	final, soFar = s.cashHeld(), s.cashHeld()
	for i := range s.Pairs {
		p := &s.Pairs[i]
		seller, buyer := market.Party(p.Seller), market.Party(p.Buyer)
		final[seller], soFar[seller] = final[seller]+p.Owed(), soFar[seller]+p.Earned()
		final[buyer], soFar[buyer] = final[buyer]-p.Owed(), soFar[buyer]-p.Owed()
	}
	return final, soFar
}

func (s *Session) cashTransfers(partial bool) (transfers []Transfer) {
	var inHand market.Money
	for _, amount := range s.cashHeld() {
		inHand += amount
	}
	final, soFar := s.balances()
	if partial {
		s.shareOut(final, soFar)
	} else {
		final, soFar = s.pooled(final), s.pooled(soFar)
	}
	for _, party := range slices.Sorted(maps.Keys(final)) {
		t := Transfer{Party: party, Depository: CUD, Asset: market.Pesos}
		if balance := final[party]; balance < 0 {
			t.Direction, t.Amount, t.Ready = In, (-balance).Decimal(), (-balance).Decimal()
		} else if balance > 0 {
			ready := max(0, min(balance, soFar[party], inHand))
			t.Direction, t.Amount, t.Ready, inHand = Out, balance.Decimal(), ready.Decimal(), inHand-ready
		} else {
			continue
		}
		transfers = append(transfers, t)
	}
	return transfers
}

// shareOut sets what a payer has already moved in one sum against its accounts' balances of the other sign, in order.
func (s *Session) shareOut(final, soFar map[market.Party]market.Money) {
	payers := s.payers()
	for _, account := range slices.Sorted(maps.Keys(payers)) {
		payer := payers[account]
		if _, isAccount := payers[payer]; isAccount {
			continue // it is named as one, so its transfers count as that account's
		}
		share := max(0, min(final[payer], -final[account])) + min(0, max(final[payer], -final[account]))
		final[payer], soFar[payer] = final[payer]-share, soFar[payer]-share
		final[account], soFar[account] = final[account]+share, soFar[account]+share
	}
}

// AtFault returns the accounts for which something came late, or has yet to come. A payer's lateness is
// that of the buyers that depend on it, and not of one that has covered its own cash.
func (s *Session) AtFault() (accounts []market.AccountID) {
	late := map[holdingKey]bool{}
	for key, c := range s.confirmations {
		late[key] = c.Late
	}
	for _, t := range s.cashTransfers(false) {
		if t.Direction == In {
			late[holdingKey{t.Party, t.Asset}] = true
		}
	}
	own, _ := s.balances()
	for _, p := range s.Pairs {
		if late[holdingKey{market.Party(p.Seller), p.Security}] || p.Delivered < p.Units {
			accounts = append(accounts, p.Seller)
		}
		if late[holdingKey{market.Party(p.Buyer), market.Pesos}] ||
			late[holdingKey{p.BuyerPayer, market.Pesos}] && own[market.Party(p.Buyer)] < 0 {
			accounts = append(accounts, p.Buyer)
		}
	}
	return accounts
}

// Carried returns the rows that go on to the next day. A failed pair shrinks to what was delivered, and a session that
// is over leaves none.
func (s *Session) Carried() (pairs []market.Pair, confirmations []market.Confirmation) {
	if len(s.Transfers(false)) == 0 {
		return nil, nil
	}
	for _, p := range s.Pairs {
		p.Units, p.Cash = p.Expected(), p.Owed()
		pairs = append(pairs, p.Pair)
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

// InFull returns the edits that confirm every outstanding transfer, for a simulation in which nobody fails.
func InFull(m *market.Market) (edits []market.Edit) {
	for _, s := range Sessions(m) {
		rows := map[holdingKey]map[string]string{}
		for _, t := range s.Transfers(false) {
			key, column := holdingKey{t.Party, t.Asset}, map[Direction]string{In: "received", Out: "sent"}[t.Direction]
			if rows[key] == nil {
				rows[key] = map[string]string{"due": s.Due.String(), "party": string(t.Party), "asset": string(t.Asset)}
				edits = append(edits, market.Edit{
					Action: market.Deposit, Table: market.TableConfirmations, Row: rows[key],
				})
			}
			rows[key][column] = t.Amount.Add(decimal.RequireFromString(cmp.Or(rows[key][column], "0"))).String()
		}
	}
	return edits
}
