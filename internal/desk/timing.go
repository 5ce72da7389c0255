package desk

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// recordTiming writes into a patch what follows from the time at which its command was received: when each price was
// updated, and which payments and deliveries came after their deadline. before is the market that the patch changes.
func recordTiming(p *market.Patch, before *market.Market, received time.Time) {
	settings := &before.Settings
	for i := range p.Quotes {
		p.Quotes[i].Updated = received
	}

	paidBefore := map[market.PaymentID]market.Money{}
	for _, payment := range before.Payments {
		paidBefore[payment.ID] = payment.Paid
	}
	for i := range p.Payments {
		payment := &p.Payments[i]
		// A payment after the deadline adds to the late part. A reversal, at any time, comes off the late part first.
		added := payment.Paid - paidBefore[payment.ID]
		if added < 0 || settings.IsPast(payment.Due, settings.Deadline(payment.Due), received) {
			payment.PaidLate = min(max(0, payment.PaidLate+added), payment.Paid)
		}
	}

	type key struct {
		market.Date
		market.Party
		market.Symbol
	}
	confirmedBefore := map[key]market.Confirmation{}
	for _, c := range before.Confirmations {
		confirmedBefore[key{c.Due, c.Party, c.Asset}] = c
	}
	for i := range p.Confirmations {
		c := &p.Confirmations[i]
		deliversMore := c.Received.GreaterThan(confirmedBefore[key{c.Due, c.Party, c.Asset}].Received)
		if deliversMore && settings.IsPast(c.Due, settings.TimeOn(market.DeliveryDeadline, c.Due), received) {
			c.Late = true
		}
	}
}
