package strictmath

import "math"

// Log returns the natural logarithm of x, to about one unit in the last place. Its special cases are those of math.Log.
func Log(x float64) float64 {
	const smallestNormal = 0x1p-1022
	switch {
	case x >= smallestNormal && x <= math.MaxFloat64:
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	case x < smallestNormal:
		return Log(x*0x1p64) - 64*math.Ln2
	default:
		return x
	}

	// Split x into 2^exponent · m, with m between √½ and √2.
	bits := math.Float64bits(x)
	exponent := int64(bits-math.Float64bits(math.Sqrt2/2)) >> mantissaBits
	m := math.Float64frombits(bits - uint64(exponent)<<mantissaBits)

	// With s = (m−1)/(m+1), ln m = 2s + s·(2s²/3 + 2s⁴/5 + …). As s² < 0.03, ten terms are enough.
	// They are summed in pairs, which the processor can work on side by side.
	excess := m - 1
	s := excess / (m + 1)
	s2 := s * s
	s4 := s2 * s2
	s8 := s4 * s4
	first := 2.0/3 + float64(s2*(2.0/5)) + float64(s4*(2.0/7+float64(s2*(2.0/9))))
	second := 2.0/11 + float64(s2*(2.0/13)) + float64(s4*(2.0/15+float64(s2*(2.0/17))))
	third := 2.0/19 + float64(s2*(2.0/21))
	series := float64(s2 * (first + float64(s8*(second+float64(s8*third)))))

	// 2s equals excess − s·excess. In that form the largest term is exact, and the rounding of s hardly matters.
	correction := float64(s*(excess-series)) - float64(float64(exponent)*ln2Low)
	return float64(float64(exponent)*ln2High) + (excess - correction)
}
