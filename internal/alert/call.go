package alert

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// maxMultiple bounds the margin calls of one group, which gets a new one at each multiple of its call fluctuation.
const maxMultiple = 10

// ForPrices returns a cause for each group in which a price is further from its close than the call fluctuation
// (art. 1.6.5.5). limits must have been read at m's prices, as they give what each member owes.
func ForPrices(m *market.Market, limits []Limit) (causes []Cause) {
	changes := largestChanges(m)
	for _, g := range m.GroupsInForce() {
		change := changes[g.ID]
		step := g.CallFluctuationPct
		if !step.IsPositive() || !change.exceeds(step) {
			continue
		}
		// Each multiple that the price has passed is a cause, so that the call raised there does not clear. Only the
		// furthest raises an alert.
		for n := int64(1); n <= maxMultiple && change.exceeds(step.Mul(decimal.NewFromInt(n))); n++ {
			causes = append(causes, Cause{Key: fmt.Sprintf("call %q %d", g.ID, n*int64(change.pct.Sign()))})
		}
		call := &Call{
			Group: g.ID, Symbol: change.Symbol, Close: change.Close.Decimal(), Last: change.Last.Decimal(),
			ChangePct: Fixed{change.pct}, CallFluctuationPct: step, Due: amountsDue(limits),
		}
		text := fmt.Sprintf("%s has moved %s%%, past the call fluctuation of group %s, %s%%",
			call.Symbol, call.ChangePct, g.ID, step)
		causes[len(causes)-1].Alert = &Alert{Kind: MarginCall, Text: text, Call: call}
	}
	return causes
}

// priceChange is how far a quote's last price is from its close.
type priceChange struct {
	*market.Quote
	pct decimal.Decimal
}

// exceeds reports whether the price has changed by more than a percentage, up or down.
func (c priceChange) exceeds(pct decimal.Decimal) bool { return c.pct.Abs().GreaterThan(pct) }

// largestChanges returns the largest change in each group, among its underlying and its contracts. It leaves options
// out, because their prices follow from the underlying's and change far more.
func largestChanges(m *market.Market) map[market.GroupID]priceChange {
	groups := map[market.Symbol][]market.GroupID{}
	for _, g := range m.Groups {
		groups[g.Underlying] = append(groups[g.Underlying], g.ID)
	}
	contracts := map[market.Symbol]*market.Contract{}
	for i := range m.Contracts {
		if c := &m.Contracts[i]; !c.Kind.IsOption() {
			groups[c.Symbol] = append(groups[c.Symbol], c.Group)
			contracts[c.Symbol] = c
		}
	}

	largest := map[market.GroupID]priceChange{}
	underlying := new(market.Contract) // An underlying has no contract. The zero Contract's PriceOf returns the quote.
	for i := range m.Quotes {
		q := &m.Quotes[i]
		if q.Last == nil || len(groups[q.Symbol]) == 0 {
			continue
		}
		contract := cmp.Or(contracts[q.Symbol], underlying)
		previous := contract.PriceOf(q.Close.Decimal())
		if !previous.IsPositive() {
			continue
		}
		last := contract.PriceOf(q.Last.Decimal())
		change := priceChange{q, last.Sub(previous).Shift(2).Div(previous)}
		for _, g := range groups[q.Symbol] {
			if change.exceeds(largest[g].pct.Abs()) {
				largest[g] = change
			}
		}
	}
	return largest
}

// amountsDue returns each member's use of its LRI, the largest first. That use is the margin at the new prices plus
// the day's losses, less collateral, account by account.
func amountsDue(limits []Limit) []Due {
	all := []Due{} // not nil, so that the JSON has [] and not null
	for _, l := range limits {
		if l.Limit == market.LRI && l.Used.IsPositive() {
			all = append(all, Due{l.Member, l.Used})
		}
	}
	slices.SortFunc(all, func(a, b Due) int {
		return cmp.Or(b.Amount.Cmp(a.Amount.Decimal), cmp.Compare(a.Member, b.Member))
	})
	return all
}
