package demo

import (
	"math"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
)

// script gives the level of some underlyings at each step of the feed, where 1 is their price as the demo began.
type script func(step int) map[market.Symbol]float64

// moves leads from the step before to this one.
func (s script) moves(step int) quoter.PriceChanges {
	moves, before := quoter.PriceChanges{}, s(step-1)
	for symbol, level := range s(step) {
		if level != before[symbol] {
			moves[symbol] = decimal.NewFromFloat(level / before[symbol])
		}
	}
	return moves
}

// calm swings the dollar a little, and brings it back, so that the demo can run for ever.
func calm(step int) map[market.Symbol]float64 {
	const swing, period = 0.0008, 45
	return map[market.Symbol]float64{"TRM": 1 + swing*math.Sin(2*math.Pi*float64(step)/period)}
}

// ninthOfMarch has the moves of 9 March 2020, in percent, from close to close.
var ninthOfMarch = map[market.Symbol]float64{
	"TRM": 6.1, "COLCAP": -10.5, "ECOPETROL": -20.1, "PFBCOLOM": -14.2,
	"GRUPOSURA": -12.5, "PFAVAL": -10.1, "ISA": -6.1, "NUTRESA": -3.6, "CELSIA": -3.4,
}

// The shock waits for some steps, so that there is a before to see, and then takes some more.
const shockWait, shockSteps = 2, 5

// shock plays ninthOfMarch once, and then holds.
func shock(step int) map[market.Symbol]float64 {
	done := float64(min(max(step-shockWait, 0), shockSteps)) / shockSteps
	levels := map[market.Symbol]float64{}
	for symbol, pct := range ninthOfMarch {
		levels[symbol] = 1 + done*pct/100
	}
	return levels
}
