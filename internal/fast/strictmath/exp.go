// Package strictmath has the functions that prices need and that package math computes differently on different
// processors, with assembly of its own or with fused multiply-adds. These give the same bits everywhere.
//
// They use only the operations that IEEE 754 defines exactly. Each product that is added to something is converted
// with float64, which the Go specification defines to round it and so keeps the compiler from fusing the two.
package strictmath

import (
	"math"
	"math/big"
)

// ln2High is the first 32 bits of ln 2, so that its product with a whole number below 2²¹ is exact.
const (
	ln2High = 0xb17217f7p-32
	ln2Low  = math.Ln2 - ln2High
)

const (
	mantissaBits = 52
	exponentBias = 1023

	// Exp divides each doubling into expSteps steps.
	expStepBits = 8
	expSteps    = 1 << expStepBits
)

// powersOfTwo holds 2^(i/expSteps), correctly rounded.
var powersOfTwo = func() (powers [expSteps]float64) {
	const precision = 128
	step := big.NewFloat(2).SetPrec(precision)
	for range expStepBits {
		step.Sqrt(step)
	}
	power := big.NewFloat(1).SetPrec(precision)
	for i := range powers {
		powers[i], _ = power.Float64()
		power.Mul(power, step)
	}
	return powers
}()

// Exp returns eˣ, to about one unit in the last place. Its special cases are those of math.Exp.
func Exp(x float64) float64 {
	const (
		alwaysNormal = 700 // up to here, in either direction, the result is far from the ends of a float64's range
		neverFinite  = 750
	)
	isExtreme := !(math.Abs(x) <= alwaysNormal)
	if isExtreme {
		switch {
		case math.IsNaN(x):
			return x
		case x > neverFinite:
			return math.Inf(1)
		case x < -neverFinite:
			return 0
		}
	}

	// With x = steps·ln 2/expSteps + r, eˣ is a power of two, an entry of the table and eʳ multiplied together.
	// A sum with rounder has no fraction, and has the nearest whole number in its low bits.
	const rounder = 3 << (mantissaBits - 1)
	rounded := float64(x*(expSteps/math.Ln2)) + rounder
	steps := int32(math.Float64bits(rounded))
	whole := rounded - rounder
	r := x - float64(whole*(ln2High/expSteps)) - float64(whole*(ln2Low/expSteps))

	// This is Taylor's series of eʳ − 1. As |r| < 0.0014, the next term is below 4·10⁻¹⁷.
	square := r * r
	growth := r + float64(square*(1.0/2+float64(r*(1.0/6))+float64(square*(1.0/24))))
	power := powersOfTwo[steps&(expSteps-1)]
	mantissa := power + float64(power*growth)

	exponent := int(steps >> expStepBits)
	if isExtreme {
		return math.Ldexp(mantissa, exponent)
	}
	return float64(mantissa * math.Float64frombits(uint64(exponent+exponentBias)<<mantissaBits))
}
