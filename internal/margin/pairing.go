package margin

import (
	"math"
	"slices"

	"github.com/riskgate/riskgate/internal/fast/prefetch"
	"github.com/riskgate/riskgate/internal/fast/vector"
)

// pairing forms the time spreads of all the cells of a table together.
//
// The order in which pairs of expiries are taken does not depend on the deltas (art. 2.5.1.3), so it is the
// same in every cell. Only pairs that have opposite signs in some cell are visited. An expiry with no
// options has one delta for all the cells, and needs no table until it meets an expiry that has one.
type pairing struct {
	legs        []spreadLeg
	queue       []pair // the next pair of each leg, the first to be taken last
	tables      []table
	used        int // of tables
	from, cells int // the cells at hand
}

type spreadLeg struct {
	leg
	options []heldOption
	deltas  table // nil until it is needed
	signs   vector.Signs
	partner int // the later leg of its pair in the queue
}

// isEven reports whether leg.delta stands for every cell.
func (l *spreadLeg) isEven() bool { return l.deltas == nil && len(l.options) == 0 }

// pair is the earlier leg of a pair, in the low bits, under the distance negated. So the greater is taken first.
type pair int64

// addCost adds to each cell, from the first of some column on, the cost of its time spreads.
func (p *pairing) addCost(cost table, from int, g *group, expiries []heldExpiry, options []heldOption) {
	cost = cost[from:]
	p.from, p.cells = from, len(cost)
	p.layOut(expiries, options)
	p.queue = p.queue[:0]
	for i := range p.legs {
		p.enqueue(i)
	}
	var rate, everyCell vector.Row
	for len(p.queue) > 0 {
		last := len(p.queue) - 1
		early := int(uint32(p.queue[last]))
		p.queue = p.queue[:last]
		if a := &p.legs[early]; a.signs.Opposes(p.legs[a.partner].signs) {
			b := &p.legs[a.partner]
			g.spreadRates(math.Abs(a.price-b.price), &rate)
			if a.isEven() && b.isEven() {
				vector.AddScaled(everyCell[:], rate[:], cancel(a, b))
			} else {
				a.signs, b.signs = vector.Cancel(p.tableOf(a), p.tableOf(b), cost, &rate)
			}
		}
		p.enqueue(early)
	}
	if everyCell != (vector.Row{}) {
		for column := range slices.Chunk(cost, vector.Width) {
			vector.AddScaled(column, everyCell[:], 1)
		}
	}
}

func (p *pairing) layOut(expiries []heldExpiry, options []heldOption) {
	p.legs, p.used = resized(p.legs, len(expiries)), 0
	optionsStart := 0
	for i := range expiries {
		e, l := &expiries[i], &p.legs[i]
		*l = spreadLeg{
			leg: e.leg, options: options[optionsStart:e.optionsEnd], signs: vector.SignOf(e.delta), partner: i,
		}
		for _, o := range l.options {
			l.signs |= vector.SignOf(o.size * o.grid.utmostDelta)
		}
		optionsStart = e.optionsEnd
	}
}

// enqueue moves a leg on to the next later one that it could pair with. Legs only lose signs, so none that is passed
// over could later.
func (p *pairing) enqueue(early int) {
	a := &p.legs[early]
	for a.partner++; a.signs != 0 && a.partner < len(p.legs); a.partner++ {
		if b := &p.legs[a.partner]; a.signs.Opposes(b.signs) {
			next := pair(a.place-b.place)<<32 | pair(early)
			at, _ := slices.BinarySearch(p.queue, next)
			p.queue = slices.Insert(p.queue, at, next)
			return
		}
	}
}

func (p *pairing) tableOf(l *spreadLeg) table {
	if l.deltas == nil {
		if p.used == len(p.tables) {
			p.tables = append(p.tables, nil)
		}
		l.deltas = resized(p.tables[p.used], p.cells)
		p.tables[p.used], p.used = l.deltas, p.used+1
		for _, o := range l.options {
			prefetch.Slice(o.grid.deltas[p.from:][:p.cells])
		}
		vector.Fill(l.deltas, l.delta)
		for _, o := range l.options {
			vector.AddScaled(l.deltas, o.grid.deltas[p.from:], o.size)
		}
	}
	return l.deltas
}

// cancel pairs off two legs of opposite sign that have no table, and returns the number of spreads.
func cancel(a, b *spreadLeg) (count float64) {
	count = min(math.Abs(a.delta), math.Abs(b.delta))
	for _, l := range [...]*spreadLeg{a, b} {
		l.delta -= math.Copysign(count, l.delta)
		l.signs = vector.SignOf(l.delta)
	}
	return count
}

// spreadRates gives the cost of one spread in each price set.
func (g *group) spreadRates(priceGap float64, rates *vector.Row) {
	for set := range rates {
		gap := priceGap * g.scales[set]
		if gap < g.spreadMinimum {
			gap = g.spreadMinimum
		}
		rates[set] = gap * g.spreadFactor
	}
}
