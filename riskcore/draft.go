package riskcore

import (
	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/margin"
)

// draft is the state as a report would leave it, worked out aside. It holds only what would
// change. To reject the report is to leave the draft alone; its space serves the next one.
type draft struct {
	legs       [MaxLegs]book.Trade // space for those of the report
	entries    []book.Entry
	groups     few[draftGroup]
	accounts   few[draftAccount]
	members    few[draftMember] // the buyer's first
	deliveries few[draftDelivery]
	impacts    []limitImpact

	positionOverflow, amountOverflow bool

	alertSpace slab.Slab[Gauge]
	positions  book.Positions // scratch
	held       heldGroups     // scratch
}

type draftGroup struct {
	account book.AccountNo
	figures margin.GroupFigures
	empty   bool
}

type draftAccount struct {
	no      book.AccountNo
	figures margin.Figures
}

type draftMember struct {
	member *clearingMember
	used   sums
}

type draftDelivery struct {
	member     *clearingMember
	underlying int
	units      wide.Int
}

// few is a short list that keeps its space, and so soon needs no allocation.
type few[T any] struct {
	items []T
	count int
}

func (f *few[T]) all() []T { return f.items[:f.count] }

// add returns the next item, which still holds whatever it held before. It may move the others.
func (f *few[T]) add() *T {
	if f.count++; f.count > len(f.items) {
		f.items = append(f.items, *new(T))
	}
	return &f.items[f.count-1]
}

func (f *few[T]) find(match func(*T) bool) *T {
	for i := range f.count {
		if match(&f.items[i]) {
			return &f.items[i]
		}
	}
	return nil
}

// openDraft works out the effect of booking a trade's legs and undoing an original. Either may be nil.
func (l *ledger) openDraft(legs []book.Trade, original *answer) {
	d := &l.draft
	d.groups.count, d.accounts.count, d.members.count, d.deliveries.count = 0, 0, 0, 0
	d.positionOverflow, d.amountOverflow = false, false
	d.entries = l.appendEntries(d.entries[:0], legs, original)

	for _, e := range d.entries {
		if d.group(e.Account, e.Change.Group) == nil {
			l.draftGroup(e.Account, e.Change.Group)
		}
	}
	for _, e := range d.entries {
		if d.account(e.Account) == nil {
			l.draftAccount(e.Account)
		}
	}
	d.listImpacts()
}

func (l *ledger) appendEntries(entries []book.Entry, legs []book.Trade, original *answer) []book.Entry {
	for i := range legs {
		entries = l.book.AppendEntries(entries, legs[i])
	}
	// To undo a trade is to undo its moves too (art. 2.2.3.1).
	from := len(entries)
	for a := original; a != nil; a = a.moved {
		rec := a.record()
		for i := range rec.Report.legCount() {
			undone, _ := l.resolveLeg(&rec, i) // it was resolved when it was booked
			entries = l.book.AppendEntries(entries, undone)
		}
	}
	for i := from; i < len(entries); i++ {
		entries[i] = entries[i].Reversed()
	}
	return entries
}

func (d *draft) group(a book.AccountNo, g book.GroupNo) *draftGroup {
	return d.groups.find(func(dg *draftGroup) bool { return dg.account == a && dg.figures.Group == g })
}

func (d *draft) account(no book.AccountNo) *draftAccount {
	return d.accounts.find(func(a *draftAccount) bool { return a.no == no })
}

// draftGroup applies the entries that fall in one group of one account to a copy of its positions.
func (l *ledger) draftGroup(no book.AccountNo, group book.GroupNo) {
	d := &l.draft
	d.positions = append(d.positions[:0], l.book.Positions(no).InGroup(group)...)
	for _, e := range d.entries {
		if e.Account == no && e.Change.Group == group {
			before := d.positions.Get(e.Change.Key)
			d.positions = d.positions.Add(e.Change)
			after := d.positions.Get(e.Change.Key)
			d.positionOverflow = d.positionOverflow || !after.InRange()
			l.draftDelivery(l.accounts[no].clearing, before, after)
		}
	}
	g := d.groups.add()
	g.account, g.empty = no, len(d.positions) == 0
	l.calculator.Group(group, d.positions, &g.figures)
}

// draftAccount combines an account's drafted groups with its others, and moves its member's sums.
func (l *ledger) draftAccount(no book.AccountNo) {
	d, a := &l.draft, &l.accounts[no]
	d.held = append(d.held[:0], a.groups...)
	for i := range d.groups.all() {
		if g := &d.groups.items[i]; g.account == no {
			d.held, _ = d.held.replaced(g)
		}
	}
	after := d.accounts.add()
	after.no = no
	l.calculator.Account(d.held, l.cover(no), &after.figures)
	d.amountOverflow = d.amountOverflow || after.figures.OutOfRange

	m := d.members.find(func(m *draftMember) bool { return m.member == a.clearing })
	if m == nil {
		m = d.members.add()
		m.member, m.used = a.clearing, a.clearing.used
	}
	m.used.replace(&a.figures, &after.figures)
}

// figuresAfter returns an account's figures as the draft leaves them.
func (l *ledger) figuresAfter(no book.AccountNo) *margin.Figures {
	if a := l.draft.account(no); a != nil {
		return &a.figures
	}
	return &l.accounts[no].figures
}

// commitDraft makes the draft the state.
func (l *ledger) commitDraft() {
	d := &l.draft
	for _, e := range d.entries {
		l.book.Apply(e)
	}
	for i := range d.groups.all() {
		g := &d.groups.items[i]
		a := &l.accounts[g.account]
		// The draft is left with the figures that were replaced, whose space then serves the next one.
		a.groups, g.figures = heldGroups(l.groupSpace.Roomy(a.groups)).replaced(g)
	}
	for i := range d.accounts.all() {
		a := &d.accounts.items[i]
		l.accounts[a.no].figures = a.figures
	}
	for i := range d.members.all() {
		m := &d.members.items[i]
		m.member.used = m.used
	}
	for _, delivery := range d.deliveries.all() {
		delivery.member.delivering[delivery.underlying] = delivery.units
	}
}
