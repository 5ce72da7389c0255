package sequencer

import (
	"errors"
	"testing"

	"github.com/riskgate/riskgate/riskcore"
)

// These tests show that a read never returns state that a power loss could undo. fixture_test.go explains the node and
// its trade.

// reads has each way of reading the core.
var reads = map[string]func(node) error{
	"Read":       func(n node) error { return n.Read(func(riskcore.View) {}) },
	"ReadShared": func(n node) error { return n.ReadShared(func(riskcore.SharedView) {}) },
	"Market": func(n node) error {
		_, err := n.Market()
		return err
	},
}

func TestAReadReturnsOnlyOnceWhatItCouldSeeIsDurable(t *testing.T) {
	for name, read := range reads {
		t.Run(name, func(t *testing.T) {
			n := newNode(t)
			n.Decide(n.trade)
			must(t, read(n))
			n.afterPowerLoss().expectState(n.state())
		})
	}
}

func TestAReadFailsIfWhatItCouldSeeWillNeverBeDurable(t *testing.T) {
	deposed := errors.New("deposed")
	for name, read := range reads {
		n := newNode(t)
		n.Decide(n.trade)
		n.journal.Resign(deposed)
		if err := read(n); !errors.Is(err, deposed) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func TestTradesGoOnDuringALongReadAndAreDurableWhenItReturns(t *testing.T) {
	n := newNode(t)
	var before riskcore.Copy
	var after riskcore.Tape
	must(t, n.ReadShared(func(shared riskcore.SharedView) {
		before = shared.Copy()
		n.Decide(n.trade) // This would never return if the lock were held between two steps.
		shared.Read(func(view riskcore.View) { after = view.Tape() })
	}))
	if before.Tape.Len() != 0 || after.Len() != 1 {
		t.Errorf("the read saw %d decisions, and then %d", before.Tape.Len(), after.Len())
	}
	n.afterPowerLoss().expectState(n.state())
}
