package settlement

import (
	"cmp"
	"maps"
	"slices"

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

// Transfer is an instruction to a depository or to the payment system, for an amount that is still outstanding. Its
// fields are the released columns of the report "transfers".
type Transfer struct {
	Party      market.Party
	Depository market.Depository
	Due        market.Date
	Asset      market.Symbol
	Direction  Direction
	// Ready is how much of Amount can move now. An incoming transfer is always ready in full. An outgoing one is ready
	// as far as its securities have been both delivered and paid for (art. 5.3.21 of 2013).
	Amount, Ready decimal.Decimal
}

// Transfers returns the session's outstanding instructions. Securities move by account. Cash moves by payer, or by
// account if partial is set.
func (s *Session) Transfers(partial bool) []Transfer {
	transfers := append(s.securityTransfers(), s.cashTransfers(partial)...)
	slices.SortFunc(transfers, func(a, b Transfer) int {
		return cmp.Or(
			cmp.Compare(a.Direction, b.Direction),
			cmp.Compare(a.Depository, b.Depository),
			cmp.Compare(a.Party, b.Party),
			cmp.Compare(a.Asset, b.Asset),
		)
	})
	return transfers
}

func (s *Session) securityTransfers() []Transfer {
	totals := map[Transfer]Transfer{} // A key is a transfer without its amounts.
	add := func(account market.Party, p *PairStatus, direction Direction, amount, ready market.Quantity) {
		if amount <= 0 {
			return
		}
		key := Transfer{Party: account, Depository: p.Depository, Due: s.Due, Asset: p.Security, Direction: direction}
		t := cmp.Or(totals[key], key)
		t.Amount = t.Amount.Add(amount.Decimal())
		t.Ready = t.Ready.Add(max(0, ready).Decimal())
		totals[key] = t
	}
	for _, p := range s.Pairs {
		undelivered := p.expected() - p.Delivered
		add(p.sellerParty, p, In, undelivered, undelivered)
		add(p.buyerParty, p, Out, p.expected()-p.Sent, p.paidFor()-p.Sent)
	}
	return slices.Collect(maps.Values(totals))
}

// balances returns the cash that the clearing house owes each party: final once all the expected securities have come,
// and soFar for the securities delivered until now. A party with a negative balance owes the clearing house.
func (s *Session) balances() (final, soFar cashBalances) {
	final = s.cashHeld()
	soFar = s.cashHeld()
	for _, p := range s.Pairs {
		final[p.sellerParty] += p.owed()
		soFar[p.sellerParty] += p.earned()
		final[p.buyerParty] -= p.owed()
		soFar[p.buyerParty] -= p.owed()
	}
	return final, soFar
}

func (s *Session) cashTransfers(partial bool) (transfers []Transfer) {
	var available market.Money // The clearing house pays out only cash that it holds.
	for _, amount := range s.cashHeld() {
		available += amount
	}
	final, soFar := s.balances()
	if partial {
		s.splitAmongAccounts(final, soFar)
	} else {
		final = s.netByPayer(final)
		soFar = s.netByPayer(soFar)
	}
	for _, party := range slices.Sorted(maps.Keys(final)) {
		balance := final[party]
		if balance == 0 {
			continue
		}
		amount := balance.Decimal().Abs()
		t := Transfer{
			Party: party, Depository: CUD, Due: s.Due, Asset: market.Pesos,
			Direction: In, Amount: amount, Ready: amount,
		}
		if balance > 0 {
			ready := max(0, min(balance, soFar[party], available))
			available -= ready
			t.Direction = Out
			t.Ready = ready.Decimal()
		}
		transfers = append(transfers, t)
	}
	return transfers
}

// splitAmongAccounts handles cash that a payer moved in one sum before the delivery became partial. It offsets the
// payer's balance against those of its accounts that have the opposite sign, in the order of their ids.
func (s *Session) splitAmongAccounts(final, soFar cashBalances) {
	for _, account := range slices.Sorted(maps.Keys(s.payers)) {
		payer := s.payers[account]
		if _, isAccount := s.payers[payer]; isAccount {
			continue // The payer has the same id as an account, so its transfers count as that account's.
		}
		// At most one of the two terms is not zero: the first if the payer is in credit, and the second if in debt.
		offset := max(0, min(final[payer], -final[account])) + min(0, max(final[payer], -final[account]))
		final[payer] -= offset
		soFar[payer] -= offset
		final[account] += offset
		soFar[account] += offset
	}
}

// ConfirmAll returns the edits that confirm every outstanding transfer, for a simulation in which nobody fails.
func ConfirmAll(m *market.Market) (edits []market.Edit) {
	columns := map[Direction]string{In: "received", Out: "sent"}
	for _, s := range Sessions(m) {
		// A party's transfers of one asset share a row, whatever their direction or depository.
		rows := map[partyAsset]map[string]string{}
		for _, t := range s.Transfers(false) {
			key := partyAsset{t.Party, t.Asset}
			row := rows[key]
			if row == nil {
				row = map[string]string{"due": s.Due.String(), "party": string(t.Party), "asset": string(t.Asset)}
				rows[key] = row
				edits = append(edits, market.Edit{Action: market.Deposit, Table: market.TableConfirmations, Row: row})
			}
			column := columns[t.Direction]
			earlier := decimal.RequireFromString(cmp.Or(row[column], "0"))
			row[column] = earlier.Add(t.Amount).String()
		}
	}
	return edits
}
