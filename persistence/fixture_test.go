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
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/riskcore"
)

// day is a core and its journal, trading the worked case "mixed-day".
type day struct {
	*Journal
	t       testing.TB
	core    *riskcore.Core
	reports []riskcore.Report // those still to come
	sent    int
}

func openDay(t testing.TB, fs vfs.FS) *day {
	c := casetest.Load(t, "mixed-day")
	d := &day{Journal: mustOpen(t, fs), t: t, reports: c.Reports}
	var err error
	d.core, err = riskcore.New(c.Market)
	must(t, errors.Join(err, d.Seed(c.Market)))
	return d
}

// decide journals the next report and an answer to it, as a session would.
func (d *day) decide() {
	r := d.reports[0]
	d.reports = d.reports[1:]
	r.Received = time.Unix(1552060800+int64(d.sent), 0)
	d.AppendDecision(&riskcore.Record{Report: r, Decision: d.core.Decide(r).Decision})
	d.sent++
	d.Sessions().AppendSent("BVC", d.sent, fmt.Append(nil, "the answer to ", r.ID))
	d.Sessions().AppendExpected("BVC", d.sent+1)
}

func (d *day) trade(count int) {
	for range count {
		d.decide()
		must(d.t, d.Sync())
	}
}

func (d *day) reprice(last market.Price) {
	d.amend(market.Edit{
		Action: market.Set, Table: market.TablePrices,
		Row: map[string]string{"symbol": "TRM", "last": (last * market.PriceUnit).String()},
	})
}

func (d *day) amend(edit market.Edit, metadata ...MetadataRecord) {
	patch, _, err := d.core.Market().Edit([]market.Edit{edit})
	must(d.t, err)
	must(d.t, d.core.Amend(patch))
	appendIt, err := d.PrepareAmendment(&riskcore.Amendment{Patch: *patch}, metadata...)
	must(d.t, err)
	appendIt()
}

func (d *day) snapshot() { must(d.t, d.Snapshots().Write(d.core.View(), riskcore.NoLock)) }

// playOut leaves a closed folder with some of everything: tables, a write-ahead log, snapshots, prices and a reset.
func (d *day) playOut() {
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

func verifyOn(t testing.TB, fs vfs.FS, dir string, onDifference func(Difference)) (Summary, error) {
	r, err := OpenReaderOn(t.Context(), fs, dir)
	if err != nil {
		return Summary{}, err
	}
	defer r.Close()
	return r.Verify(t.Context(), onDifference)
}

func expectError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}
