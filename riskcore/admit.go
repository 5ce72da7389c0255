package riskcore

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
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
		var termDays int
		switch spec.Kind {
		case market.Future: // It is always listed, so no trade brings a term.
		case market.Forward, market.Call, market.Put:
			termDays = forwardTermDays
		case market.Repo:
			termDays = repoTermDays
		}
		all[i] = contractRules{
			Contract:       spec,
			otc:            spec.OTC || spec.Kind.IsOTC(),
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
func (c checker) admit(r *Report, original *answer) (legs []book.Trade, earliest Decision) {
	if count := len(r.Legs); count == 1 || count > MaxLegs {
		return nil, rejectAbout(BadSpread, rejection.LegCount, subject{Value: strconv.Itoa(count)})
	}
	legs = c.draft.legs[:r.legCount()]
	for i := range legs {
		var d Decision
		if r.Action.IsMove() {
			d = c.admitMove(r, i, original, &legs[i])
		} else {
			d = c.admitLeg(r, i, &legs[i])
		}
		if !d.Accepted() && (earliest.Accepted() || d.Reason.precedes(earliest.Reason)) {
			earliest = d
		}
	}
	if !earliest.Accepted() {
		return nil, earliest
	}
	return legs, c.admitDistinct(legs)
}

// admitDistinct rejects two legs in one series, which together could exceed the contract's maximum quantity.
func (c checker) admitDistinct(legs []book.Trade) Decision {
	for later := 1; later < len(legs); later++ {
		for earlier := range later {
			if c.book.Series(legs[earlier]) == c.book.Series(legs[later]) {
				return rejectAbout(BadSpread, rejection.SameSeries,
					subject{Leg: later + 1, Value: strconv.Itoa(earlier + 1)})
			}
		}
	}
	return Decision{}
}

// admitLeg checks one leg of a new trade, and resolves it into t.
func (c checker) admitLeg(r *Report, i int, t *book.Trade) (d Decision) {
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
	d.Detail.Leg = r.legNumber(i)
	return d
}

func (c checker) admitContract(r *Report, symbol market.Symbol) (book.ContractNo, Decision) {
	no, known := c.book.Contract(symbol)
	if !known {
		return no, reject(UnknownContract, rejection.UnknownSymbol)
	}
	contract, today := &c.rules[no], c.market.Settings.BusinessDate
	switch {
	case !slices.Contains(c.venues[r.Venue].Kinds, contract.Kind):
		return no, rejectAbout(VenueNotAuthorised, rejection.KindNotAllowed, subject{Value: string(contract.Kind)})
	case contract.Suspended:
		return no, reject(ContractClosed, rejection.ContractSuspended)
	case contract.lastTradingDay != 0 && today > contract.lastTradingDay:
		return no, rejectAbout(ContractClosed, rejection.LastTradingDay,
			subject{Value: contract.lastTradingDay.String()})
	case r.TradeDate != today:
		return no, rejectAbout(SessionClosed, rejection.BusinessDate, subject{Value: today.String()})
	case !r.Received.IsZero() && !contract.isOpen(r.Received):
		return no, reject(SessionClosed, rejection.AcceptanceHours)
	}
	return no, Decision{}
}

// admitParties makes each check on the buyer and then the seller before the next check begins.
func (c checker) admitParties(r *Report, otc bool) (buyer, seller book.AccountNo, d Decision) {
	sides := [2]Side{r.Buyer, r.Seller}
	var accounts [2]book.AccountNo
	for i, side := range sides {
		var known bool
		if accounts[i], known = c.book.Account(side.Account); !known {
			return 0, 0, rejectAbout(UnknownAccount, rejection.Account, subject{Account: side.Account})
		}
	}
	for i, side := range sides {
		if side.Member != "" && side.Member != c.ownerOf(accounts[i]).ID {
			return 0, 0, rejectAbout(PartyMismatch, rejection.NotOwner,
				subject{Account: side.Account, Member: side.Member})
		}
	}
	for _, no := range accounts {
		if d := c.rejectIfStatus(MemberSuspended, no, market.Suspended, market.Excluded); !d.Accepted() {
			return 0, 0, d
		}
	}
	for i, no := range accounts {
		if otc && !c.market.Accounts[no].OTC {
			return 0, 0, rejectAbout(AccountNotEnabled, rejection.Account, subject{Account: sides[i].Account})
		}
	}
	return accounts[0], accounts[1], Decision{}
}

// rejectIfStatus rejects an account whose owner, or else whose clearing member, has one of some statuses.
func (c checker) rejectIfStatus(reason Reason, no book.AccountNo, statuses ...market.Status) Decision {
	if owner := c.ownerOf(no); slices.Contains(statuses, owner.Status) {
		return rejectAbout(reason, rejection.Member, subject{Member: owner.ID})
	}
	if clearing := c.accounts[no].clearing; slices.Contains(statuses, clearing.Status) {
		return rejectAbout(reason, rejection.ClearingMember, subject{Member: clearing.ID})
	}
	return Decision{}
}

// admitTerms checks quantity, price and maturity, and sets them in t.
func (c checker) admitTerms(leg *Leg, t *book.Trade) Decision {
	contract := &c.rules[t.Contract]
	if !leg.Quantity.IsCount() {
		return reject(BadQuantity, rejection.NotACount)
	}
	var err error
	if t.Price, err = leg.Price.Price(); err != nil || t.Price <= 0 {
		return reject(BadPrice, rejection.NotAPrice)
	}
	if contract.Tick != 0 && t.Price%contract.Tick != 0 {
		return rejectAbout(BadPrice, rejection.OffTick, subject{Value: contract.Tick.String()})
	}
	var d Decision
	if t.Expiry, d = c.admitExpiry(leg, contract); !d.Accepted() {
		return d
	}
	if contract.IsNonStandardOption() {
		if t.Strike, err = leg.Strike.Price(); err != nil || t.Strike <= 0 {
			return reject(BadStrike, rejection.NoStrike)
		}
	}
	if t.Quantity, err = leg.Quantity.Quantity(); err != nil || t.Quantity > contract.maxQuantity {
		return reject(VolumeFilter, rejection.AboveMaxQuantity)
	}
	if !c.calculator.Valued(t.Contract) {
		return reject(NoPrice, rejection.NotValued)
	}
	if contract.priceBand != 0 &&
		outsideBand(t.Price.Float(), c.calculator.Last(c.book.Series(*t)), contract.priceBand) {
		return reject(PriceFilter, rejection.OutsidePriceBand)
	}
	return Decision{}
}

func (c checker) admitExpiry(leg *Leg, contract *contractRules) (market.Date, Decision) {
	if contract.IsListed() {
		return contract.Expiry, Decision{}
	}
	end, missing := leg.Maturity, rejection.NoMaturity
	if contract.Kind.IsRepo() {
		end, missing = leg.EndDate, rejection.NoEndDate
	}
	switch term := int(end - c.market.Settings.BusinessDate); {
	case term <= 0:
		return 0, reject(BadMaturity, missing)
	case term > contract.maxTermDays:
		return 0, reject(BadMaturity, rejection.TermTooLong)
	}
	return c.calendar.Following(end), Decision{}
}

func outsideBand(price, last, band float64) bool {
	// The slack lets a price that is exactly on the band's edge pass despite binary rounding.
	return math.Abs(price-last) > math.Abs(last)*(band+1e-14)
}
