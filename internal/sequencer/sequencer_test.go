package sequencer

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// overLimit is more bytes than the journal lets wait for a commit.
const overLimit = 5 << 20

// The journal makes a large append wait for the disk. That wait must be outside the core's lock, or a hung disk would
// block everyone who needs the core.
func TestTheCoreIsFreeWhileALargeAppendWaitsForTheDisk(t *testing.T) {
	slow.Skip(t)
	c := casetest.Load(t, "decisions")
	large := persistence.MetadataRecord{Key: "large", Value: make([]byte, overLimit)}
	var decided atomic.Int64
	for name, work := range map[string]func(*Sequencer) error{
		"an amendment": func(s *Sequencer) error { return s.Amend(new(riskcore.Amendment), large) },
		"a close": func(s *Sequencer) error {
			return s.CloseDay(func(*dayend.Result) ([]persistence.MetadataRecord, error) {
				return []persistence.MetadataRecord{large}, nil
			})
		},
		"reports": func(s *Sequencer) error {
			report := c.Reports[0]
			report.Symbol = market.Symbol(strings.Repeat("x", overLimit/4))
			for i := range 8 {
				report.ID = riskcore.ReportID(fmt.Sprint(i))
				s.Decide(report)
				decided.Add(1)
			}
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			var hung atomic.Bool
			waiting := make(chan struct{})
			resumed := make(chan struct{})
			signalWaiting := sync.OnceFunc(func() { close(waiting) })
			disk := errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
				if hung.Load() && (op.Kind == errorfs.OpFileSync || op.Kind == errorfs.OpFileSyncData) {
					signalWaiting()
					<-resumed
				}
				return nil
			}))
			journal, err := persistence.OpenOn(disk, "data", zerolog.Nop())
			must(t, err)
			defer journal.Close()
			s, err := Open(Config{
				Journal: journal, Clock: time.Now, Seed: func() (*market.Market, error) { return c.Market, nil },
			})
			must(t, err)

			hung.Store(true)
			decided.Store(0)
			done := make(chan error, 1)
			free := make(chan struct{})
			go func() { done <- work(s) }()
			select {
			case <-waiting:
			case err := <-done:
				close(resumed)
				t.Fatalf("it never waited for the disk, and gave %v", err)
			}
			go s.withLock(func() { close(free) })
			select {
			case <-free:
			case <-time.After(20 * time.Second):
				t.Error("the core is held")
			}
			if decided.Load() > 4 { // Four reports of overLimit/4 bytes are already over the limit.
				t.Errorf("%d reports of over a MiB each wait for a commit", decided.Load())
			}
			close(resumed)
			if err := <-done; err != nil {
				t.Error(err)
			}
		})
	}
}
