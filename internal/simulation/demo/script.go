package demo

import (
	"math"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
)

// script gives the level of some underlyings at each step of the feed, where 1 is their price as the demo began.
type script func(step int) map[market.Symbol]float64

// changesAt returns the price changes that lead from the previous step to the given one.
func (s script) changesAt(step int) quoter.PriceChanges {
	changes := quoter.PriceChanges{}
	before := s(step - 1)
	for symbol, level := range s(step) {
		if level != before[symbol] {
			changes[symbol] = decimal.NewFromFloat(level / before[symbol])
		}
	}
	return changes
}

// calm is the usual script. It swings the dollar a little around its first price, so that the demo can run for ever.
func calm(step int) map[market.Symbol]float64 {
	const swing, period = 0.0008, 45
	return map[market.Symbol]float64{"TRM": 1 + swing*math.Sin(2*math.Pi*float64(step)/period)}
}

// ninthOfMarch has the price changes of 9 March 2020, in percent, from close to close.
var ninthOfMarch = map[market.Symbol]float64{
	"TRM": 6.1, "COLCAP": -10.5, "ECOPETROL": -20.1, "PFBCOLOM": -14.2,
	"GRUPOSURA": -12.5, "PFAVAL": -10.1, "ISA": -6.1, "NUTRESA": -3.6, "CELSIA": -3.4,
}

// The shock starts after shockWait steps, so that the viewer first sees a quiet market. It is spread over shockSteps.
const shockWait, shockSteps = 2, 5

// shock is the script that plays ninthOfMarch once, and then leaves the prices where they are.
func shock(step int) map[market.Symbol]float64 {
	done := float64(min(max(step-shockWait, 0), shockSteps)) / shockSteps
	levels := map[market.Symbol]float64{}
	for symbol, pct := range ninthOfMarch {
		levels[symbol] = 1 + done*pct/100
	}
	return levels
}
