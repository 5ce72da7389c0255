package settlement

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Failure is the cash settlement of the units that a pair's seller has failed to deliver (art. 5.3.26 of 2013). The
// seller pays all three amounts.
type Failure struct {
	*PairStatus
	// Difference is the rise in the value of those units. It and Penalty go to the buyer, and HousePenalty goes to the
	// clearing house (art. 2.7.2.9).
	Difference, Penalty, HousePenalty decimal.Decimal
}

// Failures returns the settlement of each pair whose seller has been declared failed. The part of the penalty that is
// set in minimum wages is due only once between the same seller and buyer.
func (s *Session) Failures(settings *market.Settings) (failures []Failure) {
	wagesCharged := map[[2]market.AccountID]bool{}
	for _, p := range s.Pairs {
		if p.FailedPrice == 0 {
			continue
		}
		undelivered := (p.Cash - p.earned()).Decimal()
		penalty := undelivered.Mul(settings.Figure(market.FailureBuyerPct)).Shift(-2)
		if sides := [2]market.AccountID{p.Seller, p.Buyer}; !wagesCharged[sides] {
			wagesCharged[sides] = true
			penalty = penalty.Add(settings.Figure(market.FailureWages).Mul(settings.Figure(market.MinimumWage)))
		}
		f := Failure{
			PairStatus:   p,
			Penalty:      penalty.Round(2),
			HousePenalty: undelivered.Mul(settings.Figure(market.FailureHousePct)).Shift(-2).Round(2),
		}
		if p.FailedPrice > p.Price && p.Price > 0 {
			f.Difference = undelivered.Mul((p.FailedPrice - p.Price).Decimal()).DivRound(p.Price.Decimal(), 2)
		}
		failures = append(failures, f)
	}
	return failures
}
