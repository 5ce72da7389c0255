package workload

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	clearingMembers = 40
	// Of every tightCycle members, one opens with its LRI full and one with its LMC full. Those two cause most of the
	// rejections.
	tightCycle = 6
	maxLots    = 10
)

// populate gives the market its members, accounts, opening positions, collateral and limits. choose picks the
// instruments that an account trades, given how active it is.
func (w *Workload) populate(accounts int, choose func(activity float64) []*instrument) error {
	w.openAccounts(accounts, choose)
	w.carryPositions()
	return cmp.Or(w.sizeCollateral(), w.sizeLimits())
}

// openAccounts creates the members, and assigns the accounts to them in turn, the busiest account first.
func (w *Workload) openAccounts(count int, choose func(activity float64) []*instrument) {
	m := w.Market
	for i := range clearingMembers {
		m.Members = append(m.Members, market.Member{
			ID: market.MemberID(fmt.Sprintf("M%03d", i+1)), Kind: market.General, Status: market.Active,
		})
	}
	m.Accounts = make([]market.Account, count)
	for rank := range m.Accounts {
		a := &m.Accounts[rank]
		a.Member = m.Members[rank%clearingMembers].ID
		a.ID = market.AccountID(fmt.Sprintf("%s-%05d", a.Member, rank/clearingMembers))
		a.Kind = market.ClientAccount

		// Activity follows Zipf's law: of 10,000 accounts, the busiest 1% are in over a quarter of the sides.
		activity := 1 / float64(rank+20)
		traded := choose(activity)
		weight := activity / float64(len(traded))
		for _, i := range traded {
			a.OTC = a.OTC || i.class == forwards
			h := &holding{account: a, instrument: i}
			i.holders.add(h, weight)
			w.holdings[i.class].add(h, weight)
		}
	}
}

// chooseByPopularity draws an account's instruments. The busier the account is, the more it gets.
func (w *Workload) chooseByPopularity(activity float64) (chosen []*instrument) {
	for len(chosen) < 9+int(2000*activity) {
		if i := w.instruments[w.pickClass()].pick(w.random); !slices.Contains(chosen, i) {
			chosen = append(chosen, i)
		}
	}
	return chosen
}

// carryPositions creates the positions that are carried from the day before. It pairs off each instrument's holders,
// so that longs equal shorts.
func (w *Workload) carryPositions() {
	for _, instruments := range w.instruments {
		for _, i := range instruments.items {
			for pair := range slices.Chunk(i.holders.items, 2) {
				if len(pair) == 2 {
					q := w.randomQuantity(i) * market.Quantity(2*w.random.IntN(2)-1)
					w.carry(pair[0], q)
					w.carry(pair[1], -q)
				}
			}
		}
	}
}

// randomQuantity draws the size of a trade or a position.
func (w *Workload) randomQuantity(i *instrument) market.Quantity {
	return i.lot * market.Quantity(1+w.random.IntN(maxLots))
}

// carry adds one opening position. The buyer of a repo must return the securities, so its position is short.
func (w *Workload) carry(h *holding, bought market.Quantity) {
	i := h.instrument
	h.bought = bought
	if i.class == repos {
		bought = -bought
	}
	w.Market.Positions = append(w.Market.Positions, market.Position{
		Account: h.account.ID, Symbol: i.contract.Symbol, Expiry: i.expiry, Quantity: bought, Price: i.price,
		TradeDate: today - 1,
	})
}

// sizeCollateral gives each account collateral in proportion to its opening margin. An account that trades NDFs gets
// more than its margin, since an NDF is accepted only while the account has no uncovered risk.
func (w *Workload) sizeCollateral() error {
	core, err := riskcore.New(w.Market)
	if err != nil {
		return err
	}
	for i := range w.Market.Accounts {
		a := &w.Market.Accounts[i]
		opening, _ := core.Account(a.ID)
		coveredPct := market.Money(w.random.IntN(120))
		switch {
		case !a.OTC:
			a.Collateral = opening.Margin * coveredPct / 100
		case i%2 == 0:
			a.Collateral = 3*opening.Margin + 1e9*market.Peso
		default:
			a.Collateral = 2*opening.Margin + 2e8*market.Peso
		}
	}
	return nil
}

// sizeLimits fits each limit to its use at the open.
func (w *Workload) sizeLimits() error {
	m := w.Market
	core, err := riskcore.New(m)
	if err != nil {
		return err
	}
	limits := core.Limits()
	limitsPerMember := len(limits) / clearingMembers
	for i, u := range limits {
		member := i / limitsPerMember
		switch u.Limit {
		case market.LRI:
			m.Members[member].ExtraLRI = limitSize(u.Used, member%tightCycle == 2)
		case market.LMC:
			m.Members[member].ExtraLMC = limitSize(u.Used, member%tightCycle == 5)
		case market.LOLE:
			row := slices.IndexFunc(m.Delivery, func(d market.Delivery) bool { return d.Underlying == u.Underlying })
			volume := &m.Delivery[row].AverageDailyVolume
			*volume = decimal.Max(*volume, u.Used.Mul(number(5)), number(200_000))
		}
	}
	return nil
}

// limitSize returns a limit that is already full if it is tight, and otherwise has ample room.
func limitSize(used decimal.Decimal, tight bool) market.Money {
	pesos := market.Money(used.IntPart()) * market.Peso
	if tight {
		return pesos
	}
	return 3*pesos + 1e10*market.Peso
}
