package margin

import (
	"math"

	"github.com/riskgate/riskgate/internal/market"
)

// roundHalfUp rounds x, which is not negative, to a whole number. A value that is exactly
// a half in decimals may fall just short of it in binary, hence the slack.
func roundHalfUp(x float64) float64 {
	const slack, relativeSlack = 1e-6, 2e-15
	allowed := slack + float64(x*relativeSlack)
	if allowed > 0.01 {
		allowed = 0.01
	}
	return math.Floor(float64(x) + 0.5 + allowed) // The conversion keeps a caller's product from being fused.
}

// maxAmount is COP 10¹⁴. Up to there a float64 resolves a few centavos, so the figures are right to the peso.
const maxAmount = 1e14 * market.Peso

// centavos rounds an amount in pesos to the centavo. A negative amount gives 0. NaN, or an amount that is too large,
// gives maxAmount.
func centavos(pesos float64) market.Money {
	if pesos <= 0 {
		return 0
	}
	if amount := roundHalfUp(pesos * float64(market.Peso)); amount < float64(maxAmount) {
		return market.Money(amount)
	}
	return maxAmount
}

// signedCentavos rounds an amount of either sign, half away from zero.
func signedCentavos(pesos float64) market.Money { return centavos(pesos) - centavos(-pesos) }
