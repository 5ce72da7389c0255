package dayend

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// delist takes out the contracts that have ended, and the swaps that a product listed for a day and nobody holds.
func (c *closing) delist() {
	held := map[market.Symbol]bool{}
	for _, positions := range c.accounts {
		for _, p := range positions {
			held[c.market.Contracts[p.Contract].Symbol] = true
		}
	}
	c.open.Contracts = slices.DeleteFunc(c.open.Contracts, func(contract market.Contract) bool {
		if contract.IsListed() && c.endsToday(&contract, contract.Expiry) {
			c.note(Delisted, contract.Symbol, "it expires on %s", contract.Expiry)
			return true
		}
		return contract.Index != "" && !held[contract.Symbol] &&
			slices.ContainsFunc(c.market.Products, func(p market.Product) bool { return isSwapOf(&p, &contract) })
	})
	for i := range c.open.Contracts {
		if contract := &c.open.Contracts[i]; contract.IsListed() {
			contract.Expiry = max(contract.Expiry, c.next)
			if contract.LastTradingDay > c.today {
				contract.LastTradingDay = max(contract.LastTradingDay, c.next)
			}
		}
	}
	c.dropUnusedQuotes()
}

// list adds what each product should have on the next day. A new contract has no price until one is sent.
func (c *closing) list() {
	known := map[market.Symbol]bool{}
	for i := range c.open.Contracts {
		known[c.open.Contracts[i].Symbol] = true
	}
	for _, contract := range Listings(c.open) {
		if !known[contract.Symbol] {
			known[contract.Symbol], c.open.Contracts = true, append(c.open.Contracts, contract)
			c.note(Listed, contract.Symbol, "it expires on %s, and needs a price before it can trade", contract.Expiry)
		}
	}
}

// Listings returns the contracts that a market's products have open to trading on its business date (art. 2.7.2).
// Each is in its product's group, whatever bucket it belongs in.
func Listings(m *market.Market) (contracts []market.Contract) {
	l := lister{m.Settings.BusinessDate, m.Calendar()}
	marks := m.Marks()
	for i := range m.Products {
		p := &m.Products[i]
		underlying := m.Groups[slices.IndexFunc(m.Groups,
			func(g market.Group) bool { return g.ID == p.Group })].Underlying
		switch {
		case p.Index != "":
			contracts = append(contracts, l.swaps(p)...)
		case p.Kind == market.Future:
			for _, future := range l.months(p) {
				if future.Symbol += "F"; !isRedeemed(m, underlying, future.Expiry) {
					contracts = append(contracts, future)
				}
			}
		case p.Kind == market.Option && marks[underlying] != nil:
			contracts = append(contracts, l.options(p, *marks[underlying][0].Close)...)
		}
	}
	return contracts
}

// isRedeemed reports whether a symbol is that of a bond which has matured by a day.
func isRedeemed(m *market.Market, symbol market.Symbol, day market.Date) bool {
	return slices.ContainsFunc(m.Securities, func(s market.Security) bool {
		return s.Symbol == symbol && s.Kind == market.Bond && s.Maturity <= day
	})
}

type lister struct {
	today    market.Date
	calendar *market.Calendar
}

const monthCodes = "FGHJKMNQUVXZ"

// months returns a product's nearest expiries, each with the symbol of its month, such as TRMH19. One that has
// stopped trading still counts until it expires.
func (l lister) months(p *market.Product) (contracts []market.Contract) {
	wanted := map[bool]int{true: p.Quarterly, false: p.Serial}
	year, month, _ := l.today.Time().Date()
	for ahead := time.Month(-2); wanted[true]+wanted[false] > 0; ahead++ {
		first := time.Date(year, month+ahead, 1, 0, 0, 0, 0, time.UTC)
		anchor, _ := p.Anchor.In(first.Year(), first.Month()) // it is valid
		if p.RollsBack {
			anchor = l.calendar.Preceding(anchor)
		}
		anchor = l.calendar.Following(anchor)

		contract, quarterly := p.Contract, first.Month()%3 == 0
		contract.Symbol += market.Symbol(fmt.Sprintf("%c%02d", monthCodes[first.Month()-1], first.Year()%100))
		contract.LastTradingDay, contract.Expiry = l.calendar.Add(anchor, p.LastTradingOffset),
			l.calendar.Add(anchor, p.ExpiryOffset)
		if contract.Expiry < l.today || wanted[quarterly] == 0 {
			continue
		}
		if wanted[quarterly]--; contract.LastTradingDay >= l.today {
			contracts = append(contracts, contract)
		}
	}
	return contracts
}

// options are named as in USD0Z17CE0304050, a European call of December 2017 at 3,040.50.
func (l lister) options(p *market.Product, spot market.Price) (contracts []market.Contract) {
	nearest := int((spot + p.StrikeStep/2) / p.StrikeStep)
	for _, month := range l.months(p) {
		for step := max(1, nearest-p.Strikes); step <= nearest+p.Strikes; step++ {
			call, put := month, month
			call.Strike, put.Strike = market.Price(step)*p.StrikeStep, market.Price(step)*p.StrikeStep
			centavos := int64(call.Strike / (market.PriceUnit / 100))
			call.Kind, call.Symbol = market.Call, market.Symbol(fmt.Sprintf("%sCE%07d", month.Symbol, centavos))
			put.Kind, put.Symbol = market.Put, market.Symbol(fmt.Sprintf("%sPE%07d", month.Symbol, centavos))
			contracts = append(contracts, call, put)
		}
	}
	return contracts
}

// swaps are named for their tenor and the day on which they are listed, as in OIS3M-20190116. One that is over
// the counter trades on that day only, and a future until the business day before it expires (art. 2.7.2.19).
func (l lister) swaps(p *market.Product) (contracts []market.Contract) {
	for _, months := range p.Tenors {
		swap := p.Contract
		swap.Symbol = market.Symbol(swapPrefix(p, months) + l.today.Time().Format("20060102"))
		swap.Start = l.calendar.Add(l.today, p.StartOffset)
		swap.Expiry = l.calendar.ModifiedFollowing(swap.Start.AddMonths(months))
		if swap.LastTradingDay = l.calendar.Add(swap.Expiry, -1); p.OTC {
			swap.LastTradingDay = l.today
		}
		contracts = append(contracts, swap)
	}
	return contracts
}

func swapPrefix(p *market.Product, months int) string { return fmt.Sprintf("%s%dM-", p.Symbol, months) }

func isSwapOf(p *market.Product, swap *market.Contract) bool {
	return slices.ContainsFunc(p.Tenors, func(months int) bool {
		return strings.HasPrefix(string(swap.Symbol), swapPrefix(p, months))
	})
}
