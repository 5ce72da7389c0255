package margin

import "github.com/riskgate/riskgate/internal/fast/vector"

// CallScenarios is the number of shifted price sets that the LMC looks at (art. 1.6.5.5).
const CallScenarios = 22

// Every figure is computed for several scenarios at once, in an array with these indexes:
//
//	0         the last prices, which for repos is also RI 3
//	1..22     the LMC's shifted prices, from the largest fall to the largest rise
//	23..27    repos only: RI 1, 2, 4, 5 and 6, at the last prices
//
// The first 23 differ only in their prices, and are called price sets.
const (
	priceSets     = 1 + CallScenarios
	scenarioCount = priceSets + len(riScenarios)
)

// byScenario has one number for each scenario.
type byScenario [scenarioCount]float64

// Scenario numbers a price set as the LMC's rule does: from -11, the largest fall, to 11, the largest rise. Scenario 0
// is the last prices.
type Scenario int

// MaxScenario moves every price by its whole call fluctuation.
const MaxScenario Scenario = CallScenarios / 2

// ScenarioAt returns the scenario at an index of Figures.CallRisk.
func ScenarioAt(index int) Scenario {
	if s := Scenario(index) - MaxScenario; s < 0 {
		return s
	}
	return Scenario(index) - MaxScenario + 1
}

// Index is the reverse of ScenarioAt, for a scenario other than 0.
func (s Scenario) Index() int {
	if s < 0 {
		return int(s + MaxScenario)
	}
	return int(s+MaxScenario) - 1
}

// priceSet returns the scenario's index in a byScenario.
func (s Scenario) priceSet() int {
	if s == 0 {
		return 0
	}
	return 1 + s.Index()
}

// callSteps is the share of its call fluctuation by which each scenario changes a price, from -1 to 1.
var callSteps = func() (steps byScenario) {
	for index := range CallScenarios {
		steps[1+index] = float64(ScenarioAt(index)) / float64(MaxScenario)
	}
	return steps
}()

// priceScales returns the factor that each scenario applies to a group's prices.
func priceScales(callFluctuation float64) (scales byScenario) {
	vector.Fill(scales[:], 1)
	vector.AddScaled(scales[:], callSteps[:], callFluctuation)
	return scales
}
