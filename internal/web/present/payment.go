package present

import (
	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Payments writes what the members owe.
func Payments(all []alert.Payment) api.Payments { return api.Payments{Payments: each(all, payment)} }

func payment(p alert.Payment) api.Payment {
	return api.Payment{
		Payment: p.ID, Member: p.Member, Agent: p.Agent, Due: date(p.Due), Deadline: p.Deadline,
		Amount: number(p.Amount), Unpaid: number(p.Unpaid), Late: p.Late,
	}
}
