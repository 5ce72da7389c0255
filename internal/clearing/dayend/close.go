// Package dayend closes a business day and opens the next (art. 2.4). The close settles every position, nets the
// payments, pairs deliveries, charges fees, and prepares the next day's prices and contracts.
//
// It is a pure calculation in decimals: a copy of the core's state goes in, and the next day's core and the day's
// reports come out. Nothing takes effect until the caller journals them.
package dayend

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/clearing/fees"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Result is the outcome of a close.
type Result struct {
	Closed  market.Date
	Next    *riskcore.Core // at the open of the next business day
	Reports Tables
}

// closer holds the state of a close that is under way.
type closer struct {
	today, nextDay market.Date
	calendar       *market.Calendar
	market         *market.Market // today's market, which the close never changes
	nextMarket     *market.Market // starts as a copy of market, and becomes the next day's
	marks          map[market.Symbol]market.Marks
	numbering      *book.Book // only maps today's symbols and account ids to their numbers
	calculator     margin.Calculator

	// positions and places are indexed by account number.
	positions []book.Positions
	places    []market.Place

	toDeliver   []*series // the series that end today by delivery
	fees        *fees.Day
	reports     Tables
	missing     MissingPrices
	loggedStale map[market.Symbol]bool
}

// Close closes the day on a copy of a core's state, and overwrites the copy's positions as it does so. If prices are
// missing, the error is a MissingPrices.
func Close(state riskcore.Copy) (*Result, error) {
	c, err := newCloser(state)
	if err != nil {
		return nil, err
	}

	// Settle today.
	c.fees.ChargeTrades(state.Tape)
	c.sweep()
	c.recordFixings()
	amounts := c.settlePositions()
	if len(c.missing) > 0 {
		slices.SortFunc(c.missing, func(a, b MissingPrice) int { return cmp.Compare(a.String(), b.String()) })
		return nil, slices.Compact(c.missing)
	}
	c.closeDeliverySessions(amounts)
	if err := cmp.Or(c.net(amounts), c.pairDeliveries()); err != nil {
		return nil, err
	}
	c.closeFees()
	c.dateCapitalShortfalls()
	c.dropOldStress()

	// Prepare the next day.
	c.closePrices()
	c.delist()
	if err := c.applyCorporateEvents(); err != nil {
		return nil, err
	}
	c.list()
	c.rebucket()
	next, err := c.openNextDay(state)
	if err != nil {
		return nil, fmt.Errorf("the market of %s would not be valid: %w", c.nextDay, err)
	}
	c.reportOpening(next.View())
	return &Result{c.today, next, c.reports}, nil
}

func newCloser(state riskcore.Copy) (*closer, error) {
	m := state.Market
	numbering, err := book.New(m)
	if err != nil {
		return nil, err
	}
	today := m.Settings.BusinessDate
	calendar := m.Calendar()
	nextDay := calendar.Add(today, 1)

	next := *m
	next.Settings.BusinessDate = nextDay
	next.LastClosed = today
	// The close changes these tables in place, so the next day needs its own copies.
	unshare(&next.Groups)
	unshare(&next.Offsets)
	unshare(&next.Contracts)
	unshare(&next.Quotes)
	unshare(&next.Fixings)
	unshare(&next.Members)
	unshare(&next.Payments)
	unshare(&next.Pledges)
	unshare(&next.Delivery)
	unshare(&next.GOLE)
	unshare(&next.Deliverables)
	unshare(&next.Notices)
	unshare(&next.Stress)

	return &closer{
		today:       today,
		nextDay:     nextDay,
		calendar:    calendar,
		market:      m,
		nextMarket:  &next,
		marks:       m.Marks(),
		numbering:   numbering,
		calculator:  margin.Calculator{Prices: margin.NewPrices(m, numbering)},
		positions:   state.Accounts,
		places:      m.Places(),
		fees:        fees.NewDay(m, nextDay),
		loggedStale: map[market.Symbol]bool{},
	}, nil
}

func unshare[R any](rows *[]R) { *rows = slices.Clone(*rows) }

// sweep transfers what is left in each daily account to its member's first residual account (art. 1.1.1.2). No limit
// can refuse a sweep. If it overruns one, the next day's alerts say so.
func (c *closer) sweep() {
	residuals := map[market.MemberID]int{}
	for no, a := range slices.Backward(c.market.Accounts) {
		if a.Kind == market.ResidualAccount {
			residuals[a.Member] = no
		}
	}
	for no, a := range c.market.Accounts {
		positions := c.positions[no]
		if a.Kind != market.DailyAccount || len(positions) == 0 {
			continue
		}
		to, exists := residuals[a.Member]
		if !exists {
			c.logEvent(NotSwept, a.ID, "member %s has no residual account", a.Member)
			continue
		}
		for _, p := range positions {
			c.positions[to] = c.positions[to].Add(p)
			c.fees.ChargeContracts(market.ForResidual, a.Member, c.contract(p.Key), p.Quantity)
		}
		c.positions[no] = nil
		c.logEvent(Swept, a.ID, "%d positions to %s", len(positions), c.places[to].Account)
	}
}

// contract returns the contract of a series, as it is in today's market.
func (c *closer) contract(key book.Key) *market.Contract { return &c.market.Contracts[key.Contract] }

func (c *closer) closeFees() {
	c.fees.Close(c.nextMarket)
	c.reports.AddFees(c.fees.Statement)
	for _, symbol := range slices.Sorted(maps.Keys(c.fees.Unpriced)) {
		c.logEvent(NoFee, symbol, "it was traded, and no fee of the tariff applies to it")
	}
}
