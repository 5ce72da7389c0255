// Package vector has the few loops in which a margin spends its time.
//
// Each is written in Go here, and again for AVX2. Both round after every operation, with no fused
// multiply-add, so every machine gets the same figures. The build tag portable leaves the AVX2 out.
//
// The slices of one call have the same length, which is a multiple of four and not zero. The assembly checks no
// bounds, so each function first reslices its arguments to that length, which panics if one is too short.
package vector

import "math"

// Width is the length of a Row.
const Width = 24

// Row is one line of a table. A table is its rows end to end, in a []float64.
type Row = [Width]float64

// Signs says which signs occur among some numbers.
type Signs uint8

// Positive and Negative are the bits of Signs. Zero has neither.
const (
	Positive Signs = 1 << iota
	Negative
)

// SignOf returns the sign of one number.
func SignOf(x float64) Signs {
	switch {
	case x > 0:
		return Positive
	case x < 0:
		return Negative
	}
	return 0
}

// Opposes reports whether a number with one of these signs could be opposite to one with the others.
func (s Signs) Opposes(other Signs) bool {
	return s&Positive != 0 && other&Negative != 0 || s&Negative != 0 && other&Positive != 0
}

// Fill sets every element of x to value.
func Fill(x []float64, value float64) {
	if accelerated {
		fillAVX2(x, value)
		return
	}
	for i := range x {
		x[i] = value
	}
}

// AddScaled adds k·x to sum.
func AddScaled(sum, x []float64, k float64) {
	x = x[:len(sum)]
	if accelerated {
		addScaledAVX2(sum, x, k)
		return
	}
	for i := range sum {
		sum[i] += float64(k * x[i])
	}
}

// Cancel nets two tables cell by cell: where the signs differ, the smaller size is taken off both cells.
// It adds to cost the amount cancelled times the cell's rate, and returns the signs that are left in each table.
func Cancel(a, b, cost []float64, rate *Row) (inA, inB Signs) {
	b, cost = b[:len(a)], cost[:len(a)]
	if accelerated {
		return cancelAVX2(a, b, cost, rate)
	}
	for row := 0; row < len(a); row += Width {
		a, b, cost := (*Row)(a[row:]), (*Row)(b[row:]), (*Row)(cost[row:])
		for i := range Width {
			if SignOf(a[i]).Opposes(SignOf(b[i])) {
				netted := a[i]
				if math.Abs(b[i]) < math.Abs(netted) {
					netted = -b[i]
				}
				a[i] -= netted
				b[i] += netted
				cost[i] += float64(math.Abs(netted) * rate[i])
			}
			inA |= SignOf(a[i])
			inB |= SignOf(b[i])
		}
	}
	return inA, inB
}

// Largest finds, for each place in a row, the row in which the sum of two tables is largest. A later
// row has to be larger by more than tie.
func Largest(a, b []float64, tie float64, rows *[Width]int64) {
	b = b[:len(a)]
	if accelerated {
		largestAVX2(a, b, tie, rows)
		return
	}
	for i := range Width {
		toBeat := math.Inf(-1)
		rows[i] = 0
		for cell := i; cell < len(a); cell += Width {
			if sum := a[cell] + b[cell]; sum > toBeat {
				toBeat = sum + tie
				rows[i] = int64(cell / Width)
			}
		}
	}
}

// Reaching returns the set of a table's rows in which some cell is at or above floor's cell in the same place. Bit i
// stands for row i, so the table may have at most 64 rows.
func Reaching(a []float64, floor *Row) (rows uint64) {
	if accelerated {
		return reachingAVX2(a, floor)
	}
	for cell, x := range a {
		if x >= floor[cell%Width] {
			rows |= 1 << (cell / Width)
		}
	}
	return rows
}

// Ratio says that A units of one side offset B units of the other, and earn the share Credit of their value. The
// assembly relies on the order of the fields.
type Ratio struct{ A, B, Credit float64 }

// Offset nets a against b in the ratio r wherever their signs differ, and subtracts the credit earned from margin.
// unitA and unitB are the value of one unit of a and of b.
func Offset(a, b, unitA, unitB, margin []float64, r *Ratio) {
	b, unitA, unitB, margin = b[:len(a)], unitA[:len(a)], unitB[:len(a)], margin[:len(a)]
	if accelerated {
		offsetAVX2(a, b, unitA, unitB, margin, r)
		return
	}
	for i := range a {
		if a[i]*b[i] < 0 {
			count := min(math.Abs(a[i])/r.A, math.Abs(b[i])/r.B)
			usedA, usedB := float64(count*r.A), float64(count*r.B)
			a[i] -= math.Copysign(usedA, a[i])
			b[i] -= math.Copysign(usedB, b[i])
			margin[i] -= float64(r.Credit * (float64(usedA*unitA[i]) + float64(usedB*unitB[i])))
		}
	}
}
