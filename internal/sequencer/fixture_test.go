package sequencer

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

var must = testkit.Must

// node is a sequencer on the market of testdata/cases/decisions, with its journal on a disk in memory. The tests use
// four of that market's accounts: TIGHT-P buys the node's trade from BIG-P, TIGHT-C receives transfers, and RICH-P has
// no part in the trade.
type node struct {
	*Sequencer
	t    *testing.T
	disk *vfs.MemFS
	// trade is accepted, and takes its buyer TIGHT-P exactly to its LRI.
	trade riskcore.Report
}

// newNode starts a node on an empty disk.
func newNode(t *testing.T) node { return nodeOnDisk(t, vfs.NewCrashableMem()) }

// nodeOnDisk starts a node on whatever a disk holds.
func nodeOnDisk(t *testing.T, disk *vfs.MemFS) node {
	journal, err := persistence.OpenOn(disk, "data", zerolog.Nop())
	must(t, err)
	n := nodeOnJournal(t, journal)
	n.disk = disk
	return n
}

// nodeOnJournal starts a node on an open journal, and seeds the journal if it is empty.
func nodeOnJournal(t *testing.T, journal *persistence.Journal) node {
	t.Cleanup(func() { _ = journal.Close() })
	c := casetest.Load(t, "decisions")
	noonInBogota := c.Market.Settings.BusinessDate.Time().Add(17 * time.Hour)
	s, err := Open(Config{
		Journal: journal,
		Seed:    func() (*market.Market, error) { return c.Market, nil },
		Clock:   func() time.Time { return noonInBogota },
	})
	must(t, err)
	return node{Sequencer: s, t: t, trade: c.Reports[0]}
}

// newPair returns a leader, and a follower whose replica gets each entry that the leader commits.
func newPair(t *testing.T) (leader, follower node) {
	openReplica := func() *persistence.Replica {
		replica, err := persistence.OpenReplica(vfs.NewMem(), "data", zerolog.Nop())
		must(t, err)
		t.Cleanup(func() { _ = replica.Close() })
		return replica
	}
	first, second := openReplica(), openReplica()
	journal := first.Journal()
	must(t, journal.Replication().Lead(func(entry []byte) error {
		return errors.Join(first.Apply(entry), second.Apply(entry))
	}))
	return nodeOnJournal(t, journal), nodeOnJournal(t, second.Journal())
}

// afterPowerLoss returns the node that starts on only what has been synced so far.
func (n node) afterPowerLoss() node { return nodeOnDisk(n.t, n.disk.CrashClone(vfs.CrashCloneCfg{})) }

// state describes the core. It bypasses Read, which would sync the journal.
func (n node) state() string {
	var text strings.Builder
	n.withLock(func() {
		m, tape := n.core.Market(), n.core.Tape()
		fmt.Fprintln(&text, m.Settings.BusinessDate, n.core.Limits())
		for _, a := range m.Accounts {
			account, _ := n.core.Account(a.ID)
			fmt.Fprintln(&text, account, a.Collateral)
		}
		for serial := range tape.Len() {
			rec := tape.At(serial + 1)
			fmt.Fprintln(&text, rec.Report.ID, rec.Decision)
		}
	})
	return text.String()
}

// expectState requires that the core is as an earlier call of state described it.
func (n node) expectState(want string) {
	n.t.Helper()
	if got := n.state(); got != want {
		n.t.Errorf("the state is\n%s\nwant\n%s", got, want)
	}
}

// testMetadata is what the tests journal with a command.
var testMetadata = []persistence.MetadataRecord{{Key: "test/key", Value: []byte("value")}}

// hasTestMetadata reports whether the journal has testMetadata.
func (n node) hasTestMetadata() (found bool) {
	must(n.t, n.journal.Metadata().Each("test/", "test0", func(record persistence.MetadataRecord) bool {
		found = string(record.Value) == "value"
		return false
	}))
	return found
}

// transferTrade transfers an account's side of the node's trade to TIGHT-C, and journals testMetadata with it.
func (n node) transferTrade(from market.AccountID) error {
	request := riskcore.TransferRequest{
		ID: "transfer", Action: riskcore.Transfer, Venue: n.trade.Venue, Trade: n.trade.ID, From: from, To: "TIGHT-C",
	}
	metadata := func(riskcore.Serial, riskcore.Record) []persistence.MetadataRecord { return testMetadata }
	return n.Transfer(request, metadata)
}

// setCollateral amends the collateral of BIG-P, which is the seller of the node's trade.
func (n node) setCollateral(amount market.Money) error {
	account := n.core.Market().Accounts[0]
	account.Collateral = amount
	return n.Amend(&riskcore.Amendment{Patch: market.Patch{Accounts: []market.Account{account}}}, testMetadata...)
}
