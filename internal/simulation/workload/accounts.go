package workload

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	clearingMembers = 40
	// Every tightEvery-th member opens with its LRI or its LMC full, which is where most rejections come from.
	tightEvery = 3
	maxLots    = 10
)

// openAccounts deals the accounts out to the members, the busiest first. choose picks what each one trades.
func (w *Workload) openAccounts(count int, choose func(activity float64) []*instrument) {
	m := w.Market
	for i := range clearingMembers {
		m.Members = append(m.Members, market.Member{
			ID: market.MemberID(fmt.Sprintf("M%03d", i+1)), Kind: market.General, Status: market.Active,
		})
	}
	m.Accounts = make([]market.Account, count)
	for rank := range m.Accounts {
		a, member := &m.Accounts[rank], m.Members[rank%clearingMembers].ID
		*a = market.Account{
			ID: market.AccountID(fmt.Sprintf("%s-%05d", member, rank/clearingMembers)), Member: member,
			Kind: market.ClientAccount,
		}

		// Activity follows Zipf's law: of 10,000 accounts, the busiest 1% are in over a quarter of the sides.
		activity := 1 / float64(rank+20)
		repertoire := choose(activity)
		for _, i := range repertoire {
			a.OTC = a.OTC || i.class == forwards
			h := &holding{account: a, instrument: i}
			i.holders.add(h, activity/float64(len(repertoire)))
			w.holdings[i.class].add(h, activity/float64(len(repertoire)))
		}
	}
}

// chooseByPopularity gives an account more instruments the busier it is.
func (w *Workload) chooseByPopularity(activity float64) (chosen []*instrument) {
	for len(chosen) < 9+int(2000*activity) {
		if i := w.instruments[w.pickClass()].pick(w.random); !slices.Contains(chosen, i) {
			chosen = append(chosen, i)
		}
	}
	return chosen
}

// carryPositions pairs off each instrument's holders, so that longs equal shorts.
func (w *Workload) carryPositions() {
	for _, instruments := range w.instruments {
		for _, i := range instruments.items {
			for pair := range slices.Chunk(i.holders.items, 2) {
				if len(pair) == 2 {
					q := w.quantity(i) * market.Quantity(2*w.random.IntN(2)-1)
					w.carry(pair[0], q)
					w.carry(pair[1], -q)
				}
			}
		}
	}
}

func (w *Workload) quantity(i *instrument) market.Quantity {
	return i.lot * market.Quantity(1+w.random.IntN(maxLots))
}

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

// sizeLimits fits collateral to the opening margins, and then limits to their opening use.
func (w *Workload) sizeLimits() error {
	m := w.Market
	core, err := riskcore.New(m)
	if err != nil {
		return err
	}
	for i := range m.Accounts {
		a := &m.Accounts[i]
		opening, _ := core.Account(a.ID)
		if a.Collateral = opening.Margin * market.Money(w.random.IntN(120)) / 100; a.OTC && i%2 == 0 {
			a.Collateral = 3*opening.Margin + 1e9*market.Peso
		} else if a.OTC {
			a.Collateral = 2*opening.Margin + 2e8*market.Peso
		}
	}
	if core, err = riskcore.New(m); err != nil {
		return err
	}

	limits := core.Limits()
	for no, usages := range slices.Collect(slices.Chunk(limits, len(limits)/clearingMembers)) {
		for _, u := range usages {
			switch u.Limit {
			case market.LRI:
				m.Members[no].ExtraLRI = limitSize(u.Used, no%(2*tightEvery) == tightEvery-1)
			case market.LMC:
				m.Members[no].ExtraLMC = limitSize(u.Used, no%(2*tightEvery) == 2*tightEvery-1)
			case market.LOLE:
				row := slices.IndexFunc(m.Delivery, func(d market.Delivery) bool {
					return d.Underlying == u.Underlying
				})
				d := &m.Delivery[row]
				d.AverageDailyVolume = decimal.Max(d.AverageDailyVolume, u.Used.Mul(number(5)), number(200_000))
			}
		}
	}
	return nil
}

func limitSize(used decimal.Decimal, tight bool) market.Money {
	pesos := market.Money(used.IntPart()) * market.Peso
	if tight {
		return pesos
	}
	return 3*pesos + 1e10*market.Peso
}
