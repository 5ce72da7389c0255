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
	queue       []pair  // each leg's next pair, sorted so that the last is taken first
	tables      []table // memory for the legs' deltas
	used        int     // how many of tables are in use
	from, cells int     // the first cell that addCost is working on, and how many
}

// spreadLeg is the deltas that remain on one expiry, in every cell.
type spreadLeg struct {
	leg
	options []heldOption
	deltas  table // nil until it is needed
	signs   vector.Signs
	partner int // the later leg of its pair in the queue
}

// isUniform reports whether leg.delta stands for every cell.
func (l *spreadLeg) isUniform() bool { return l.deltas == nil && len(l.options) == 0 }

// pair is the sort key of two legs: their negated distance in the high 32 bits, and the earlier leg's index in the low
// ones. So the greatest pair is the nearest, and of equally near pairs the latest.
type pair int64

// addCost adds the cost of the time spreads to each cell of cost[from:]. from must be the first cell of a column.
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
		a := &p.legs[early]
		b := &p.legs[a.partner]
		if a.signs.Opposes(b.signs) {
			g.spreadRates(math.Abs(a.price-b.price), &rate)
			if a.isUniform() && b.isUniform() {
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

// layOut makes a leg for each expiry.
func (p *pairing) layOut(expiries []heldExpiry, options []heldOption) {
	p.legs = resized(p.legs, len(expiries))
	p.used = 0
	optionsStart := 0
	for i := range expiries {
		e, l := &expiries[i], &p.legs[i]
		*l = spreadLeg{
			leg: e.leg, options: options[optionsStart:e.optionsEnd], signs: vector.SignOf(e.delta), partner: i,
		}
		for _, o := range l.options {
			l.signs |= vector.SignOf(o.size * o.grid.largestDelta)
		}
		optionsStart = e.optionsEnd
	}
}

// enqueue queues the pair of a leg and the next later leg that has an opposite sign. Legs never gain a sign, so a leg
// that is skipped now could not become a partner later.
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

// tableOf returns a leg's delta in each cell, and computes it on first use.
func (p *pairing) tableOf(l *spreadLeg) table {
	if l.deltas == nil {
		if p.used == len(p.tables) {
			p.tables = append(p.tables, nil)
		}
		l.deltas = resized(p.tables[p.used], p.cells)
		p.tables[p.used] = l.deltas
		p.used++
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

// spreadRates writes into rates the cost, in each price set, of one spread between expiries whose prices are priceGap
// apart.
func (g *group) spreadRates(priceGap float64, rates *vector.Row) {
	for set := range rates {
		gap := priceGap * g.scales[set]
		if gap < g.spreadMinimum {
			gap = g.spreadMinimum
		}
		rates[set] = gap * g.spreadFactor
	}
}
