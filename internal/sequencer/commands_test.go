package sequencer

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests check what every command of the sequencer promises about durability, failure and followers.
// fixture_test.go explains the node, its trade and its accounts.

// ampleCollateral is more than any account's margin.
const ampleCollateral = 1e15

// closeDay closes the node's day, and journals testMetadata with the close.
func closeDay(n node) error {
	return n.CloseDay(func(*dayend.Result) ([]persistence.MetadataRecord, error) { return testMetadata, nil })
}

// commands has each command that returns only once it is durable. The tests run them after the node's trade.
var commands = map[string]struct {
	run                        func(node) error
	changesCore, takesMetadata bool
}{
	"Transfer": {
		run:         func(n node) error { return n.transferTrade("TIGHT-P") },
		changesCore: true, takesMetadata: true,
	},
	"Amend": {
		run:         func(n node) error { return n.setCollateral(ampleCollateral) },
		changesCore: true, takesMetadata: true,
	},
	"CloseDay":      {run: closeDay, changesCore: true, takesMetadata: true},
	"WriteMetadata": {run: func(n node) error { return n.WriteMetadata(testMetadata...) }, takesMetadata: true},
	"Snapshot":      {run: func(n node) error { return n.Snapshot() }},
}

func TestACommandIsDurableWithItsMetadataWhenItReturns(t *testing.T) {
	for name, command := range commands {
		t.Run(name, func(t *testing.T) {
			n := newNode(t)
			n.Decide(n.trade)
			before := n.state()
			must(t, command.run(n))
			if changed := n.state() != before; changed != command.changesCore {
				t.Errorf("the core has changed: %t", changed)
			}
			restarted := n.afterPowerLoss()
			restarted.expectState(n.state())
			if got := restarted.hasTestMetadata(); got != command.takesMetadata {
				t.Errorf("the journal has the metadata: %t", got)
			}
		})
	}
}

func TestACommandFailsOnceTheJournalHasStopped(t *testing.T) {
	deposed := errors.New("deposed")
	for name, command := range commands {
		t.Run(name, func(t *testing.T) {
			n := newNode(t)
			n.Decide(n.trade)
			n.journal.Resign(deposed)
			err := command.run(n)
			if refusal.KindOf(err) != 0 || !errors.Is(err, deposed) {
				t.Errorf("got %#v, want the journal's failure", err)
			}
		})
	}
}

func TestAFollowerRefusesACommandAndReplaysItFromTheLeader(t *testing.T) {
	for name, command := range commands {
		t.Run(name, func(t *testing.T) {
			leader, follower := newPair(t)
			leader.Decide(leader.trade)
			must(t, leader.journal.Sync())
			_, err := follower.CatchUp()
			must(t, err)

			if err := command.run(follower); err == nil || !strings.Contains(err.Error(), "follower") {
				t.Errorf("the follower gave %v", err)
			}
			follower.expectState(leader.state())

			must(t, command.run(leader))
			hadMetadata, err := follower.CatchUp()
			must(t, err)
			follower.expectState(leader.state())
			if hadMetadata != command.takesMetadata || follower.hasTestMetadata() != command.takesMetadata {
				t.Errorf("CatchUp reports metadata: %t; the journal has it: %t",
					hadMetadata, follower.hasTestMetadata())
			}
		})
	}
}

// A refusal may depend on a trade that is not yet durable, so it must not return until that trade has been synced.
func TestARefusalChangesNothingAndSyncsEarlierTrades(t *testing.T) {
	noReports := errors.New("the reports cannot be written")
	for cause, run := range map[string]func(node) error{
		"holds nothing": func(n node) error { return n.transferTrade("RICH-P") },
		"uncovered":     func(n node) error { return n.setCollateral(0) },
		"negative":      func(n node) error { return n.setCollateral(-1) },
		noReports.Error(): func(n node) error {
			return n.CloseDay(func(*dayend.Result) ([]persistence.MetadataRecord, error) {
				return testMetadata, noReports
			})
		},
	} {
		t.Run(cause, func(t *testing.T) {
			n := newNode(t)
			n.Decide(n.trade)
			before := n.state()
			err := run(n)
			if refusal.KindOf(err) != refusal.Invalid || !strings.Contains(err.Error(), cause) {
				t.Fatalf("got %v, want a refusal", err)
			}
			n.expectState(before)
			restarted := n.afterPowerLoss()
			restarted.expectState(before)
			if restarted.hasTestMetadata() {
				t.Error("its metadata was journalled")
			}
		})
	}
}

func TestADecisionIsJournalledOnceAndIsDurableAfterTheNextSync(t *testing.T) {
	n := newNode(t)
	opening := n.state()
	first := n.Decide(n.trade)
	again := n.Decide(n.trade)
	if !first.Accepted() || again != first {
		t.Fatalf("got %v, and then %v", first, again)
	}
	n.afterPowerLoss().expectState(opening)
	must(t, n.journal.Sync())
	n.afterPowerLoss().expectState(n.state()) // Recovery refuses a report that is recorded twice.
}

func TestAReportOfAClosedDayGetsItsFirstAnswer(t *testing.T) {
	n := newNode(t)
	first := n.Decide(n.trade)
	must(t, closeDay(n))
	opening := n.state()
	if again := n.Decide(n.trade); again != first {
		t.Errorf("got %v, want %v", again, first)
	}
	n.expectState(opening)

	n.trade.Quantity = "1"
	if other := n.Decide(n.trade); other.Reason != riskcore.DuplicateID {
		t.Errorf("other terms got %v", other)
	}
}

func TestTheObserverSeesEachReportWithTheCoreAsItLeftIt(t *testing.T) {
	type observation struct {
		id      riskcore.ReportID
		repeat  bool
		decided riskcore.Serial
	}
	var got []observation
	n := newNode(t)
	n.observe = func(view riskcore.View, r riskcore.Report, outcome riskcore.Outcome, _, _ time.Duration) {
		got = append(got, observation{r.ID, outcome.Repeat, view.Tape().Len()})
	}
	n.Decide(n.trade)
	n.Decide(n.trade)
	must(t, n.transferTrade("TIGHT-P"))
	want := []observation{{n.trade.ID, false, 1}, {n.trade.ID, true, 1}, {"transfer", false, 2}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
