// Package margin works out what one account's positions require: position margin, intraday
// risk, and the risk of a margin call in each of the LMC's scenarios.
//
// The work has three stages, so that a trade repeats as little of it as possible:
//
//   - NewPrices does all that depends on prices alone, such as valuing options in every scenario.
//   - Calculator.Group reduces an account's positions in one compensation group to GroupFigures.
//   - Calculator.Account offsets an account's groups against each other and rounds to the centavo.
//
// Arithmetic is in float64 pesos, always from exact positions and in their fixed order.
// Nothing is carried from one call to the next, so a result never depends on earlier trades. Nor does it depend on
// the processor: a product that is added is converted with float64, which keeps the compiler from fusing the two.
package margin

import (
	"math"

	"github.com/riskgate/riskgate/internal/fast/vector"
	"github.com/riskgate/riskgate/internal/market"
)

// CallScenarios is the number of shifted price sets that the LMC looks at (art. 1.6.5.5).
const CallScenarios = 22

// A margin is worked out in several variants side by side, one in each lane:
//
//	0         the last prices, which for repos is also RI 3
//	1..22     the LMC's price sets, from the largest fall to the largest rise
//	23..27    repos only: RI 1, 2, 4, 5 and 6, at the last prices
const (
	priceSets = 1 + CallScenarios
	laneCount = priceSets + len(riScenarios)
)

type lanes [laneCount]float64

// callSteps is how much of its call fluctuation each lane moves a price by, from -1 to 1.
var callSteps = func() (steps lanes) {
	for index := range CallScenarios {
		steps[1+index] = float64(ScenarioAt(index)) / float64(MaxScenario)
	}
	return steps
}()

// priceScales returns the factor that each lane applies to a group's prices.
func priceScales(callFluctuation float64) (scales lanes) {
	vector.Fill(scales[:], 1)
	vector.AddScaled(scales[:], callSteps[:], callFluctuation)
	return scales
}

// roundHalfUp rounds x, which is not negative, to a whole number. A value that is exactly
// a half in decimals may fall just short of it in binary, hence the slack.
func roundHalfUp(x float64) float64 {
	const slack, relativeSlack = 1e-6, 2e-15
	allowed := slack + float64(x*relativeSlack)
	if allowed > 0.01 {
		allowed = 0.01
	}
	return math.Floor(float64(x) + 0.5 + allowed) // x may be a caller's product
}

// maxAmount is COP 10¹⁴. Up to there a float64 resolves a few centavos, so the figures are right to the peso.
const maxAmount = 1e14 * market.Peso

// centavos rounds an amount in pesos. One that is too large, or no number at all, gives maxAmount.
func centavos(pesos float64) market.Money {
	if pesos <= 0 {
		return 0
	}
	if amount := roundHalfUp(pesos * float64(market.Peso)); amount < float64(maxAmount) {
		return market.Money(amount)
	}
	return maxAmount
}
