package dayend

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/market"
)

// delist removes from the next day's market the contracts that have ended, and the swaps that a product listed and
// nobody holds. Their deliverables, notices and prices go with them.
func (c *closer) delist() {
	m := c.nextMarket
	held := map[market.Symbol]bool{}
	for _, positions := range c.positions {
		for _, p := range positions {
			held[c.contract(p.Key).Symbol] = true
		}
	}
	m.Contracts = slices.DeleteFunc(m.Contracts, func(contract market.Contract) bool {
		if contract.IsListed() && c.endsToday(&contract, contract.Expiry) {
			c.logEvent(Delisted, contract.Symbol, "it expires on %s", contract.Expiry)
			return true
		}
		return contract.Index != "" && !held[contract.Symbol] && isProductSwap(m, contract.Symbol)
	})

	listed := m.ContractsBySymbol()
	for _, contract := range listed {
		if contract.IsListed() { // A holiday that was added late postpones the dates that fall on it.
			contract.Expiry = max(contract.Expiry, c.nextDay)
			if contract.LastTradingDay > c.today {
				contract.LastTradingDay = max(contract.LastTradingDay, c.nextDay)
			}
		}
	}
	m.Deliverables = slices.DeleteFunc(m.Deliverables, func(d market.Deliverable) bool {
		return listed[d.Symbol] == nil
	})
	m.Notices = slices.DeleteFunc(m.Notices, func(n market.Notice) bool { return listed[n.Symbol] == nil })
	c.dropUnusedPrices(listed)
}

// list adds the contracts that the products call for on the next day. A new contract has no price until one is sent.
func (c *closer) list() {
	listed := c.nextMarket.ContractsBySymbol()
	for _, contract := range Listings(c.nextMarket) {
		if listed[contract.Symbol] == nil {
			listed[contract.Symbol] = &contract
			addRow(&c.nextMarket.Contracts, contract)
			c.logEvent(Listed, contract.Symbol, "it expires on %s, and needs a price before it can trade",
				contract.Expiry)
		}
	}
}

// Listings returns the contracts that a market's products have open for trading on its business date (art. 2.7.2).
// Each contract is in its product's group, whatever bucket it belongs in.
func Listings(m *market.Market) (contracts []market.Contract) {
	l := lister{m.Settings.BusinessDate, m.Calendar()}
	marks := m.Marks()
	for _, p := range m.Products {
		underlying := m.GroupOf(&p.Contract).Underlying
		switch {
		case p.Index != "":
			contracts = append(contracts, l.swaps(p)...)
		case p.Kind == market.Future:
			security := m.Security(underlying)
			for _, future := range l.months(p) {
				future.Symbol += "F"
				if security.Kind != market.Bond || security.Maturity > future.Expiry { // A bond must outlive its future.
					contracts = append(contracts, future)
				}
			}
		case p.Kind == market.Option && marks[underlying] != nil:
			contracts = append(contracts, l.options(p, *marks[underlying][0].Close)...)
		}
	}
	return contracts
}

// lister makes the contracts that a product has on one day.
type lister struct {
	today    market.Date
	calendar *market.Calendar
}

// monthCodes has the exchanges' usual letter for each month, from January.
const monthCodes = "FGHJKMNQUVXZ"

// months returns a contract for each of a product's nearest expiries, with the month in its symbol, as in TRMH19. An
// expiry that has stopped trading is left out, but it counts among the nearest until it has passed.
func (l lister) months(p market.Product) (contracts []market.Contract) {
	quarterly, serial := p.Quarterly, p.Serial
	// The search starts two months back, because a contract may expire well after the month that names it.
	for first := l.today.FirstOfMonth().AddMonths(-2); quarterly+serial > 0; first = first.AddMonths(1) {
		year, month, _ := first.Time().Date()
		anchor, _ := p.Anchor.In(year, month) // The market's validation has checked the anchor.
		if p.RollsBack {
			anchor = l.calendar.Preceding(anchor)
		}
		anchor = l.calendar.Following(anchor)

		contract := p.Contract
		contract.Symbol += market.Symbol(fmt.Sprintf("%c%02d", monthCodes[month-1], year%100))
		contract.LastTradingDay = l.calendar.Add(anchor, p.LastTradingOffset)
		contract.Expiry = l.calendar.Add(anchor, p.ExpiryOffset)
		wanted := &serial
		if month%3 == 0 {
			wanted = &quarterly
		}
		if contract.Expiry < l.today || *wanted == 0 {
			continue
		}
		*wanted--
		if contract.LastTradingDay >= l.today {
			contracts = append(contracts, contract)
		}
	}
	return contracts
}

// options returns a call and a put for each of a product's months, at each of the strikes around the spot price. They
// are named as in USD0Z17CE0304050, a European call of December 2017 at 3,040.50.
func (l lister) options(p market.Product, spot market.Price) (contracts []market.Contract) {
	nearest := int((spot + p.StrikeStep/2) / p.StrikeStep)
	for _, month := range l.months(p) {
		for step := max(1, nearest-p.Strikes); step <= nearest+p.Strikes; step++ {
			option := func(kind market.Kind, code string) market.Contract {
				o := month
				o.Kind = kind
				o.Strike = market.Price(step) * p.StrikeStep
				centavos := o.Strike / (market.PriceUnit / 100)
				o.Symbol += market.Symbol(fmt.Sprintf("%s%07d", code, centavos))
				return o
			}
			contracts = append(contracts, option(market.Call, "CE"), option(market.Put, "PE"))
		}
	}
	return contracts
}

// swaps returns today's swap for each of a product's tenors, named for the tenor and the day as in OIS3M-20190116. An
// OTC swap trades only today, and a swap future until the business day before it expires (art. 2.7.2.19).
func (l lister) swaps(p market.Product) (contracts []market.Contract) {
	for _, months := range p.Tenors {
		swap := p.Contract
		swap.Symbol = market.Symbol(swapPrefix(p, months) + l.today.Time().Format("20060102"))
		swap.Start = l.calendar.Add(l.today, p.StartOffset)
		swap.Expiry = l.calendar.ModifiedFollowing(swap.Start.AddMonths(months))
		swap.LastTradingDay = l.calendar.Add(swap.Expiry, -1)
		if p.OTC {
			swap.LastTradingDay = l.today
		}
		contracts = append(contracts, swap)
	}
	return contracts
}

func swapPrefix(p market.Product, months int) string { return fmt.Sprintf("%s%dM-", p.Symbol, months) }

// isProductSwap reports whether a symbol is named like the swaps that one of the market's products lists.
func isProductSwap(m *market.Market, symbol market.Symbol) bool {
	for _, p := range m.Products {
		for _, months := range p.Tenors {
			if strings.HasPrefix(string(symbol), swapPrefix(p, months)) {
				return true
			}
		}
	}
	return false
}
