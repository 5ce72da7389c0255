// Package replay runs the core and the close of day over a price history, to see where margins and limits would have
// given way.
//
// The market stays on its own calendar and at its own price levels. Each of its business days takes
// the relative moves of one day of the history.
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

// Result is a replay.
type Result struct {
	Series []*history.Series
	Period history.Period
	// Flat names what has no history, and so keeps its price.
	Flat []market.Symbol
	Days []Day
	// Renewed counts the positions that ended and were opened again, and Lapsed those with no contract to take them.
	Renewed, Lapsed int
}

// Day is one day of the history, and what it did to the market.
type Day struct {
	Date       market.Date // the history's
	MarketDate market.Date
	// Exposed counts the accounts that began it with positions.
	Exposed    int
	Jumps      []Jump
	Shortfalls []Shortfall
	// Breaches are the limits that the day's prices overran, before anything was paid or posted.
	Breaches []riskcore.Usage
}

// replay is a Run under way.
type replay struct {
	*Result
	core *riskcore.Core
	// entered has the day on which each series came into the book.
	entered map[series]market.Date
}

// Run replays the days of a period on a market.
func Run(ctx context.Context, m *market.Market, all []*history.Series, p history.Period) (*Result, error) {
	sessions, err := sessionsOf(all, p)
	if err != nil {
		return nil, err
	}
	r := &replay{Result: &Result{Series: all, Period: p, Flat: flat(m, all)}, entered: map[series]market.Date{}}
	if r.core, err = riskcore.New(m); err != nil {
		return nil, err
	}
	// The market's own day closes as it stands, so that the history's first day has a close before it too.
	if _, err := r.play(session{}); err != nil {
		return nil, fmt.Errorf("closing the market's own day: %w", err)
	}
	for _, s := range sessions {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		day, err := r.play(s)
		if err != nil {
			return nil, fmt.Errorf("replaying %s, on the market's %s: %w", s.date, day.MarketDate, err)
		}
		r.Days = append(r.Days, day)
	}
	return r.Result, nil
}

// play takes the core from one morning to the next.
func (r *replay) play(s session) (Day, error) {
	m := r.core.Market()
	day := Day{Date: s.date, MarketDate: m.Settings.BusinessDate, Jumps: s.jumps(m)}
	opening := openingOf(r.core.View())
	day.Exposed = opening.exposed()

	if err := r.amend(s.moves.Apply(m)); err != nil {
		return day, err
	}
	for _, u := range r.core.Limits() {
		if u.Excess().IsPositive() {
			day.Breaches = append(day.Breaches, u)
		}
	}
	result, err := dayend.Close(r.core.Copy())
	if err != nil {
		return day, err
	}
	day.Shortfalls = opening.shortfalls(indexClose(&result.Reports))
	r.core = result.Next

	listings, err := quoter.PriceListings(r.core.Market())
	if err != nil {
		return day, err
	}
	if err := r.amend(listings); err != nil {
		return day, err
	}
	if err := r.renew(m, result); err != nil {
		return day, err
	}
	if err := r.amend(settlement.InFull(r.core.Market())); err != nil {
		return day, err
	}
	return day, r.amend(r.dues())
}

// dues has every member pay what it owes, and every account post the margin that it is called for.
func (r *replay) dues() (edits []market.Edit) {
	m := r.core.Market()
	for _, p := range m.Payments {
		edits = append(edits, market.Edit{
			Action: market.Set, Table: market.TablePayments,
			Row: map[string]string{"payment": string(p.ID), "paid": p.Amount.String()},
		})
	}
	for _, a := range m.Accounts {
		if called := r.core.Exposure(a.ID).Risk; called > 0 {
			edits = append(edits, market.Edit{
				Action: market.Deposit, Table: market.TableAccounts,
				Row: map[string]string{"account": string(a.ID), "collateral": called.String()},
			})
		}
	}
	return edits
}

func (r *replay) amend(edits []market.Edit) error {
	patch, _, err := r.core.Market().Edit(edits)
	if err != nil {
		return err
	}
	return r.core.Amend(patch)
}
