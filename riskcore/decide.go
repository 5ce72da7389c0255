package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
)

// Decide answers a report and, if it is accepted, books both sides of all its legs. A rejected report
// changes nothing, except that its answer is kept for when it is repeated.
func (c *Core) Decide(r Report) Outcome {
	c.foresee(&r)
	if outcome, known := c.recall(&r); known {
		if !outcome.Repeat {
			c.remember(&Record{Report: r, Decision: outcome.Decision})
		}
		return outcome
	}
	outcome := Outcome{Decision: c.judge(&r)}
	if outcome.Accepted() {
		outcome.Alerts = c.draft.alerts()
		c.commitDraft()
	}
	c.remember(&Record{Report: r, Decision: outcome.Decision})
	return outcome
}

// recall answers a report whose id has been used before.
func (c *Core) recall(r *Report) (outcome Outcome, known bool) {
	first := c.answerTo(r.key())
	if first == nil {
		return Outcome{}, false
	} else if rec := first.record(); rec.Report.SameTerms(r) {
		return Outcome{Decision: rec.Decision, Repeat: true}, true
	}
	return Outcome{Decision: usedID}, true
}

var usedID = reject(DuplicateID, rejection.IDUsed)

// DecideAgain answers a report whose id was used on a day that has closed, given that day's record of it.
func (c *Core) DecideAgain(r Report, first *Record) Outcome {
	if first.Report.SameTerms(&r) {
		return Outcome{Decision: first.Decision, Repeat: true}
	}
	c.remember(&Record{Report: r, Decision: usedID})
	return Outcome{Decision: usedID}
}

// judge decides a new report without changing the state. If it accepts, c.draft holds the change.
func (c *Core) judge(r *Report) Decision {
	switch {
	case c.venues[r.Venue].Halted && !r.Action.IsMove():
		return reject(Halted, rejection.VenueHalted)
	case c.market.Settings.Halted && r.Action != Annul:
		return reject(Halted, rejection.MarketHalted)
	}
	var original *answer
	if r.Action.undoes() || r.Action.IsMove() && r.Ref != "" {
		// Venues use their ids again each day, so an annulment of a day that has closed, or is yet to open, must not
		// find today's trade.
		otherDay := r.TradeDate <= c.market.LastClosed || r.TradeDate > c.market.Settings.BusinessDate
		if original = c.original(r); original == nil || r.Action == Annul && otherDay {
			return reject(UnknownTrade, rejection.NoStandingTrade)
		}
	}
	if r.Action == Annul {
		return c.judgeAnnulment(original)
	}

	legs, d := c.admit(r, original)
	if !d.Accepted() {
		return d
	}
	number := c.registered + 1
	if r.Action.IsMove() {
		number = 0
		if original != nil {
			number, original = original.record().Decision.Registration, nil
		}
	}
	c.openDraft(legs, original)
	if who, opens := c.opensUnderReduceOnly(); opens {
		return Decision{Reason: ReduceOnly, Detail: who}
	}
	if short := c.unfunded(legs); short != "" {
		return rejectAbout(Collateral, rejection.Account, subject{Account: short})
	}
	if overrun, found := c.draft.firstOverrun(); found {
		b := overrun.bound
		return rejectAbout(Reason(b.limit), rejection.ClearingMember, subject{Member: b.member})
	}
	if c.draft.positionOverflow || c.draft.amountOverflow {
		return tooLarge
	}
	return acceptance(number, legs)
}

var tooLarge = reject(OutOfRange, rejection.TooLarge)

// judgeAnnulment lets an annulment through whatever it does to the limits (art. 2.2.3.1).
func (c *Core) judgeAnnulment(original *answer) Decision {
	c.openDraft(nil, original)
	if c.draft.positionOverflow {
		return tooLarge
	}
	return original.record().Decision
}

// original returns the standing trade that r refers to, or nil.
func (c *Core) original(r *Report) *answer {
	if a := c.answerTo(reportKey{r.Venue, c.market.Settings.BusinessDate, r.Ref, false}); a != nil && a.standing {
		return a
	}
	return nil
}

// opensUnderReduceOnly names the first member that may only reduce, and for which the draft opens or adds to a
// position.
func (c *Core) opensUnderReduceOnly() (Detail, bool) {
	entries := c.draft.entries
	for _, e := range entries {
		who, found := c.withStatus(e.Account, market.ReduceOnly)
		if !found {
			continue
		}
		before := c.book.Positions(e.Account).Net(e.Change.Key)
		after := before
		for _, other := range entries {
			if other.Account == e.Account {
				after += book.Positions{other.Change}.Net(e.Change.Key)
			}
		}
		if after < min(before, 0) || after > max(before, 0) {
			return who, true
		}
	}
	return Detail{}, false
}

// unfunded returns the first account of a trade with an over-the-counter leg that the draft leaves with any risk
// (art. 2.7.2.20).
func (c *Core) unfunded(legs []book.Trade) market.AccountID {
	if !slices.ContainsFunc(legs, func(t book.Trade) bool { return c.rules[t.Contract].otc }) {
		return ""
	}
	for _, no := range [...]book.AccountNo{legs[0].Buyer, legs[0].Seller} {
		if c.figuresAfter(no).Risk > 0 {
			return c.market.Accounts[no].ID
		}
	}
	return ""
}

// refers reports whether a record took effect on an earlier trade.
func (rec *Record) refers() bool {
	r := &rec.Report
	return rec.Decision.Accepted() && (r.Action.undoes() || r.Action.IsMove() && r.Ref != "")
}

// referent returns that trade, if there is one and it stands.
func (c *Core) referent(rec *Record) *answer {
	if !rec.refers() {
		return nil
	}
	return c.original(&rec.Report)
}

// remember files a decision whose entries have been booked.
func (c *Core) remember(rec *Record) { c.rememberPacked(rec, c.packer.pack(rec)) }

func (c *Core) rememberPacked(rec *Record, packed Packed) {
	a, action := c.tape.add(), rec.Report.Action
	*a = answer{packed: packed, standing: rec.Decision.Accepted() && (action == Register || action == Correct)}
	if original := c.referent(rec); original != nil && action.undoes() {
		a.undid, original.standing = original, false
	} else if original != nil {
		a.moved, original.moved = original.moved, a
	}
	if rec.Decision.Accepted() {
		c.tape.accepted++
	}
	c.registered = max(c.registered, rec.Decision.Registration)
	if rec.Decision.Reason != DuplicateID { // the first report keeps the id
		c.index.Add(rec.Report.key().hash(), c.tape.Len())
	}
}
