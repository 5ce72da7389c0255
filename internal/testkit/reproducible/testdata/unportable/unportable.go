// Package unportable has arithmetic that the check of the instructions must find, and some that it must let pass.
package unportable

import "math"

// Fused is found, although its product and its sum are in two statements.
func Fused(x, y, z float64) float64 {
	product := x * y
	return product + z
}

// Exp has assembly on arm64.
func Exp(x float64) float64 { return math.Exp(x) }

// Erfc is written in Go, which is fused on arm64.
func Erfc(x float64) float64 { return math.Erfc(x) }

// Portable passes.
func Portable(x, y, z float64) float64 { return float64(x*y) + math.Sqrt(z) + math.Ldexp(x, 3) }
