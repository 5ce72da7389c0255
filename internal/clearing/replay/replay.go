// Package replay runs the core and the close of day over a price history, to find the days on which margins and limits
// would not have been enough.
//
// The market stays on its own calendar and at its own price levels. Each of its business days takes the relative price
// changes of one day of the history. Nothing trades, and every member pays what it owes.
package replay

import (
	"context"
	"fmt"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/settlement"
	"github.com/riskgate/riskgate/riskcore"
)

// Result is the outcome of a replay.
type Result struct {
	Series []*history.Series
	Period history.Period
	// Flat names the symbols that have no history, and so keep their prices.
	Flat []market.Symbol
	Days []Day
	// Renewed counts the positions that ended and were opened again. Lapsed counts the positions that ended and had no
	// later contract to be opened in.
	Renewed, Lapsed int
}

// Day is what one day of the history did to the market.
type Day struct {
	Date       market.Date // in the history
	MarketDate market.Date // the market's business date that it was applied to
	// Exposed counts the accounts that began the day with positions.
	Exposed    int
	Jumps      []Jump
	Shortfalls []Shortfall
	// Breaches are the limits that the day's prices overran, before anything was paid or posted.
	Breaches []riskcore.Usage
}

// replayer holds the state of a replay that is under way.
type replayer struct {
	*Result
	core *riskcore.Core
	// firstSeen has the date of the first close at which each series was in the book.
	firstSeen map[seriesKey]market.Date
}

// Run replays a period of the histories on a market.
func Run(ctx context.Context, m *market.Market, histories []*history.Series, period history.Period) (*Result, error) {
	days, err := historyDays(histories, period)
	if err != nil {
		return nil, err
	}
	core, err := riskcore.New(m)
	if err != nil {
		return nil, err
	}
	result := &Result{Series: histories, Period: period, Flat: flatSymbols(m, histories)}
	r := &replayer{result, core, map[seriesKey]market.Date{}}
	// The market's own day closes unchanged, so that the history's first day also has a close before it.
	if _, err := r.playDay(historyDay{}); err != nil {
		return nil, fmt.Errorf("closing the market's own day: %w", err)
	}
	for _, h := range days {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		day, err := r.playDay(h)
		if err != nil {
			return nil, fmt.Errorf("replaying %s, on the market's %s: %w", h.date, day.MarketDate, err)
		}
		result.Days = append(result.Days, day)
	}
	return result, nil
}

// playDay takes the core from one morning to the next: it applies the day's prices, closes, and settles everything.
func (r *replayer) playDay(h historyDay) (Day, error) {
	m := r.core.Market()
	day := Day{Date: h.date, MarketDate: m.Settings.BusinessDate, Jumps: h.jumps(m)}
	positions := r.core.Copy().Accounts
	var margins []market.Money
	for no, a := range m.Accounts {
		margins = append(margins, r.core.Exposure(a.ID).Margin)
		if len(positions[no]) > 0 {
			day.Exposed++
		}
	}

	if err := r.amend(h.changes.Apply(m)); err != nil {
		return day, err
	}
	for _, u := range r.core.Limits() {
		if u.Excess().IsPositive() {
			day.Breaches = append(day.Breaches, u)
		}
	}
	closed, err := dayend.Close(r.core.Copy())
	if err != nil {
		return day, err
	}
	day.Shortfalls = shortfalls(m, positions, margins, &closed.Reports)
	r.core = closed.Next

	prices, err := quoter.PriceListings(r.core.Market())
	if err != nil {
		return day, err
	}
	if err := r.amend(prices); err != nil {
		return day, err
	}
	if err := r.renew(m, closed); err != nil {
		return day, err
	}
	if err := r.amend(settlement.ConfirmAll(r.core.Market())); err != nil {
		return day, err
	}
	return day, r.amend(r.payAll())
}

// payAll returns the edits by which every member pays what it owes, and every account posts the margin that it lacks.
func (r *replayer) payAll() (edits []market.Edit) {
	m := r.core.Market()
	for _, p := range m.Payments {
		edits = append(edits, market.Edit{
			Action: market.Set, Table: market.TablePayments,
			Row: map[string]string{"payment": string(p.ID), "paid": p.Amount.String()},
		})
	}
	for _, a := range m.Accounts {
		if toPost := r.core.Exposure(a.ID).Risk; toPost > 0 {
			edits = append(edits, market.Edit{
				Action: market.Deposit, Table: market.TableAccounts,
				Row: map[string]string{"account": string(a.ID), "collateral": toPost.String()},
			})
		}
	}
	return edits
}

func (r *replayer) amend(edits []market.Edit) error {
	patch, _, err := r.core.Market().Edit(edits)
	if err != nil {
		return err
	}
	return r.core.Amend(patch)
}
