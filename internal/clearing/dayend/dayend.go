// Package dayend closes a business day and opens the next (art. 2.4).
//
// It is a pure calculation in decimals: a core's state goes in, and the next day's core and the
// day's reports come out. Nothing has happened until the caller journals those.
package dayend

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/clearing/fees"
	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Result is a close.
type Result struct {
	Closed  market.Date
	Next    *riskcore.Core
	Reports Tables
}

// closing is a close under way.
type closing struct {
	today, next market.Date
	calendar    *market.Calendar
	market      *market.Market // today's
	marks       map[market.Symbol]market.Marks
	book        *book.Book // for its numbering only
	calculator  margin.Calculator
	accounts    []book.Positions // by account, numbered as in today's market
	places      []market.Place
	delivered   []*series // what ends by delivery
	fees        *fees.Day

	open    *market.Market // the next day's
	reports Tables
	missing MissingPrices
	noted   map[market.Symbol]bool // as stale
}

// Close closes the day on a copy of a core, which it uses up.
func Close(state riskcore.Copy) (*Result, error) {
	c, err := newClosing(state.Market, state.Accounts)
	if err != nil {
		return nil, err
	}
	c.fees.Trades(state.Tape)
	c.sweep()
	c.recordFixings()
	amounts := c.settle()
	if len(c.missing) > 0 {
		slices.SortFunc(c.missing, func(a, b MissingPrice) int { return strings.Compare(a.String(), b.String()) })
		return nil, slices.Compact(c.missing)
	}
	c.closeSessions(amounts)
	if err := cmp.Or(c.net(amounts), c.pair()); err != nil {
		return nil, err
	}
	c.closeFees()
	c.dateShortfalls()
	c.dropOldStress()

	c.closePrices()
	c.delist()
	c.dropBaskets()
	if err := c.applyCorporateEvents(); err != nil {
		return nil, err
	}
	c.list()
	c.rebucket()
	next, err := c.openDay(state)
	if err == nil {
		err = c.stress(next)
	}
	if err != nil {
		return nil, fmt.Errorf("the market of %s would not be valid: %w", c.next, err)
	}
	c.reportOpening(next.View())
	return &Result{c.today, next, c.reports}, nil
}

func newClosing(m *market.Market, accounts []book.Positions) (*closing, error) {
	b, err := book.New(m)
	if err != nil {
		return nil, err
	}
	c := &closing{
		today: m.Settings.BusinessDate, calendar: m.Calendar(), market: m, marks: m.Marks(), book: b,
		accounts: accounts,
	}
	c.noted = map[market.Symbol]bool{}
	c.next, c.calculator.Prices = c.calendar.Add(c.today, 1), margin.NewPrices(m, b)
	c.places, c.fees = m.Places(), fees.NewDay(m, c.next)

	// The tables that the close changes in place are the next day's own.
	open := *m
	open.Settings.BusinessDate, open.LastClosed = c.next, c.today
	open.Groups, open.Offsets, open.Contracts = slices.Clone(m.Groups), slices.Clone(m.Offsets),
		slices.Clone(m.Contracts)
	open.Quotes, open.Fixings, open.Payments = slices.Clone(m.Quotes), slices.Clone(m.Fixings), slices.Clone(m.Payments)
	open.Delivery, open.GOLE, open.Pledges = slices.Clone(m.Delivery), slices.Clone(m.GOLE), slices.Clone(m.Pledges)
	c.open = &open
	return c, nil
}

// sweep moves what is left in each daily account to its member's residual account (art. 1.1.1.2).
// Nothing can refuse it; if it takes a limit over, the alerts of the new day say so.
func (c *closing) sweep() {
	residual := map[market.MemberID]int{}
	for no, a := range slices.Backward(c.market.Accounts) {
		if a.Kind == market.ResidualAccount {
			residual[a.Member] = no
		}
	}
	for no, a := range c.market.Accounts {
		if a.Kind != market.DailyAccount || len(c.accounts[no]) == 0 {
			continue
		}
		to, exists := residual[a.Member]
		if !exists {
			c.note(NotSwept, a.ID, "member %s has no residual account", a.Member)
			continue
		}
		for _, p := range c.accounts[no] {
			c.accounts[to] = c.accounts[to].Add(p)
			c.fees.Contracts(market.ForResidual, a.Member, &c.market.Contracts[p.Contract], p.Quantity)
		}
		c.note(Swept, a.ID, "%d positions to %s", len(c.accounts[no]), c.market.Accounts[to].ID)
		c.accounts[no] = nil
	}
}

func (c *closing) closeFees() {
	c.fees.Close(c.open)
	c.reports.AddFees(&c.fees.Statement)
	for _, symbol := range slices.Sorted(maps.Keys(c.fees.Unpriced)) {
		c.note(NoFee, symbol, "it was traded, and no fee of the tariff applies to it")
	}
}

// earlyReportDays is how far ahead a rejected report's trade date may be for its answer to be kept until that day.
const earlyReportDays = 7

// openDay numbers the positions as the next day's market does, and values them.
func (c *closing) openDay(state riskcore.Copy) (*riskcore.Core, error) {
	numbers, err := book.New(c.open)
	if err != nil {
		return nil, err
	}
	var carried book.Positions
	var space slab.Slab[book.Position]
	for no, positions := range c.accounts {
		carried = carried[:0]
		for _, p := range positions {
			contract, _ := numbers.Contract(c.market.Contracts[p.Contract].Symbol)
			lot := p.Lot &^ book.TradedToday
			// A closing day that is added late moves what would have ended on it.
			p.Key = numbers.Series(book.Trade{Contract: contract, Expiry: max(p.Expiry, c.next), Strike: p.Strike})
			p.Lot, p.Opening = lot, p.Quantity
			carried = carried.Add(p)
		}
		c.accounts[no] = space.Clone(carried)
	}
	var early []riskcore.Packed
	for n := range state.Tape.Len() {
		rec := state.Tape.At(n + 1)
		if date := rec.Report.TradeDate; date > c.today && date <= c.next+earlyReportDays && !rec.Decision.Accepted() {
			early = append(early, riskcore.Packed(rec.AppendPacked(nil))) // a copy, which lets the old tape go
		}
	}
	opening := riskcore.Snapshot{Market: c.open, Registered: state.Registered, Accounts: c.accounts, Answers: early}
	return riskcore.Resume(opening, nil)
}
