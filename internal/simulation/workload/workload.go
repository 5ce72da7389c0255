// Package workload invents a market of any size, and a day of trading on it, from a seed.
//
// The market has 40 clearing members and about 2,000 contracts. An account deals in about ten
// instruments and the busiest in over a hundred. Of the trades a fifth are in options and a tenth
// in NDFs and repos, and a few in a hundred are rejected, most of them by a limit.
package workload

import (
	"fmt"
	"math/rand/v2"
	"sort"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// MinAccounts is the smallest market in which every clearing member has accounts to trade with.
const MinAccounts = 2 * clearingMembers

// MaxAccounts bounds a generated market.
const MaxAccounts = 1_000_000

// Workload is a market and the source of its trades. It is not safe for concurrent use.
type Workload struct {
	Market *market.Market

	random      *rand.Rand
	instruments [classCount]weighted[*instrument] // by popularity
	holdings    [classCount]weighted[*holding]    // by their account's activity
	today       market.Date
	reports     int             // generated so far
	last        riskcore.Report // the latest of today's, which the next may annul or correct
}

// class is a kind of trade. Each class has a fixed share of the day's reports, given in classShares.
type class int

const (
	futures class = iota
	options
	forwards
	repos
	classCount
)

var classShares = [classCount]float64{futures: 0.70, options: 0.20, forwards: 0.04, repos: 0.06}

// instrument is something to trade: a contract, together with a maturity if it is a forward or a repo.
type instrument struct {
	contract market.Contract
	class    class
	venue    market.VenueID
	expiry   market.Date
	price    market.Price
	lot      market.Quantity // a trade is for 1 to maxLots times this quantity
	holders  weighted[*holding]
}

// holding is one account's position in an instrument that it trades.
type holding struct {
	account    *market.Account
	instrument *instrument
	bought     market.Quantity // net, as if every trade were accepted
}

// New generates a market with the given number of accounts.
func New(seed uint64, accounts int) (*Workload, error) {
	if accounts < MinAccounts || accounts > MaxAccounts {
		return nil, fmt.Errorf("a generated market has from %d to 1,000,000 accounts, not %d", MinAccounts, accounts)
	}
	w := newWithContracts(seed)
	return w, w.populate(accounts, w.chooseByPopularity)
}

// newWithContracts returns a workload whose market has contracts and prices, but no members or accounts yet.
func newWithContracts(seed uint64) *Workload {
	w := &Workload{Market: newMarket(), today: today, random: rand.New(rand.NewPCG(seed, 0))}
	w.listContracts()
	return w
}

// pickClass draws a class, each with its share.
func (w *Workload) pickClass() class {
	x := w.random.Float64()
	for c, share := range classShares {
		x -= share
		if x < 0 {
			return class(c)
		}
	}
	return futures
}

// weighted draws items at random, each in proportion to its weight.
type weighted[T any] struct {
	items      []T
	cumulative []float64
	total      float64
}

func (w *weighted[T]) add(item T, weight float64) {
	w.total += weight
	w.items = append(w.items, item)
	w.cumulative = append(w.cumulative, w.total)
}

func (w *weighted[T]) pick(random *rand.Rand) T {
	return w.items[sort.SearchFloat64s(w.cumulative, random.Float64()*w.total)]
}
