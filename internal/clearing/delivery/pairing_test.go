package delivery_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/delivery"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// When a future expires, each seller is paired with the buyers that it must deliver to. These tests check the pairing
// of random holdings against its rules, and against a naive implementation.

// due is the business date of the tests' markets, and the day of delivery.
var due, _ = market.ParseDate("2019-03-01")

// randomExpiry returns a market and an expiry of its future F, whose holdings add up to zero. F can be delivered in the
// bonds B0, B1 and B2, and sellers have given random notices. There are few members and small volumes, so that ties are
// common.
func randomExpiry(random *rand.Rand) (*market.Market, delivery.Expiry) {
	m := &market.Market{
		Settings:  market.Settings{BusinessDate: due},
		Groups:    []market.Group{{ID: "G", FluctuationPct: decimal.NewFromInt(2)}},
		Contracts: []market.Contract{{Symbol: "F", Group: "G", Multiplier: decimal.NewFromInt(7), DeliveryUnits: 700}},
	}
	for i := range 3 {
		bond := market.Symbol(fmt.Sprint("B", i))
		m.Securities = append(m.Securities, market.Security{
			Symbol: bond, Kind: market.Bond, CouponPct: decimal.NewFromInt(7), Maturity: due + market.Date(400*i+9),
		})
		m.Deliverables = append(m.Deliverables, market.Deliverable{
			Symbol: "F", Security: bond, ConversionFactor: decimal.New(int64(97+i), -2),
		})
	}
	e := delivery.Expiry{Contract: &m.Contracts[0], Price: 103_940_000_000, Due: due}
	var net market.Quantity
	count := 2 + random.IntN(25)
	for i := range count {
		member := random.IntN(9)
		h := delivery.Holding{Quantity: market.Quantity(random.IntN(25) - 12), Place: market.Place{
			Account:  market.AccountID(fmt.Sprintf("%02d-%d", random.IntN(99), i)),
			Member:   market.MemberID(fmt.Sprint("M", member)),
			Clearing: market.MemberID(fmt.Sprint("M", member%5)),
			Agent:    [...]market.AgentID{"", "X", "X", "Y", "Y"}[member%5],
		}}
		if i == count-1 {
			h.Quantity = -net
		}
		net += h.Quantity
		e.Holdings = append(e.Holdings, h)
		for _, d := range m.Deliverables {
			if h.Quantity < 0 && random.IntN(2) == 0 {
				m.Notices = append(m.Notices, market.Notice{
					Account: h.Account, Symbol: "F", Security: d.Security, Quantity: market.Quantity(random.IntN(6)),
				})
			}
		}
	}
	return m, e
}

// levels lists the levels of pairing, the nearest first. At each, only accounts with the same pool are paired.
var levels = []struct {
	name market.Level
	pool func(delivery.Holding) any
}{
	{market.WithinMember, func(h delivery.Holding) any { return h.Member }},
	{market.WithinClearingMember, func(h delivery.Holding) any { return h.Clearing }},
	{market.WithinPaymentAgent, func(h delivery.Holding) any { return h.Payer() }},
	{market.WithinClearingHouse, func(delivery.Holding) any { return nil }},
}

// pairNaively follows the articles to the letter: it makes one pair at a time, and sorts everything again after each.
// It returns the contracts assigned, by seller, buyer and level.
func pairNaively(holdings []delivery.Holding) map[string]market.Quantity {
	left := slices.Clone(holdings)
	assigned := map[string]market.Quantity{}
	type rule func(buy, sell market.Quantity) bool
	// next returns the first buyer and seller that share a pool, and whose volumes fit the rule.
	next := func(pool func(delivery.Holding) any, fits rule) (buyer, seller *delivery.Holding) {
		for b := range left {
			for s := range left {
				opposite := left[b].Quantity > 0 && left[s].Quantity < 0
				if opposite && pool(left[b]) == pool(left[s]) && fits(left[b].Quantity, -left[s].Quantity) {
					return &left[b], &left[s]
				}
			}
		}
		return nil, nil
	}
	for _, level := range levels {
		for {
			// The largest holdings come first, whether bought or sold.
			slices.SortFunc(left, func(a, b delivery.Holding) int {
				return cmp.Or(cmp.Compare(b.Quantity*b.Quantity, a.Quantity*a.Quantity),
					cmp.Compare(a.Member, b.Member), cmp.Compare(a.Account, b.Account))
			})
			buyer, seller := next(level.pool, func(buy, sell market.Quantity) bool { return buy == sell })
			if buyer == nil {
				buyer, seller = next(level.pool, func(_, _ market.Quantity) bool { return true })
			}
			if buyer == nil {
				break
			}
			volume := min(buyer.Quantity, -seller.Quantity)
			buyer.Quantity -= volume
			seller.Quantity += volume
			assigned[fmt.Sprint(seller.Account, " ", buyer.Account, " ", level.name)] += volume
		}
	}
	return assigned
}

func TestPairingDeliversEveryContractOnceAtTheNearestLevel(t *testing.T) {
	for seed := range uint64(slow.Count(1000, 40)) {
		random := rand.New(rand.NewPCG(seed, 0))
		m, e := randomExpiry(random)
		pairing, err := e.Pair(m)
		if err != nil || pairing.Unpaired != nil {
			t.Fatalf("seed %d: %v, and %v unpaired", seed, err, pairing.Unpaired)
		}
		paired := map[market.AccountID]market.Quantity{}
		byLevel := map[market.Level]market.Quantity{}
		assigned := map[string]market.Quantity{}
		delivered := map[[2]string]market.Quantity{}
		for _, p := range pairing.Pairs {
			paired[p.Buyer] += p.Quantity
			paired[p.Seller] -= p.Quantity
			byLevel[p.Level] += p.Quantity
			assigned[fmt.Sprint(p.Seller, " ", p.Buyer, " ", p.Level)] += p.Quantity
			delivered[[2]string{string(p.Seller), string(p.Security)}] += p.Quantity
		}
		for _, h := range e.Holdings {
			if paired[h.Account] != h.Quantity {
				t.Fatalf("seed %d: %s holds %d, and is paired for %d", seed, h.Account, h.Quantity, paired[h.Account])
			}
		}

		// The most that can be paired within a pool is the smaller of its two sides.
		var soFar market.Quantity
		for _, level := range levels {
			bought := map[any]market.Quantity{}
			sold := map[any]market.Quantity{}
			for _, h := range e.Holdings {
				bought[level.pool(h)] += max(0, h.Quantity)
				sold[level.pool(h)] += max(0, -h.Quantity)
			}
			var most market.Quantity
			for key := range bought {
				most += min(bought[key], sold[key])
			}
			soFar += byLevel[level.name]
			if soFar != most {
				t.Fatalf("seed %d: %d are paired up to the level %s, where %d can be", seed, soFar, level.name, most)
			}
		}
		if want := pairNaively(e.Holdings); !maps.Equal(assigned, want) {
			t.Fatalf("seed %d:\n got %v\nwant %v", seed, assigned, want)
		}

		// Each notice is honoured, as far as the seller has contracts left.
		unnotified := paired
		for _, n := range m.Notices {
			honoured := min(n.Quantity, -unnotified[n.Account])
			unnotified[n.Account] += honoured
			isDefault := n.Security == "B0" // The default also gets the contracts with no notice.
			if !isDefault && delivered[[2]string{string(n.Account), string(n.Security)}] != honoured {
				t.Fatalf("seed %d: %+v is not what is delivered: %v", seed, n, delivered)
			}
		}

		random.Shuffle(len(e.Holdings), reflect.Swapper(e.Holdings))
		random.Shuffle(len(m.Notices), reflect.Swapper(m.Notices))
		if again, _ := e.Pair(m); !reflect.DeepEqual(again, pairing) {
			t.Fatalf("seed %d: the pairs depend on the order of the input", seed)
		}
	}
}

func TestAnUnbalancedBookLeavesTheRestUnpaired(t *testing.T) {
	m, e := randomExpiry(rand.New(rand.NewPCG(1, 0)))
	e.Holdings = []delivery.Holding{
		{Place: market.Place{Account: "S"}, Quantity: -5}, {Place: market.Place{Account: "B"}, Quantity: 3},
	}
	if p, err := e.Pair(m); err != nil || len(p.Pairs) != 1 || len(p.Unpaired) != 1 || p.Unpaired[0].Quantity != -2 {
		t.Errorf("got %+v, %v", p, err)
	}
}
