// Package hedge estimates how much of an index offsets one share, from a price history (art. 2.5.1.4).
package hedge

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

const (
	// DefaultIndex is the one that the Circular offsets.
	DefaultIndex market.Symbol = "COLCAP"
	// WindowDays is how many business days a ratio is the average of.
	WindowDays    = 252
	ratioDecimals = 6
)

// Request says what to estimate.
type Request struct {
	Index market.Symbol
	// Until is the history's last day to use: by default, the last of the month before the business date.
	Until market.Date
	// Since has, for a share, the day of a corporate event before which its prices do not count.
	Since map[market.Symbol]market.Date
	// Sources, Open and Options are as history.Load takes them.
	Sources []string
	Open    history.Opener
	Options table.Options
}

// Ratio is an offset between the index and a share, with its new deltas.
type Ratio struct {
	market.Offset
	Share    market.Symbol
	Days     int
	From, To market.Date
	// Beta is the credit times the share's fluctuation over the index's. The index's delta is Beta times
	// MeanPriceRatio, and the share's 1.
	Beta, MeanPriceRatio decimal.Decimal
}

// Estimate returns a ratio for each offset with a credit between the index and a share that the sources have.
func (r Request) Estimate(m *market.Market, warn func(string)) (ratios []Ratio, err error) {
	r.Until = cmp.Or(r.Until, m.Settings.BusinessDate.FirstOfMonth()-1)
	ratios, symbols := r.candidates(m), []market.Symbol{r.Index}
	if len(ratios) == 0 {
		return nil, fmt.Errorf("no offset with a credit pairs a group on %.80q with a group on a share", r.Index)
	}
	for _, ratio := range ratios {
		symbols = append(symbols, ratio.Share)
	}
	for share := range r.Since {
		if !slices.Contains(symbols[1:], share) {
			return nil, fmt.Errorf("%.80q is not a share that offsets %s", share, r.Index)
		}
	}
	all, err := history.Load(r.Sources, r.Open, quoted.In(m, r.Options), underlyings(m),
		history.Period{From: r.Until.AddMonths(-13), To: r.Until}, warn)
	if err != nil {
		return nil, err
	}
	prices := map[market.Symbol]map[market.Date]decimal.Decimal{}
	for _, s := range all {
		prices[s.Symbol] = s.Prices
	}
	if prices[r.Index] == nil {
		return nil, fmt.Errorf("no history has the prices of %s", r.Index)
	}
	indexGroups := groupsOn(m, r.Index)
	for i := range ratios {
		ratio := &ratios[i]
		if r.average(ratio, prices[ratio.Share], prices[r.Index], m.Calendar()); ratio.Days == 0 {
			warn(fmt.Sprintf("%s has no prices beside those of %s up to %s, so its offset stays as it is",
				ratio.Share, r.Index, r.Until))
			continue
		} else if ratio.Days < WindowDays || ratio.To < m.Calendar().Add(r.Until, -5) {
			warn(fmt.Sprintf("%s has %d days, from %s to %s, where %d up to %s are called for", ratio.Share,
				ratio.Days, ratio.From, ratio.To, WindowDays, r.Until))
		}
		ratio.DeltaA, ratio.DeltaB = ratio.Beta.Mul(ratio.MeanPriceRatio).Round(ratioDecimals), decimal.NewFromInt(1)
		if !slices.Contains(indexGroups, ratio.GroupA) {
			ratio.DeltaA, ratio.DeltaB = ratio.DeltaB, ratio.DeltaA
		}
	}
	if ratios = slices.DeleteFunc(ratios, func(ratio Ratio) bool { return ratio.Days == 0 }); len(ratios) == 0 {
		return nil, fmt.Errorf("no history has a share's prices up to %s; the shares are %s", r.Until, symbols[1:])
	}
	return ratios, nil
}

// underlyings are all known to a history, so that one with no offset is not reported as missing from the market.
func underlyings(m *market.Market) (symbols []market.Symbol) {
	for _, g := range m.Groups {
		if g.Underlying != "" {
			symbols = append(symbols, g.Underlying)
		}
	}
	return symbols
}

func groupsOn(m *market.Market, underlying market.Symbol) (ids []market.GroupID) {
	for _, g := range m.Groups {
		if g.Underlying == underlying && g.Segment == market.Derivatives {
			ids = append(ids, g.ID)
		}
	}
	return ids
}

func (r Request) candidates(m *market.Market) (ratios []Ratio) {
	groups, ofFutures := map[market.GroupID]market.Group{}, map[market.Symbol]decimal.Decimal{}
	for _, g := range m.GroupsInForce() {
		groups[g.ID] = g
	}
	for _, c := range slices.Backward(m.Contracts) {
		if g := groups[c.Group]; c.Kind == market.Future {
			ofFutures[g.Underlying] = g.FluctuationPct
		}
	}
	// A group of options takes the ratio of the future on its share.
	fluctuation := func(g market.Group) decimal.Decimal {
		if pct, hasFuture := ofFutures[g.Underlying]; hasFuture {
			return pct
		}
		return g.FluctuationPct
	}
	for _, o := range m.Offsets {
		index, share := groups[o.GroupA], groups[o.GroupB]
		if share.Underlying == r.Index {
			index, share = share, index
		}
		if index.Underlying == r.Index && index.Segment == market.Derivatives && share.Underlying != r.Index &&
			share.Underlying != "" && o.CreditPct.IsPositive() {
			ratios = append(ratios, Ratio{
				Offset: o, Share: share.Underlying,
				Beta: o.CreditPct.Shift(-2).Mul(fluctuation(share)).Div(fluctuation(index)),
			})
		}
	}
	return ratios
}

// average takes the latest business days on which both have a price. Some publishers repeat a price on holidays.
func (r Request) average(ratio *Ratio, share, index map[market.Date]decimal.Decimal, calendar *market.Calendar) {
	sum := decimal.Zero
	for _, day := range slices.Backward(slices.Sorted(maps.Keys(share))) {
		level, quoted := index[day]
		if quoted && day <= r.Until && day >= r.Since[ratio.Share] && ratio.Days < WindowDays &&
			calendar.IsBusinessDay(day) {
			sum, ratio.Days, ratio.From, ratio.To = sum.Add(share[day].Div(level)), ratio.Days+1, day,
				cmp.Or(ratio.To, day)
		}
	}
	ratio.MeanPriceRatio = sum.Div(decimal.NewFromInt(int64(max(1, ratio.Days))))
}
