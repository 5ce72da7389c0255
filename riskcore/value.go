package riskcore

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
)

// accountsPerShare is how many accounts a processor takes at a time when all are valued.
const accountsPerShare = 512

// valueAll derives everything again from the market and the book. Nothing else can use the core meanwhile, so it takes
// every processor.
func (l *ledger) valueAll() (err error) {
	if *l, err = newLedger(l.market, l.book); err != nil {
		return err
	}
	var taken atomic.Int64
	var valuers sync.WaitGroup
	copies := make([]ledger, min(runtime.GOMAXPROCS(0), 1+len(l.accounts)/accountsPerShare))
	for i := range copies {
		own := &copies[i]
		*own = *l // It shares the accounts. The scratch space is still empty, so each copy grows its own.
		valuers.Go(func() {
			for {
				to := int(taken.Add(accountsPerShare))
				for no := to - accountsPerShare; no < min(to, len(l.accounts)); no++ {
					own.valueAlone(book.AccountNo(no))
				}
				if to >= len(l.accounts) {
					return
				}
			}
		})
	}
	valuers.Wait()
	for i := range copies {
		l.calculator.Learn(&copies[i].calculator)
	}
	for no := range l.accounts {
		l.addToMember(book.AccountNo(no))
	}
	return nil
}

// valueAccount works out an account that has not been valued, and adds it to its member's sums.
func (l *ledger) valueAccount(no book.AccountNo) {
	l.valueAlone(no)
	l.addToMember(no)
}

func (l *ledger) valueAlone(no book.AccountNo) {
	l.valueGroups(no)
	l.calculator.Account(l.accounts[no].groups, l.cover(no), &l.accounts[no].figures)
}

func (l *ledger) addToMember(no book.AccountNo) {
	a := &l.accounts[no]
	a.clearing.used.replace(new(margin.Figures), &a.figures)
	for _, p := range l.book.Positions(no) {
		if underlying, units, counts := l.toDeliver(p); counts {
			a.clearing.delivering[underlying] = a.clearing.delivering[underlying].Add(units)
		}
	}
}

func (l *ledger) valueGroups(no book.AccountNo) {
	held := l.draft.held[:0]
	for rest := l.book.Positions(no); len(rest) > 0; {
		positions := rest.InGroup(rest[0].Group)
		held, rest = append(held, margin.GroupFigures{}), rest[len(positions):]
		l.calculator.Group(positions[0].Group, positions, &held[len(held)-1])
	}
	l.accounts[no].groups, l.draft.held = l.groupSpace.Clone(held), held
}

// combineGroups works out an account's figures from its groups' and its collateral, and moves its member's sums.
func (l *ledger) combineGroups(no book.AccountNo) {
	a := &l.accounts[no]
	before := a.figures
	l.calculator.Account(a.groups, l.cover(no), &a.figures)
	a.clearing.used.replace(&before, &a.figures)
}
