//go:build !amd64 || portable

package vector

const accelerated = false

// This build has no assembly. These variables only let vector.go compile, and are never called.
var (
	fillAVX2      func(x []float64, value float64)
	addScaledAVX2 func(sum, x []float64, k float64)
	cancelAVX2    func(a, b, cost []float64, rate *Row) (inA, inB Signs)
	largestAVX2   func(a, b []float64, tie float64, rows *[Width]int64)
	reachingAVX2  func(a []float64, floor *Row) (rows uint64)
	offsetAVX2    func(a, b, unitA, unitB, margin []float64, r *Ratio)
)
