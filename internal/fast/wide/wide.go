// Package wide is a signed 128-bit integer, for sums that must be exact and must not wrap.
//
// It exists because math/big allocates, and the check of a trade may not.
package wide

import (
	"cmp"
	"math/big"
	"math/bits"
)

// Int is a two's complement 128-bit integer. The zero value is 0, and == compares values.
type Int struct{ hi, lo uint64 }

// From widens n.
func From[T ~int64](n T) Int { return Int{hi: uint64(n >> 63), lo: uint64(n)} }

// FromWords is the inverse of Words.
func FromWords(hi, lo int64) Int { return Int{uint64(hi), uint64(lo)} }

// FromBig is the inverse of Big, for a number that fits.
func FromBig(n *big.Int) Int {
	hi := new(big.Int).Rsh(n, 64)
	return Int{uint64(hi.Int64()), new(big.Int).Sub(n, new(big.Int).Lsh(hi, 64)).Uint64()}
}

// Words returns the upper and the lower 64 bits, for storing.
func (x Int) Words() (hi, lo int64) { return int64(x.hi), int64(x.lo) }

// Product returns a·b, which always fits.
func Product[A, B ~int64](a A, b B) Int {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	// The unsigned product takes a negative factor as 2⁶⁴ too large.
	if a < 0 {
		hi -= uint64(b)
	}
	if b < 0 {
		hi -= uint64(a)
	}
	return Int{hi, lo}
}

// Add returns x + y.
func (x Int) Add(y Int) Int {
	lo, carry := bits.Add64(x.lo, y.lo, 0)
	return Int{x.hi + y.hi + carry, lo}
}

// Sub returns x - y.
func (x Int) Sub(y Int) Int {
	lo, borrow := bits.Sub64(x.lo, y.lo, 0)
	return Int{x.hi - y.hi - borrow, lo}
}

// Compare returns -1, 0 or +1 as x is below, equal to or above y.
func (x Int) Compare(y Int) int {
	if x.hi != y.hi {
		return cmp.Compare(int64(x.hi), int64(y.hi))
	}
	return cmp.Compare(x.lo, y.lo)
}

// IsZero reports whether x is 0.
func (x Int) IsZero() bool { return x == Int{} }

// Above reports whether x > y.
func (x Int) Above(y Int) bool {
	return int64(x.hi) > int64(y.hi) || x.hi == y.hi && x.lo > y.lo
}

// Float returns x to within two roundings of a float64.
func (x Int) Float() float64 {
	if int64(x.hi) < 0 {
		x = Int{}.Sub(x)
		return -(float64(float64(x.hi)*0x1p64) + float64(x.lo))
	}
	return float64(float64(x.hi)*0x1p64) + float64(x.lo)
}

// Big returns x exactly.
func (x Int) Big() *big.Int {
	if x == From(int64(x.lo)) {
		return big.NewInt(int64(x.lo))
	}
	n := big.NewInt(int64(x.hi))
	return n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(x.lo))
}
