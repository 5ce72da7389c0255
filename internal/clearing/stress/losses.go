package stress

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// direction says which way a shock takes a price.
type direction int

const (
	up direction = iota
	down
)

// priceShocks has the four combinations of a direction for the prices that follow the TRM and a direction for all
// other prices (art. 2.5.1.6).
var priceShocks = [4]struct{ trm, others direction }{{up, up}, {down, down}, {down, up}, {up, down}}

// volatilityShocks counts the cases that go with each price shock: the volatility unchanged, down and up.
const volatilityShocks = 3

// lossDecimals is the precision of one contract's loss. It keeps the loss of 10^9 contracts right to the centavo.
const lossDecimals = 12

// losses is what some positions whose prices are shocked together would lose, in pesos.
type losses struct {
	linear  decimal.Decimal // of all but options, if prices rise; if they fall, this is the gain
	options *optionLosses   // nil if there are no options
}

// optionLosses has a loss for each direction and volatility shock.
type optionLosses [2][volatilityShocks]decimal.Decimal

// add adds a position, given the losses of one long contract.
func (l *losses) add(unit *losses, quantity market.Quantity) {
	if unit.options == nil {
		l.linear = l.linear.Add(unit.linear.Mul(quantity.Decimal()))
		return
	}
	if l.options == nil {
		l.options = new(optionLosses)
	}
	for d := range unit.options {
		for v, loss := range unit.options[d] {
			l.options[d][v] = l.options[d][v].Add(loss.Mul(quantity.Decimal()))
		}
	}
}

// addTo returns sum plus the loss under one direction and volatility shock.
func (l *losses) addTo(sum decimal.Decimal, d direction, volatility int) decimal.Decimal {
	if l.options != nil {
		sum = sum.Add(l.options[d][volatility])
	}
	switch {
	case l.linear.IsZero():
		return sum
	case d == up:
		return sum.Add(l.linear)
	}
	return sum.Sub(l.linear)
}

// segmentLosses is an account's losses in one segment, apart for the prices that follow the TRM and for the others.
type segmentLosses struct {
	segment     int // an index into market.AllSegments
	trm, others losses
}

// beyond returns the loss in each scenario less the amount that covers it, rounded to the centavo.
func (l *segmentLosses) beyond(cover market.Money) (risks Risks) {
	start := cover.Decimal().Neg().Round(lossDecimals) // Decimals of the same scale add several times faster.
	hasOptions := l.trm.options != nil || l.others.options != nil
	for s := range risks {
		shock := priceShocks[s/volatilityShocks]
		volatility := s % volatilityShocks
		if volatility > 0 && !hasOptions {
			risks[s] = risks[s-1]
			continue
		}
		sum := l.trm.addTo(start, shock.trm, volatility)
		risks[s] = l.others.addTo(sum, shock.others, volatility).Round(2)
	}
	return risks
}
