package dayend

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// maxPesos keeps every sum of a close within market.Money.
var maxPesos = decimal.New(1, 15)

// paymentKey identifies one net payment: a clearing member, and the payment agent that it goes through, if any.
type paymentKey struct {
	member market.MemberID
	agent  market.AgentID
}

// net rounds the accounts' flows, reports them, and nets them into the payments of the next business day.
func (c *closer) net(amounts []flows) error {
	var gross decimal.Decimal
	var rounded [conceptCount][]market.Money
	for k := range conceptCount {
		exact := make([]decimal.Decimal, len(amounts))
		for no := range amounts {
			amount := amounts[no][k]
			if amount.IsZero() {
				continue
			}
			exact[no] = amount
			gross = gross.Add(amount.Abs())
			if gross.GreaterThan(maxPesos) {
				return fmt.Errorf("the settlement passes COP 10^15 at account %s; check the prices",
					c.places[no].Account)
			}
		}
		rounded[k] = roundKeepingSum(exact)
	}

	nets := map[paymentKey]market.Money{}
	for no, place := range c.places {
		for k := range conceptCount {
			if amount := rounded[k][no]; amount != 0 {
				addRow(&c.reports.Settlement, settlementRow{place.Account, k, amount})
				nets[paymentKey{place.Clearing, place.Agent}] += amount
			}
		}
	}
	c.callPayments(nets)
	return nil
}

// roundKeepingSum rounds amounts to the centavo without changing their sum, so that the clearing house neither gains
// nor loses by rounding. Each is rounded down, and the centavos left over go to the amounts with the largest
// remainders.
func roundKeepingSum(amounts []decimal.Decimal) []market.Money {
	rounded := make([]market.Money, len(amounts))
	remainders := make([]decimal.Decimal, len(amounts))
	var leftOver decimal.Decimal
	var order []int
	for i, amount := range amounts {
		if amount.IsZero() {
			continue
		}
		centavos := amount.Shift(2)
		whole := centavos.Floor()
		rounded[i] = market.Money(whole.IntPart())
		remainders[i] = centavos.Sub(whole)
		if !remainders[i].IsZero() {
			leftOver = leftOver.Add(remainders[i])
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return remainders[b].Cmp(remainders[a]) })
	for _, i := range order[:leftOver.Round(0).IntPart()] {
		rounded[i]++
	}
	return rounded
}

// callPayments reports the nets, and gives the next day's market a payment for each net debit. Earlier payments stay in
// that market until they are paid.
func (c *closer) callPayments(nets map[paymentKey]market.Money) {
	m := c.nextMarket
	m.Payments = slices.DeleteFunc(m.Payments, func(p market.Payment) bool { return p.Unpaid() == 0 })
	taken := map[market.PaymentID]bool{"": true} // A new payment starts with the blank id, so that counts as taken.
	for _, p := range m.Payments {
		taken[p.ID] = true
	}

	keys := slices.SortedFunc(maps.Keys(nets), func(a, b paymentKey) int {
		return cmp.Or(cmp.Compare(a.member, b.member), cmp.Compare(a.agent, b.agent))
	})
	serial := 0
	byPayer := map[string]market.Money{}
	for _, key := range keys {
		net := nets[key]
		row := paymentRow{Member: key.member, PaymentAgent: key.agent, Amount: net, Due: c.nextDay}
		if net < 0 {
			for taken[row.Payment] {
				serial++
				row.Payment = market.PaymentID(fmt.Sprintf("%s-%03d", c.today, serial))
			}
			addRow(&m.Payments, market.Payment{
				ID: row.Payment, Member: key.member, Agent: key.agent, Due: c.nextDay, Amount: -net,
			})
		}
		addRow(&c.reports.Payments, row)
		byPayer[cmp.Or(string(key.agent), string(key.member))] += net
	}
	for _, payer := range slices.Sorted(maps.Keys(byPayer)) {
		addRow(&c.reports.Payers, payerRow{payer, byPayer[payer]})
	}
}
