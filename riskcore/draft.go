package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// draft is the effect that a report would have on the ledger, computed without changing the ledger. It holds only what
// would change. A rejected report's draft is simply never committed. The ledger has one draft, whose buffers are reused
// for every report so that a check does not allocate.
type draft struct {
	legs       [MaxLegs]book.Trade // the report's legs, resolved
	entries    []book.Entry
	groups     []draftGroup
	accounts   []draftAccount
	members    []draftMember // the buyer's clearing member comes first
	deliveries []draftDelivery
	impacts    []limitImpact

	positionOverflow bool // a position would exceed market.MaxQuantity
	amountOverflow   bool // an account's figures would be too large to be exact

	rejection  Decision // see checker
	alertSpace slab.Slab[Gauge]

	scratchPositions book.Positions
	scratchGroups    heldGroups
}

// draftGroup is the new figures of one compensation group of one account.
type draftGroup struct {
	account book.AccountNo
	figures margin.GroupFigures
	empty   bool // the account would hold nothing in the group
}

// draftAccount is an account's new figures.
type draftAccount struct {
	no      book.AccountNo
	figures margin.Figures
}

// draftMember is a clearing member's new totals.
type draftMember struct {
	member *clearingMember
	totals memberTotals
}

// draftDelivery is the new number of units that a clearing member stands to deliver of one underlying.
type draftDelivery struct {
	member *clearingMember
	row    int // the underlying's row in Market.Delivery
	units  wide.Int
}

// extend lengthens a list by one item, and returns that item. Unlike append it does not overwrite the item, so buffers
// that an earlier draft left there are reused.
func extend[T any](list *[]T) *T {
	last := len(*list)
	*list = slices.Grow(*list, 1)[:last+1]
	return &(*list)[last]
}

// find returns the address of the first item that matches, or nil.
func find[T any](list []T, match func(*T) bool) *T {
	for i := range list {
		if match(&list[i]) {
			return &list[i]
		}
	}
	return nil
}

// openDraft computes the effect of booking a trade's legs and undoing an earlier trade. Either may be nil.
func (l *ledger) openDraft(legs []book.Trade, undone *tapeEntry) {
	d := &l.draft
	d.groups = d.groups[:0]
	d.accounts = d.accounts[:0]
	d.members = d.members[:0]
	d.deliveries = d.deliveries[:0]
	d.impacts = d.impacts[:0]
	d.positionOverflow, d.amountOverflow = false, false

	l.draftEntries(legs, undone)
	for _, entry := range d.entries {
		l.draftGroup(entry.Account, entry.Change.Group)
	}
	for _, entry := range d.entries {
		l.draftAccount(entry.Account)
	}
	for place, name := range &market.Limits {
		ruleOf(name).appendImpacts(d, place)
	}
}

// draftEntries sets the draft's entries to those that book a trade's legs and undo an earlier trade.
func (l *ledger) draftEntries(legs []book.Trade, undone *tapeEntry) {
	entries := l.draft.entries[:0]
	for _, leg := range legs {
		entries = l.book.AppendEntries(entries, leg)
	}
	firstUndone := len(entries)
	// Undoing a trade undoes its transfers too (art. 2.2.3.1).
	for ; undone != nil; undone = undone.transfer {
		rec := undone.record()
		for i := range rec.Report.legCount() {
			leg, _ := l.bookedLeg(&rec, i) // It resolved when it was booked.
			entries = l.book.AppendEntries(entries, leg)
		}
	}
	for i := firstUndone; i < len(entries); i++ {
		entries[i] = entries[i].Reversed()
	}
	l.draft.entries = entries
}

// draftGroup margins one group of one account with the draft's entries applied, unless that has been done.
func (l *ledger) draftGroup(no book.AccountNo, group book.GroupNo) {
	d := &l.draft
	if find(d.groups, func(g *draftGroup) bool { return g.account == no && g.figures.Group == group }) != nil {
		return
	}
	positions := d.scratchPositions[:0]
	positions = append(positions, l.book.Positions(no).InGroup(group)...)
	for _, entry := range d.entries {
		if entry.Account == no && entry.Change.Group == group {
			before := positions.Get(entry.Change.Key)
			positions = positions.Add(entry.Change)
			after := positions.Get(entry.Change.Key)
			d.positionOverflow = d.positionOverflow || !after.InRange()
			l.draftDelivery(l.accounts[no].clearing, before, after)
		}
	}
	d.scratchPositions = positions
	drafted := extend(&d.groups)
	drafted.account = no
	drafted.empty = len(positions) == 0
	l.calculator.Group(group, positions, &drafted.figures)
}

func (d *draft) account(no book.AccountNo) *draftAccount {
	return find(d.accounts, func(a *draftAccount) bool { return a.no == no })
}

// draftAccount computes an account's figures from its drafted groups and its other groups, and updates its clearing
// member's drafted totals, unless that has been done.
func (l *ledger) draftAccount(no book.AccountNo) {
	d := &l.draft
	if d.account(no) != nil {
		return
	}
	before := &l.accounts[no]
	groups := d.scratchGroups[:0]
	groups = append(groups, before.groups...)
	for i := range d.groups {
		if d.groups[i].account == no {
			groups, _ = groups.replace(&d.groups[i])
		}
	}
	d.scratchGroups = groups
	after := extend(&d.accounts)
	after.no = no
	l.calculator.Account(groups, l.cover(no), &after.figures)
	d.amountOverflow = d.amountOverflow || after.figures.OutOfRange

	drafted := find(d.members, func(m *draftMember) bool { return m.member == before.clearing })
	if drafted == nil {
		drafted = extend(&d.members)
		drafted.member = before.clearing
		drafted.totals = before.clearing.totals
	}
	drafted.totals.replace(&before.figures, &after.figures)
}

// riskAfter returns an account's risk as the draft would leave it.
func (l *ledger) riskAfter(no book.AccountNo) Money {
	if drafted := l.draft.account(no); drafted != nil {
		return drafted.figures.Risk
	}
	return l.accounts[no].figures.Risk
}

// commitDraft applies the draft to the book, the accounts and the members.
func (l *ledger) commitDraft() {
	d := &l.draft
	l.applyEntries()
	for i := range d.groups {
		drafted := &d.groups[i]
		a := &l.accounts[drafted.account]
		// The draft takes over the replaced figures, and reuses their memory for the next report.
		a.groups, drafted.figures = heldGroups(l.groupSpace.GrowByOne(a.groups)).replace(drafted)
	}
	for i := range d.accounts {
		l.accounts[d.accounts[i].no].figures = d.accounts[i].figures
	}
	for i := range d.members {
		d.members[i].member.totals = d.members[i].totals
	}
	for _, delivery := range d.deliveries {
		delivery.member.delivering[delivery.row] = delivery.units
	}
}

// applyEntries applies the draft to the book only.
func (l *ledger) applyEntries() {
	for _, entry := range l.draft.entries {
		l.book.Apply(entry)
	}
}
