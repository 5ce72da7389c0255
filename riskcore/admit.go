package riskcore

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

const (
	forwardTermDays = 555 // art. 2.7.2.20
	// repoTermDays bounds a repo whose contract sets no longest term. No rule does, but the calendar needs an end.
	repoTermDays = 100 * 366
)

// contractRules is a contract with its defaults filled in.
type contractRules struct {
	*market.Contract
	otc            bool
	lastTradingDay market.Date // zero if there is none
	maxTermDays    int
	maxQuantity    market.Quantity
	priceBand      float64 // as a fraction; zero if there is none
	isOpen         func(time.Time) bool
	delivery       int // the row of Market.Delivery that limits it, or -1
}

func newContractRules(m *market.Market) ([]contractRules, error) {
	underlyings := map[market.GroupID]market.Symbol{}
	for _, g := range m.Groups {
		underlyings[g.ID] = g.Underlying
	}
	all := make([]contractRules, len(m.Contracts))
	for i := range all {
		spec := &m.Contracts[i]
		isOpen, err := window(spec.Hours, &m.Settings)
		if err != nil {
			return nil, err
		}
		termDays := repoTermDays
		if spec.HasCurve() {
			termDays = forwardTermDays
		}
		all[i] = contractRules{
			Contract:       spec,
			otc:            spec.OTC || spec.Kind == market.Forward,
			lastTradingDay: cmp.Or(spec.LastTradingDay, spec.Expiry),
			maxTermDays:    cmp.Or(spec.MaxTermDays, termDays),
			maxQuantity:    cmp.Or(spec.MaxQuantity, market.MaxQuantity),
			priceBand:      spec.PriceBandPct.Shift(-2).InexactFloat64(),
			isOpen:         isOpen,
			delivery: slices.IndexFunc(m.Delivery, func(d market.Delivery) bool {
				return spec.DeliveryUnits > 0 && d.Underlying == underlyings[spec.Group]
			}),
		}
	}
	return all, nil
}

func window(hours market.Hours, s *market.Settings) (func(time.Time) bool, error) {
	if s.IgnoreHours {
		hours = market.Hours{}
	}
	return hours.Window()
}

// admit makes the checks that need no margin, and resolves the report into a trade for each leg. Those are valid until
// the next report. The decision is the zero value if all pass. Otherwise it is that of the earliest check that any leg
// fails.
func (c *Core) admit(r *Report, original *answer) (legs []book.Trade, rejection Decision) {
	if count := len(r.Legs); count == 1 || count > MaxLegs {
		return nil, reject(BadSpread, fmt.Sprintf("a spread has from 2 to %d legs, and this has %d", MaxLegs, count))
	}
	legs = c.draft.legs[:r.legCount()]
	for i := range legs {
		var d Decision
		if r.Action.IsMove() {
			d = c.admitMove(r, i, original, &legs[i])
		} else {
			d = c.admitLeg(r, i, &legs[i])
		}
		if !d.Accepted() && (rejection.Accepted() || d.Reason.precedes(rejection.Reason)) {
			rejection = d
		}
	}
	if !rejection.Accepted() {
		return nil, rejection
	}
	return legs, c.admitDistinct(legs)
}

// admitDistinct rejects two legs in one series, which together could exceed the contract's maximum quantity.
func (c *Core) admitDistinct(legs []book.Trade) Decision {
	for later := 1; later < len(legs); later++ {
		for earlier := range later {
			if c.book.Series(legs[earlier]) == c.book.Series(legs[later]) {
				return reject(BadSpread,
					fmt.Sprintf("legs %d and %d have the same contract and expiry", earlier+1, later+1))
			}
		}
	}
	return Decision{}
}

// admitLeg checks one leg of a new trade, and resolves it into t.
func (c *Core) admitLeg(r *Report, i int, t *book.Trade) (d Decision) {
	leg := r.leg(i)
	*t = book.Trade{}
	if t.Contract, d = c.admitContract(r, leg.Symbol); !d.Accepted() {
		return r.aboutLeg(i, d)
	}
	if t.Buyer, t.Seller, d = c.admitParties(r, c.rules[t.Contract].otc); !d.Accepted() {
		return d
	}
	if d = c.admitTerms(&leg, t); !d.Accepted() {
		return r.aboutLeg(i, d)
	}
	if leg.Sold {
		t.Quantity = -t.Quantity
	}
	return Decision{}
}

// aboutLeg makes the rejection of a spread say which leg failed.
func (r *Report) aboutLeg(i int, d Decision) Decision {
	if r.IsSpread() {
		d.Detail = fmt.Sprintf("leg %d: %s", r.legNumber(i), d.Detail)
	}
	return d
}

func (c *Core) admitContract(r *Report, symbol market.Symbol) (book.ContractNo, Decision) {
	no, known := c.book.Contract(symbol)
	if !known {
		return no, reject(UnknownContract, "no contract has this symbol")
	}
	contract, today := &c.rules[no], c.market.Settings.BusinessDate
	switch {
	case !slices.Contains(c.venues[r.Venue].Kinds, contract.Kind):
		return no, reject(VenueNotAuthorised, "this venue may not report a "+string(contract.Kind))
	case contract.Suspended:
		return no, reject(ContractClosed, "the contract is suspended")
	case contract.lastTradingDay != 0 && today > contract.lastTradingDay:
		return no, reject(ContractClosed, "the last trading day was "+contract.lastTradingDay.String())
	case r.TradeDate != today:
		return no, reject(SessionClosed, "the business date is "+today.String())
	case !r.Received.IsZero() && !contract.isOpen(r.Received):
		return no, reject(SessionClosed, "outside the contract's acceptance hours")
	}
	return no, Decision{}
}

// admitParties makes each check on the buyer and then the seller before the next check begins.
func (c *Core) admitParties(r *Report, otc bool) (buyer, seller book.AccountNo, d Decision) {
	sides := [2]Side{r.Buyer, r.Seller}
	var accounts [2]book.AccountNo
	for i, side := range sides {
		var known bool
		if accounts[i], known = c.book.Account(side.Account); !known {
			return 0, 0, reject(UnknownAccount, c.packer.aboutAccount(side.Account))
		}
	}
	for i, side := range sides {
		if side.Member != "" && side.Member != c.ownerOf(accounts[i]).ID {
			return 0, 0, reject(PartyMismatch,
				"member "+string(side.Member)+" does not own account "+string(side.Account))
		}
	}
	for _, no := range accounts {
		if who := c.withStatus(no, market.Suspended, market.Excluded); who != "" {
			return 0, 0, reject(MemberSuspended, who)
		}
	}
	for i, no := range accounts {
		if otc && !c.market.Accounts[no].OTC {
			return 0, 0, reject(AccountNotEnabled, c.packer.aboutAccount(sides[i].Account))
		}
	}
	return accounts[0], accounts[1], Decision{}
}

// withStatus names an account's owner, or else its clearing member, if that has one of some statuses.
func (c *Core) withStatus(no book.AccountNo, statuses ...market.Status) string {
	if owner := c.ownerOf(no); slices.Contains(statuses, owner.Status) {
		return "member " + string(owner.ID)
	} else if clearing := c.accounts[no].clearing; slices.Contains(statuses, clearing.Status) {
		return clearing.description
	}
	return ""
}

// admitTerms checks quantity, price and maturity, and sets them in t.
func (c *Core) admitTerms(leg *Leg, t *book.Trade) Decision {
	contract := &c.rules[t.Contract]
	if !leg.Quantity.IsCount() {
		return reject(BadQuantity, "not a positive whole number")
	}
	var err error
	if t.Price, err = leg.Price.Price(); err != nil || t.Price <= 0 {
		return reject(BadPrice, "not a positive number with at most nine digits on each side of the point")
	}
	if contract.Tick != 0 && t.Price%contract.Tick != 0 {
		return reject(BadPrice, "not a multiple of the tick, "+contract.Tick.String())
	}
	var d Decision
	if t.Expiry, d = c.admitExpiry(leg, contract); !d.Accepted() {
		return d
	}
	if contract.IsNonStandardOption() {
		if t.Strike, err = leg.Strike.Price(); err != nil || t.Strike <= 0 {
			return reject(BadStrike, "no strike above zero")
		}
	}
	if t.Quantity, err = leg.Quantity.Quantity(); err != nil || t.Quantity > contract.maxQuantity {
		return reject(VolumeFilter, "above the contract's maximum quantity")
	}
	if !c.calculator.Valued(t.Contract) {
		return reject(NoPrice, "the contract cannot be valued")
	}
	if contract.priceBand != 0 &&
		outsideBand(t.Price.Float(), c.calculator.Last(c.book.Series(*t)), contract.priceBand) {
		return reject(PriceFilter, "too far from the last price")
	}
	return Decision{}
}

func (c *Core) admitExpiry(leg *Leg, contract *contractRules) (market.Date, Decision) {
	if contract.IsListed() {
		return contract.Expiry, Decision{}
	}
	end, name := leg.Maturity, "maturity"
	if contract.Kind == market.Repo {
		end, name = leg.EndDate, "end date"
	}
	switch term := int(end - c.market.Settings.BusinessDate); {
	case term <= 0:
		return 0, reject(BadMaturity, "no "+name+" after the business date")
	case term > contract.maxTermDays:
		return 0, reject(BadMaturity, "beyond the contract's longest term")
	}
	return c.calendar.Following(end), Decision{}
}

func outsideBand(price, last, band float64) bool {
	// The slack lets a price that is exactly on the band's edge pass despite binary rounding.
	return math.Abs(price-last) > math.Abs(last)*(band+1e-14)
}
