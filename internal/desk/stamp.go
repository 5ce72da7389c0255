package desk

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// stamp marks a patch with when its command was given: the time of each price, and what came after its deadline.
func stamp(p *market.Patch, before *market.Market, given time.Time) {
	s := &before.Settings
	for i := range p.Quotes {
		p.Quotes[i].Updated = given
	}
	paid := map[market.PaymentID]market.Money{}
	for _, was := range before.Payments {
		paid[was.ID] = was.Paid
	}
	for i := range p.Payments {
		if is := &p.Payments[i]; is.Paid < paid[is.ID] || s.IsPast(is.Due, s.Deadline(is.Due), given) {
			is.PaidLate = min(max(0, is.PaidLate+is.Paid-paid[is.ID]), is.Paid)
		}
	}
	type key struct {
		market.Date
		market.Party
		market.Symbol
	}
	confirmed := map[key]market.Confirmation{}
	for _, was := range before.Confirmations {
		confirmed[key{was.Due, was.Party, was.Asset}] = was
	}
	for i := range p.Confirmations {
		is := &p.Confirmations[i]
		if is.Received.GreaterThan(confirmed[key{is.Due, is.Party, is.Asset}].Received) &&
			s.IsPast(is.Due, s.Instant(market.DeliveryDeadline, is.Due), given) {
			is.Late = true
		}
	}
}
