package strictmath

import "math"

// Erfc is computed from the scaled function y(x) = exp(x²)·erfc(x), which is smooth and falls only as 1/x.
// It is kept as a Taylor series about each of a row of evenly spaced nodes.
const (
	nodesPerUnit = 8
	erfcTerms    = 12
	// erfcVanishes is where erfc has become too small for a float64.
	erfcVanishes = 28
)

var scaledErfcSeries = func() (all [erfcVanishes*nodesPerUnit + 1][erfcTerms]float64) {
	for node := range all {
		// Each coefficient follows from the two before it, since y′ = 2xy − 2/√π.
		x := float64(float64(node) / nodesPerUnit)
		a := &all[node]
		a[0] = scaledErfc(x)
		a[1] = float64(2*x*a[0]) - 2/math.SqrtPi
		for n := 2; n < erfcTerms; n++ {
			a[n] = 2 * (float64(x*a[n-1]) + a[n-2]) / float64(n)
		}
	}
	return all
}()

// scaledErfc evaluates Laplace's continued fraction, √π·y(x) = 1/(x + ½/(x + 1/(x + 1½/(x + …)))).
// The nearer x is to zero, the more terms it takes.
func scaledErfc(x float64) float64 {
	if x == 0 {
		return 1
	}
	denominator := x
	for n := 20 + int(300/(x*x)); n > 0; n-- {
		denominator = x + float64(n)/(2*denominator)
	}
	return 1 / math.SqrtPi / denominator
}

// Erfc returns the complementary error function of x, to within 10⁻¹⁵. In the upper tail it is also right to
// about 13 significant digits. Its special cases are those of math.Erfc.
func Erfc(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	var tail float64
	if size := math.Abs(x); size < erfcVanishes {
		node := int(float64(size*nodesPerUnit) + 0.5)
		h := size - float64(float64(node)/nodesPerUnit)
		a := &scaledErfcSeries[node]

		// The even and the odd terms are summed apart, which the processor can do side by side.
		var even, odd float64
		for n := erfcTerms - 2; n >= 0; n -= 2 {
			even = float64(even*(h*h)) + a[n]
			odd = float64(odd*(h*h)) + a[n+1]
		}
		tail = float64(Exp(-size*size) * (even + float64(odd*h)))
	}
	if x < 0 {
		return 2 - tail
	}
	return tail
}
