package riskcore_test

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// This file is the part of the reference implementation (see reference_prices_test.go) that computes each account's
// risk, and from that the size and use of each clearing member's limits.

// accountFigures is what one account adds to its clearing member's limits.
type accountFigures struct {
	margin, risk dec
	calls        []dec // the LMC's risk in each of the 22 scenarios
	delivering   map[market.Symbol]dec
}

// figuresOf values an account's lots at the last prices and in each of the LMC's scenarios.
func figuresOf(m *market.Market, account *market.Account, lots []lot) accountFigures {
	last := priceSet{Market: m}
	margin := last.margin(lots)
	risk := decimal.Sum(
		last.segmentMargin(market.Derivatives, lots),
		last.intradayMargin(market.FixedIncome, lots),
		last.intradayMargin(market.Equity, lots),
		last.unsettled(lots),
		account.Collateral.Decimal().Neg())

	f := accountFigures{margin: centavos(margin), risk: centavos(positive(risk)), delivering: last.delivering(lots)}
	for k := -11; k <= 11; k++ {
		if k != 0 {
			// Only the daily contracts' part of what is unsettled moves with prices, so the difference is their loss.
			shifted := priceSet{Market: m, scenario: k}
			loss := shifted.unsettled(lots).Sub(last.unsettled(lots))
			f.calls = append(f.calls, centavos(positive(shifted.margin(lots).Sub(margin).Add(loss))))
		}
	}
	return f
}

// centavos rounds half up. It first drops the tiny error of a division, so that an exact half rounds up.
func centavos(amount dec) dec { return amount.Round(9).Round(2) }

// unsettled is what the lots owe and have not yet paid: the day's loss on contracts that settle daily, and the premiums
// of today's options.
func (p priceSet) unsettled(lots []lot) dec {
	total := zero
	for _, l := range lots {
		switch {
		case l.Settlement == market.Daily && l.carried:
			total = total.Add(p.previousClose(l.Symbol, l.expiry).Sub(p.last(l)).Mul(l.size()))
		case l.Settlement == market.Daily:
			total = total.Add(l.price.Sub(p.last(l)).Mul(l.size()))
		case l.Kind.IsOption() && !l.carried:
			total = total.Add(l.price.Mul(l.size()))
		}
	}
	return total
}

// series is a contract and an expiry: what a position is held in.
type series struct {
	symbol market.Symbol
	expiry market.Date
}

func netPositions(lots []lot) map[series]dec {
	net := map[series]dec{}
	for _, l := range lots {
		s := series{l.Symbol, l.expiry}
		net[s] = net[s].Add(l.quantity)
	}
	return net
}

// delivering is how much of each underlying the account may soon have to deliver (art. 2.7.2.9).
func (p priceSet) delivering(lots []lot) map[market.Symbol]dec {
	units := map[market.Symbol]dec{}
	for s, quantity := range netPositions(lots) {
		c := p.contract(s.symbol)
		for _, d := range p.Delivery {
			if d.Underlying == p.group(c.Group).Underlying && int(s.expiry-p.today()) <= d.WindowDays {
				units[d.Underlying] = units[d.Underlying].Add(positive(quantity.Neg()).Mul(whole(c.DeliveryUnits)))
			}
		}
	}
	return units
}

func (r *reference) account(id market.AccountID) *market.Account {
	return find(r.Accounts, func(a market.Account) bool { return a.ID == id })
}

func (r *reference) member(id market.MemberID) *market.Member {
	return find(r.Members, func(m market.Member) bool { return m.ID == id })
}

func (r *reference) clearingMember(account market.AccountID) *market.Member {
	owner := r.member(r.account(account).Member)
	return r.member(cmp.Or(owner.ClearingMember, owner.ID))
}

// limits returns every clearing member's limits, given every account's figures.
func (r *reference) limits(figures map[market.AccountID]accountFigures) (all []riskcore.Usage) {
	for _, m := range r.Members {
		if m.Kind == market.NonClearing {
			continue
		}
		sum := func(term func(accountFigures) dec) dec {
			total := zero
			for account, f := range figures {
				if r.clearingMember(account).ID == m.ID {
					total = total.Add(term(f))
				}
			}
			return total
		}
		size := func(capitalPct dec, extra market.Money) dec {
			posted := m.IndividualMargin + extra + m.StandbyOrdered - m.StandbyIssued
			return centavos(fraction(capitalPct).Mul(m.Capital.Decimal())).Add(posted.Decimal())
		}

		risk := sum(func(f accountFigures) dec { return f.risk })
		call := zero
		for k := range 22 {
			call = decimal.Max(call, sum(func(f accountFigures) dec { return f.calls[k] }))
		}
		all = append(all,
			riskcore.Usage{
				Member: m.ID, Limit: riskcore.LRI, Size: size(r.Settings.LRICapitalPct, m.ExtraLRI), Used: risk,
			},
			riskcore.Usage{
				Member: m.ID, Limit: riskcore.LMC, Size: size(r.Settings.LMCCapitalPct, m.ExtraLMC), Used: call,
			})
		for _, d := range r.Delivery {
			all = append(all, riskcore.Usage{
				Member: m.ID, Limit: riskcore.LOLE, Underlying: d.Underlying, Size: r.loleSize(m.ID, d),
				Used: sum(func(f accountFigures) dec { return f.delivering[d.Underlying] }),
			})
		}
	}
	return all
}

func (r *reference) loleSize(member market.MemberID, d market.Delivery) dec {
	size := fraction(d.LOLEPct).Mul(d.AverageDailyVolume)
	for _, g := range r.GOLE {
		if g.Member == member && g.Underlying == d.Underlying {
			size = size.Add(whole(g.Units))
		}
	}
	return size
}

// rejects reports whether a limit is in reject mode. The member's own mode comes first, and then the market's.
func (r *reference) rejects(u riskcore.Usage) bool {
	of := func(m market.Modes) market.Mode { return m[u.Limit.Index()] }
	return cmp.Or(of(r.member(u.Member).Modes), of(r.Settings.Modes), market.Reject) == market.Reject
}
