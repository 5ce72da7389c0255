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

// payer is a clearing member, and the agent through which some of its accounts are paid, if any.
type payer struct {
	member market.MemberID
	agent  market.AgentID
}

// net rounds the accounts' flows, and nets them into the payments of the next business day.
func (c *closing) net(amounts []flows) error {
	gross := decimal.Zero
	var rounded [conceptCount][]market.Money
	for concept := range conceptCount {
		column := make([]decimal.Decimal, len(amounts))
		for no := range amounts {
			if column[no] = amounts[no][concept]; column[no].IsZero() {
				continue
			} else if gross = gross.Add(column[no].Abs()); gross.GreaterThan(maxPesos) {
				return fmt.Errorf("the settlement passes COP 10^15 at account %s; check the prices",
					c.market.Accounts[no].ID)
			}
		}
		rounded[concept] = apportion(column)
	}

	nets := map[payer]market.Money{}
	for no, place := range c.places {
		for _, concept := range [...]concept{expiry, premium, variation, failedDelivery, penalty, housePenalty} {
			if amount := rounded[concept][no]; amount != 0 {
				push(&c.reports.Settlement, settlementRow{place.Account, concept, amount})
				nets[payer{place.Clearing, place.Agent}] += amount
			}
		}
	}
	c.callPayments(nets)
	return nil
}

// apportion rounds amounts to the centavo so that their sum is kept, and the clearing house neither gains nor
// loses by rounding. Each is rounded down, and the centavos left over go to those that lost most by it.
func apportion(amounts []decimal.Decimal) []market.Money {
	rounded, lost, order := make([]market.Money, len(amounts)), make([]decimal.Decimal, len(amounts)), []int(nil)
	left := decimal.Zero
	for i, amount := range amounts {
		if amount.IsZero() {
			continue
		}
		centavos := amount.Shift(2)
		rounded[i], lost[i] = market.Money(centavos.Floor().IntPart()), centavos.Sub(centavos.Floor())
		if !lost[i].IsZero() {
			left, order = left.Add(lost[i]), append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return lost[b].Cmp(lost[a]) })
	for _, i := range order[:left.Round(0).IntPart()] {
		rounded[i]++
	}
	return rounded
}

// callPayments keeps what is still unpaid from earlier days, and adds what the members owe from this one.
func (c *closing) callPayments(nets map[payer]market.Money) {
	c.open.Payments = slices.DeleteFunc(c.open.Payments, func(p market.Payment) bool { return p.Unpaid() == 0 })
	byPayer, count := map[string]market.Money{}, 0
	for _, p := range slices.SortedFunc(maps.Keys(nets), func(a, b payer) int {
		return cmp.Or(cmp.Compare(a.member, b.member), cmp.Compare(a.agent, b.agent))
	}) {
		var id market.PaymentID
		for nets[p] < 0 && (id == "" || slices.ContainsFunc(c.open.Payments, func(other market.Payment) bool {
			return other.ID == id
		})) {
			count++
			id = market.PaymentID(fmt.Sprintf("%s-%03d", c.today, count))
		}
		if id != "" {
			c.open.Payments = append(c.open.Payments, market.Payment{
				ID: id, Member: p.member, Agent: p.agent, Due: c.next, Amount: -nets[p],
			})
		}
		push(&c.reports.Payments, paymentRow{p.member, p.agent, nets[p], c.next, id})
		byPayer[cmp.Or(string(p.agent), string(p.member))] += nets[p]
	}
	for _, name := range slices.Sorted(maps.Keys(byPayer)) {
		push(&c.reports.Payers, payerRow{name, byPayer[name]})
	}
}
