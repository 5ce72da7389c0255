package margin

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/fast/vector"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// randomHoldings replaces the calculator's holdings with about forty random expiries at most, a few of them with
// options.
func randomHoldings(random *rand.Rand, c *Calculator, g *group) {
	c.expiries, c.options = nil, nil
	place := int32(0)
	for range 2 + random.IntN(1+random.IntN(40)) {
		for random.IntN(4) == 0 {
			grid := &optionGrid{largestDelta: math.Copysign(1, random.NormFloat64())}
			for at := range g.cellChanges {
				grid.deltas[at] = grid.largestDelta * float64(random.IntN(5)) / 4
				grid.prices[at] = random.Float64() * float64(at%97)
			}
			size := math.Copysign(float64(1+random.IntN(8)), random.NormFloat64())
			c.options = append(c.options, heldOption{size: size, grid: grid})
		}
		place += 1 + random.Int32N(3)
		c.expiries = append(c.expiries, heldExpiry{
			leg:        leg{delta: float64(random.IntN(9) - 4), price: 100 + 4*random.Float64(), place: place},
			optionsEnd: len(c.options),
		})
	}
}

// The pairing forms the time spreads of all a group's scenario columns at once, and searchColumns skips columns that
// cannot be the worst. Both must agree with forming the spreads of each column on its own.
func TestColumnsTogetherGiveWhatEachGivesAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	c := new(Calculator)
	g := &group{
		spreadMinimum: 1, spreadFactor: 1.3, callFluctuation: 0.2, scales: priceScales(0.2),
		cellChanges: make(table, maxCells),
	}
	pruned := 0
	for round := range slow.Count(300, 60) {
		randomHoldings(random, c, g)
		if len(c.options) == 0 {
			continue
		}
		var got nonlinear
		c.searchColumns(g, 0, &got)
		searched := slices.Clone(c.columns.spreadCost)
		all := make(table, maxCells)
		c.columns.pairing.addCost(all, 0, g, c.expiries, c.options)
		if !slices.Equal(all, searched) {
			pruned++
		}

		for set := range priceSets {
			worst := math.Inf(-1)
			for column := range maxCells / vector.Width {
				c.formSpreads(set, column)
				at := cell(set, column)
				want := g.spreadCost(c.spreads, g.scales[set])
				if math.Abs(all[at]-want) > 1e-9 || want > c.maxSpreadCost(g)+1e-9 {
					t.Fatalf("round %d, set %d, column %d: spreads cost %v, want %v, bound %v",
						round, set, column, all[at], want, c.maxSpreadCost(g))
				}
				worst = max(worst, c.columns.netLoss[at]+want)
			}
			if math.Abs(got.margin[set]-worst) > tiePesos {
				t.Fatalf("round %d, set %d: margin %v, want %v", round, set, got.margin[set], worst)
			}
		}
	}
	if pruned == 0 {
		t.Error("no column was ever left out")
	}
}
