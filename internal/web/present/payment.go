package present

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Payments writes what the members owe. An amount is late once it is unpaid past its deadline (art. 7.1.1 of 2013)
// or, where the clock is ignored, past its day.
func Payments(m *market.Market, now time.Time) []api.Payment {
	s := &m.Settings
	return each(m.Payments, func(p market.Payment) api.Payment {
		return api.Payment{
			Payment: p.ID, Member: p.Member, Agent: p.Agent, Due: api.Date(p.Due.String()),
			Deadline: s.Deadline(p.Due).UTC(),
			Amount:   Money(p.Amount), Unpaid: Money(p.Unpaid()),
			Late: p.Unpaid() > 0 && s.IsPast(p.Due, s.Deadline(p.Due), now),
		}
	})
}
