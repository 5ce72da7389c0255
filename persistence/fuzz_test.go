package persistence

import (
	"bytes"
	"crypto/sha256"
	"reflect"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/riskcore"
)

// FuzzEntry gives arbitrary records to the decoders and replays them into a core, as if the entry's hash had been
// right. Nothing may panic, and a decision that decodes must survive being encoded again.
func FuzzEntry(f *testing.F) {
	d := newTradingDay(f, vfs.NewMem())
	for range 8 {
		d.decide()
		d.reprice(3100)
		d.Sessions().AppendReset("SEN")
		f.Add(slices.Clone(d.open.records))
		must(f, d.Sync())
	}
	m := smallMarket(f)
	f.Fuzz(func(t *testing.T, records []byte) {
		core, err := riskcore.New(m)
		must(t, err)
		v := &verification{core: core, sessions: map[market.VenueID]*expectedSession{}}
		err = eachRecord(records, func(kind recordKind, body *decoder) error {
			if rec, err := decodeDecision(body.Rest); kind == decisionRecord && err == nil {
				again := rec.AppendPacked(nil)
				if back, err := decodeDecision(again); err != nil || !reflect.DeepEqual(back, rec) {
					t.Fatalf("%+v came back as %+v, %v", rec, back, err)
				}
			}
			return v.visit(record{entry: 1, kind: kind, body: body})
		})
		if err == nil && v.replayPending() == nil && len(core.Limits()) == 0 {
			t.Fatal("the core has lost its limits")
		}
	})
}

// FuzzSnapshot decodes arbitrary bytes as a snapshot whose checksum had been right, and resumes a core from them.
func FuzzSnapshot(f *testing.F) {
	core, err := riskcore.New(smallMarket(f))
	must(f, err)
	for _, r := range casetest.Load(f, "mixed-day").Reports[:25] {
		core.Decide(r)
	}
	var file bytes.Buffer
	_, err = writeSnapshot(&file, hash{}, core.OpenSnapshot())
	must(f, err)
	f.Add(file.Bytes()[:file.Len()-sha256.Size])
	f.Fuzz(func(t *testing.T, records []byte) {
		s, err := decodeSnapshot(records)
		if err != nil {
			return
		}
		core, err := riskcore.Resume(s.Snapshot, nil)
		if err == nil && len(core.Limits()) < 2*min(1, len(s.Market.Accounts)) {
			t.Fatal("a market with accounts has no limits")
		}
	})
}

// smallMarket is the worked case without its options, which would make each run far slower.
func smallMarket(t testing.TB) *market.Market {
	m := casetest.Load(t, "mixed-day").Market
	isOption := func(s market.Symbol) bool { return len(s) > 12 } // Only options have such long symbols.
	m.Contracts = slices.DeleteFunc(m.Contracts, func(c market.Contract) bool { return isOption(c.Symbol) })
	m.Quotes = slices.DeleteFunc(m.Quotes, func(q market.Quote) bool { return isOption(q.Symbol) })
	m.Positions = slices.DeleteFunc(m.Positions, func(p market.Position) bool { return isOption(p.Symbol) })
	return m
}
