//go:build !portable

package vector

import "golang.org/x/sys/cpu"

// accelerated says whether the functions below, which are in avx2_amd64.s, can run on this processor.
var accelerated = cpu.X86.HasAVX2

//go:noescape
func fillAVX2(x []float64, value float64)

//go:noescape
func addScaledAVX2(sum, x []float64, k float64)

//go:noescape
func cancelAVX2(a, b, cost []float64, rate *Row) (inA, inB Signs)

//go:noescape
func largestAVX2(a, b []float64, tie float64, rows *[Width]int64)

//go:noescape
func reachingAVX2(a []float64, floor *Row) (rows uint64)

//go:noescape
func offsetAVX2(a, b, unitA, unitB, margin []float64, r *Ratio)
