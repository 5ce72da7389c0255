package demo

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

var (
	// dealers are the sample's accounts with collateral to spare. They trade with each other and take the other side of
	// every push.
	dealers = []market.AccountID{"M001-P", "M002-P", "M003-P", "M004-P", "M005-P"}
	// dailyAccounts get a trade now and then, for their members to allocate.
	dailyAccounts = []market.AccountID{"M001-D", "M002-D", "M007-D"}
)

// maxOpenDeals is how many deals stand before the oldest is traded back, so that the demo can run for ever.
const maxOpenDeals = 60

// push is an account that adds to one position until a limit stops it, trades it all back, and starts again.
type push struct {
	account  market.AccountID
	contract *market.Contract
	buys     bool
	quantity market.Quantity

	steps     int // accepted and not yet traded back
	unwinding bool
}

// traders makes up the venues' reports.
type traders struct {
	floor  *floor
	random *rand.Rand
	count  int
	pushes []*push
	open   []riskcore.Report // accepted deals, oldest first
}

func newTraders(m *market.Market, seed uint64) (*traders, error) {
	f, err := newFloor(m)
	if err != nil {
		return nil, err
	}
	return &traders{floor: f, random: rand.New(rand.NewPCG(seed, 0)), pushes: []*push{
		{account: "M007-C1", contract: f.Contracts["TRMH19F"], quantity: 18},            // towards its LRI
		{account: "M006-P", contract: f.Contracts["TRMH19F"], buys: true, quantity: 70}, // towards its LMC
		{account: "M004-P", contract: f.Contracts["ECOF19F"], quantity: 170},            // towards its LOLE
	}}, nil
}

// follow takes up the market now in force: its date, its contracts and its prices.
func (t *traders) follow(m *market.Market) (err error) {
	if m == t.floor.market {
		return nil
	}
	if t.floor, err = newFloor(m); err != nil {
		return err
	}
	t.open = slices.DeleteFunc(t.open, func(r riskcore.Report) bool {
		for _, leg := range r.Outrights() {
			if ends := cmp.Or(leg.Maturity, leg.EndDate); !t.floor.open(leg.Symbol) ||
				ends != 0 && ends <= t.floor.today {
				return true
			}
		}
		return false
	})
	for _, p := range t.pushes {
		if t.floor.open(p.contract.Symbol) {
			continue
		}
		if next := t.floor.Successor(p.contract, t.floor.today); next != nil {
			p.contract, p.steps, p.unwinding = next, 0, false
		}
	}
	return nil
}

// next returns a report, and what to call with its answer. If its turn finds nothing to trade, it returns false.
func (t *traders) next() (r riskcore.Report, settle func(accepted bool), ok bool) {
	t.count++
	turn, dollar := t.count%30, t.pushes[0].contract.Symbol
	settle = func(bool) {}
	keep := func(accepted bool) {
		if accepted {
			t.open = append(t.open, r)
		}
	}
	spread, hasSpread := t.spread(turn)
	switch p := t.pushes[turn/2%len(t.pushes)]; {
	case turn%2 == 0 && t.floor.open(p.contract.Symbol):
		r, settle = t.push(p)
	case hasSpread:
		r, settle = spread, keep
	case turn == 11 && t.floor.open(dollar):
		r = t.mistake(dollar)
	case turn == 17 && t.floor.open(dollar):
		r, settle = t.deal(dollar), keep
		r.Buyer.Account = pick(t.random, dailyAccounts)
	case turn == 23 && len(t.open) > 0 && t.open[len(t.open)-1].TradeDate == t.floor.today:
		r, t.open = t.open[len(t.open)-1], t.open[:len(t.open)-1]
		r.Action, r.Ref = riskcore.Annul, r.ID
	case len(t.open) > maxOpenDeals:
		r, t.open = t.open[0], t.open[1:]
		r.Buyer, r.Seller = r.Seller, r.Buyer
		t.floor.price(&r)
	case len(t.floor.pits) > 0:
		r, settle = t.deal(pick(t.random, pick(t.random, t.floor.pits)).Symbol), keep
	default:
		return r, settle, false
	}
	r.ID = riskcore.ReportID("T" + strconv.Itoa(t.count))
	return r, settle, true
}

func (t *traders) push(p *push) (riskcore.Report, func(bool)) {
	r := t.deal(p.contract.Symbol)
	r.Quantity, r.Buyer.Account, r.Seller.Account = numeral(p.quantity), dealers[0], p.account
	if p.buys != p.unwinding {
		r.Buyer, r.Seller = r.Seller, r.Buyer
	}
	return r, func(accepted bool) {
		switch {
		case !accepted:
			p.unwinding = !p.unwinding && p.steps > 0
		case p.unwinding:
			p.steps--
			p.unwinding = p.steps > 0
		default:
			p.steps++
		}
	}
}

// mistake is a report that fails before any limit is looked at, or for want of collateral.
func (t *traders) mistake(future market.Symbol) riskcore.Report {
	r := t.deal(future)
	switch kind := t.count / 30 % 5; {
	case kind == 0 && t.floor.open("NDF"):
		r = t.deal("NDF")
		r.Buyer.Account = "M007-P"
	case kind == 1:
		r.Seller.Account = "N003-P"
	case kind == 2:
		r.Price = "1" + r.Price
	case kind == 3:
		r.Quantity = "50000"
	default:
		r.Buyer.Account = "M009-P"
	}
	return r
}

// deal is a trade between two dealers, in an open contract.
func (t *traders) deal(symbol market.Symbol) riskcore.Report {
	r, parties := t.floor.terms(t.floor.Contracts[symbol], t.random), t.random.Perm(len(dealers))
	r.Buyer.Account, r.Seller.Account = dealers[parties[0]], dealers[parties[1]]
	return r
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }
