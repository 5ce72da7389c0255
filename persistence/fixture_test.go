package persistence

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
	"github.com/riskgate/riskgate/riskcore"
)

var must = testkit.Must

// mustOpen opens the journal in the folder "data", and closes it at the end of the test.
func mustOpen(t testing.TB, fs vfs.FS) *Journal {
	t.Helper()
	j, err := OpenOn(fs, "data", zerolog.Nop())
	must(t, err)
	t.Cleanup(func() { _ = j.Close() })
	return j
}

// tradingDay is a core and its journal, which trade the reports of testdata/cases/mixed-day in order. BVC and SEN, in
// the tests, are venues.
type tradingDay struct {
	*Journal
	t       testing.TB
	core    *riskcore.Core
	reports []riskcore.Report // those still to come
	sent    int               // the sequence number of the last answer to BVC
}

// newTradingDay opens a journal in the folder "data", and seeds it with the case's market.
func newTradingDay(t testing.TB, fs vfs.FS) *tradingDay {
	c := casetest.Load(t, "mixed-day")
	d := &tradingDay{Journal: mustOpen(t, fs), t: t, reports: c.Reports}
	var err error
	d.core, err = riskcore.New(c.Market)
	must(t, errors.Join(err, d.Seed(c.Market)))
	return d
}

// decide decides the next report and journals it as BVC's session would, with no sync. That makes three records: the
// decision, the answer that was sent, and the next sequence number expected.
func (d *tradingDay) decide() {
	r := d.reports[0]
	d.reports = d.reports[1:]
	r.Received = time.Unix(1552060800+int64(d.sent), 0)
	d.AppendDecision(&riskcore.Record{Report: r, Decision: d.core.Decide(r).Decision})
	d.sent++
	d.Sessions().AppendSent("BVC", d.sent, fmt.Append(nil, "the answer to ", r.ID))
	d.Sessions().AppendExpected("BVC", d.sent+1)
}

// trade decides count reports and syncs after each, so that each has a journal entry of its own.
func (d *tradingDay) trade(count int) {
	for range count {
		d.decide()
		must(d.t, d.Sync())
	}
}

// reprice sets the last price of the underlying TRM, in whole pesos.
func (d *tradingDay) reprice(last market.Price) {
	d.amend(market.Edit{
		Action: market.Set, Table: market.TablePrices,
		Row: map[string]string{"symbol": "TRM", "last": (last * market.PriceUnit).String()},
	})
}

// amend applies an edit of the market to the core, and journals it with no sync.
func (d *tradingDay) amend(edit market.Edit, metadata ...MetadataRecord) {
	patch, _, err := d.core.Market().Edit([]market.Edit{edit})
	must(d.t, err)
	must(d.t, d.core.Amend(patch))
	appendPrepared, err := d.PrepareAmendment(&riskcore.Amendment{Patch: *patch}, metadata...)
	must(d.t, err)
	appendPrepared()
}

// snapshot writes a snapshot of the core.
func (d *tradingDay) snapshot() { must(d.t, d.Snapshots().Write(d.core.View(), riskcore.NoLock)) }

// tradeAndClose makes 200 trades and closes the journal. It leaves a folder with some of everything: Pebble's tables, a
// write-ahead log, two snapshots, price changes and a session's reset.
func (d *tradingDay) tradeAndClose() {
	d.Sessions().AppendSent("SEN", 1, []byte("forgotten"))
	d.Sessions().AppendReset("SEN")
	d.trade(40)
	d.snapshot()
	d.reprice(3100)
	d.trade(40)
	must(d.t, d.db.Flush())
	d.snapshot()
	d.trade(40)
	d.reprice(3080)
	d.trade(80)
	must(d.t, d.Close())
}

// hashOf returns a hash of a core's state, by which two cores can be compared.
func hashOf(t testing.TB, core *riskcore.Core) hash {
	t.Helper()
	h, err := stateHash(core)
	must(t, err)
	return h
}

// recoverFrom starts on a folder as a gateway would.
func recoverFrom(fs vfs.FS, dir string) (*riskcore.Core, error) {
	j, err := OpenOn(fs, dir, zerolog.Nop())
	if err != nil {
		return nil, err
	}
	defer j.Close()
	return j.Recover()
}

// verifyOn opens a folder for reading and verifies it.
func verifyOn(t testing.TB, fs vfs.FS, dir string, onDifference func(Difference)) (Summary, error) {
	r, err := OpenReaderOn(t.Context(), fs, dir)
	if err != nil {
		return Summary{}, err
	}
	defer r.Close()
	return r.Verify(t.Context(), onDifference)
}

// expectError requires an error whose text contains each of the parts.
func expectError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}
