package riskcore

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
)

// accountsPerTask is how many accounts a worker takes at a time in valueAll.
const accountsPerTask = 512

// valueAll rebuilds the ledger from its market and its book, and values every account. Nothing else can use the core
// meanwhile, so it uses every processor.
func (l *ledger) valueAll() error {
	fresh, err := newLedger(l.market, l.book)
	if err != nil {
		return err
	}
	*l = fresh
	count := len(l.accounts)
	var claimed atomic.Int64
	var running sync.WaitGroup
	// Each worker is a copy of the ledger. They share the accounts, but the buffers are still empty, so each worker
	// grows its own.
	workers := slices.Repeat([]ledger{fresh}, min(runtime.GOMAXPROCS(0), 1+count/accountsPerTask))
	for i := range workers {
		running.Go(func() {
			for end := 0; end < count; {
				end = int(claimed.Add(accountsPerTask))
				for no := end - accountsPerTask; no < min(end, count); no++ {
					workers[i].valueAccount(book.AccountNo(no))
				}
			}
		})
	}
	running.Wait()
	for i := range workers {
		l.calculator.CopyGrids(&workers[i].calculator)
	}
	for no := range book.AccountNo(count) {
		l.addToMember(no)
	}
	return nil
}

// valueAccount computes an account's figures from its positions. It leaves the clearing member's totals alone.
func (l *ledger) valueAccount(no book.AccountNo) {
	groups := l.draft.scratchGroups[:0]
	for rest := l.book.Positions(no); len(rest) > 0; {
		group := rest[0].Group
		positions := rest.InGroup(group)
		rest = rest[len(positions):]
		groups = append(groups, margin.GroupFigures{})
		l.calculator.Group(group, positions, &groups[len(groups)-1])
	}
	l.draft.scratchGroups = groups
	a := &l.accounts[no]
	a.groups = l.groupSpace.Clone(groups)
	l.calculator.Account(a.groups, l.cover(no), &a.figures)
}

// addToMember adds a newly valued account to its clearing member's totals.
func (l *ledger) addToMember(no book.AccountNo) {
	a := &l.accounts[no]
	a.clearing.totals.replace(new(margin.Figures), &a.figures)
	for _, p := range l.book.Positions(no) {
		if row, units := l.toDeliver(p); row >= 0 {
			a.clearing.addDelivery(row, units)
		}
	}
}

// updateCollateral recomputes an account's figures and its clearing member's totals after a change in its collateral.
func (l *ledger) updateCollateral(no book.AccountNo) {
	a := &l.accounts[no]
	before := a.figures
	l.calculator.Account(a.groups, l.cover(no), &a.figures)
	a.clearing.totals.replace(&before, &a.figures)
}
