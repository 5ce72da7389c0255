// Package hedge estimates hedge ratios from a price history: how much of an index offsets one share (art. 2.5.1.4).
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
	// DefaultIndex is the index that the Circular offsets shares against.
	DefaultIndex market.Symbol = "COLCAP"

	windowDays    = 252 // the business days that a ratio averages
	ratioDecimals = 6
)

// Request says what to estimate.
type Request struct {
	Index market.Symbol
	// Until is the last day of the history to use. The default is the last day of the month before the business date.
	Until market.Date
	// Since has, for a share, the day of a corporate event. The share's earlier prices do not count.
	Since map[market.Symbol]market.Date
	// Sources, Open and Options are passed to history.Load.
	Sources []string
	Open    history.Opener
	Options table.Options
}

// Ratio is an offset between the index and a share, with its newly estimated deltas.
type Ratio struct {
	market.Offset
	Share market.Symbol
	// Days counts the business days that were averaged, which run from From to To.
	Days     int
	From, To market.Date
	// Beta is the offset's credit times the share's fluctuation over the index's. The index's delta is Beta times
	// MeanPriceRatio, and the share's delta is 1.
	Beta, MeanPriceRatio decimal.Decimal

	indexIsGroupB bool
}

// Estimate returns a ratio for each offset that gives a credit between the index and a share. It calls warn for a share
// whose history is short or stale, and for a share with no history, which it leaves out.
func (r Request) Estimate(m *market.Market, warn func(string)) (ratios []Ratio, err error) {
	r.Until = cmp.Or(r.Until, m.Settings.BusinessDate.FirstOfMonth()-1)
	candidates := r.candidates(m)
	if len(candidates) == 0 {
		return nil, fmt.Errorf("no offset with a credit pairs a group on %.80q with a group on a share", r.Index)
	}
	var shares []market.Symbol
	for _, ratio := range candidates {
		shares = append(shares, ratio.Share)
	}
	for share := range r.Since {
		if !slices.Contains(shares, share) {
			return nil, fmt.Errorf("%.80q is not a share that offsets %s", share, r.Index)
		}
	}

	period := history.Period{From: r.Until.AddMonths(-13), To: r.Until}
	histories, err := history.Load(r.Sources, r.Open, quoted.In(m, r.Options), underlyings(m), period, warn)
	if err != nil {
		return nil, err
	}
	prices := map[market.Symbol]dailyPrices{}
	for _, series := range histories {
		prices[series.Symbol] = series.Prices
	}
	if prices[r.Index] == nil {
		return nil, fmt.Errorf("no history has the prices of %s", r.Index)
	}

	calendar := m.Calendar()
	for _, ratio := range candidates {
		r.fit(&ratio, prices[ratio.Share], prices[r.Index], calendar)
		if ratio.Days == 0 {
			warn(fmt.Sprintf("%s has no prices beside those of %s up to %s, so its offset stays as it is",
				ratio.Share, r.Index, r.Until))
			continue
		}
		if ratio.Days < windowDays || ratio.To < calendar.Add(r.Until, -5) {
			warn(fmt.Sprintf("%s has %d days, from %s to %s, where %d up to %s are called for",
				ratio.Share, ratio.Days, ratio.From, ratio.To, windowDays, r.Until))
		}
		ratios = append(ratios, ratio)
	}
	if len(ratios) == 0 {
		return nil, fmt.Errorf("no history has a share's prices up to %s; the shares are %s", r.Until, shares)
	}
	return ratios, nil
}

// underlyings returns every group's underlying. The history is told of them all, so that it does not report a share
// that has no offset as unknown to the market.
func underlyings(m *market.Market) (symbols []market.Symbol) {
	for _, g := range m.Groups {
		if g.Underlying != "" {
			symbols = append(symbols, g.Underlying)
		}
	}
	return symbols
}

// candidates returns the offsets that give a credit between a group of derivatives on the index and a group on a share,
// each with its Beta.
func (r Request) candidates(m *market.Market) (ratios []Ratio) {
	groups := map[market.GroupID]market.Group{}
	for _, g := range m.GroupsInForce() {
		groups[g.ID] = g
	}
	// A group takes the fluctuation of the first future on its underlying, so options get the same ratio as futures.
	fluctuation := func(g market.Group) decimal.Decimal {
		for _, c := range m.Contracts {
			if c.Kind == market.Future && groups[c.Group].Underlying == g.Underlying {
				return groups[c.Group].FluctuationPct
			}
		}
		return g.FluctuationPct
	}
	for _, o := range m.Offsets {
		index, share := groups[o.GroupA], groups[o.GroupB]
		swapped := share.Underlying == r.Index
		if swapped {
			index, share = share, index
		}
		isIndex := index.Underlying == r.Index && index.Segment == market.Derivatives
		isShare := share.Underlying != r.Index && share.Underlying != ""
		if isIndex && isShare && o.CreditPct.IsPositive() {
			beta := o.CreditPct.Shift(-2).Mul(fluctuation(share)).Div(fluctuation(index))
			ratios = append(ratios, Ratio{Offset: o, Share: share.Underlying, Beta: beta, indexIsGroupB: swapped})
		}
	}
	return ratios
}

type dailyPrices map[market.Date]decimal.Decimal

// fit averages the share's price over the index's level, on the latest business days that have both, and sets the
// ratio's deltas. It skips other days because some publishers repeat a price on holidays.
func (r Request) fit(ratio *Ratio, share, index dailyPrices, calendar *market.Calendar) {
	var sum decimal.Decimal
	for _, day := range slices.Backward(slices.Sorted(maps.Keys(share))) {
		level, hasLevel := index[day]
		inWindow := day <= r.Until && day >= r.Since[ratio.Share] && ratio.Days < windowDays
		if hasLevel && inWindow && calendar.IsBusinessDay(day) {
			sum = sum.Add(share[day].Div(level))
			ratio.Days++
			ratio.From = day
			ratio.To = cmp.Or(ratio.To, day)
		}
	}
	ratio.MeanPriceRatio = sum.Div(decimal.NewFromInt(int64(max(1, ratio.Days))))
	ratio.DeltaA = ratio.Beta.Mul(ratio.MeanPriceRatio).Round(ratioDecimals)
	ratio.DeltaB = decimal.NewFromInt(1)
	if ratio.indexIsGroupB {
		ratio.DeltaA, ratio.DeltaB = ratio.DeltaB, ratio.DeltaA
	}
}
