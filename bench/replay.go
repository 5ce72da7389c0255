package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"
	"golang.org/x/sync/errgroup"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// venues are the connections to one acceptor.
//
// Their replay is open-loop: each report has a time at which it is meant to be sent, whatever the
// acceptor is doing, and its latency counts from then. A stall therefore shows in every report
// that it delays, not only in the one that met it.
type venues struct {
	conns    map[market.VenueID]*venue.Conn
	answered atomic.Int64 // in the present replay
}

func connect(address string, ids []market.VenueID) (*venues, error) {
	v := &venues{conns: map[market.VenueID]*venue.Conn{}}
	for _, id := range ids {
		conn, err := venue.Dial(address, id, fix.DefaultCompID)
		if err == nil {
			v.conns[id] = conn
			_, err = conn.Logon("141=Y\x01")
		}
		if err != nil {
			v.hangUp()
			return nil, err
		}
	}
	return v, nil
}

func (v *venues) hangUp() {
	for _, conn := range v.conns {
		_ = conn.Close()
	}
}

// schedule says when reports are due. With a rate of zero they all are at the start.
type schedule struct {
	reports []riskcore.Report
	rate    int
	start   time.Time
}

func (s *schedule) due(report int) time.Time {
	if s.rate == 0 {
		return s.start
	}
	return s.start.Add(time.Duration(report) * time.Second / time.Duration(s.rate))
}

// line is one venue's share of a replay.
type line struct {
	reports   []int // indexes of those that it sends
	latencies *Latency
	rejected  int
}

// replay sends reports at the run's offered rate, and adds them to it once all are answered.
func (v *venues) replay(ctx context.Context, reports []riskcore.Report, run *Measurement) error {
	lines := map[market.VenueID]*line{}
	for i := range reports {
		id := reports[i].Venue
		if v.conns[id] == nil {
			return fmt.Errorf("report %q is from %q, which is no venue of the market", reports[i].ID, id)
		} else if lines[id] == nil {
			lines[id] = &line{latencies: newLatency()}
		}
		lines[id].reports = append(lines[id].reports, i)
	}
	v.answered.Store(0)
	defer context.AfterFunc(ctx, v.hangUp)()
	err := run.time(len(reports), func() error {
		var group errgroup.Group
		start := func(work func() error) {
			group.Go(func() error {
				err := work()
				if err != nil {
					v.hangUp() // which stops the others
				}
				return err
			})
		}
		s := &schedule{reports, run.Offered, time.Now()}
		start(func() error { return v.send(ctx, s) })
		for id, l := range lines {
			start(func() error { return v.receive(s, v.conns[id], l) })
		}
		return group.Wait()
	})
	for _, l := range lines {
		if run.Rejected += l.rejected; run.Offered > 0 {
			run.RoundTrip = cmp.Or(run.RoundTrip, newLatency())
			run.RoundTrip.histogram.Merge(l.latencies.histogram)
		}
	}
	return cmp.Or(ctx.Err(), err)
}

func (v *venues) send(ctx context.Context, s *schedule) error {
	timer, err := newTimer()
	if err != nil {
		return err
	}
	defer timer.close()
	for i := range s.reports {
		if due := s.due(i); s.rate > 0 && time.Now().Before(due) {
			if err := cmp.Or(v.flush(), timer.sleepUntil(due), ctx.Err()); err != nil {
				return err
			}
		}
		v.conns[s.reports[i].Venue].QueueReport(&s.reports[i])
	}
	return v.flush()
}

func (v *venues) flush() (err error) {
	for _, conn := range v.conns {
		err = errors.Join(err, conn.Flush())
	}
	return err
}

// receive reads a venue's answers, which come one to a report and in the reports' order.
func (v *venues) receive(s *schedule, conn *venue.Conn, l *line) error {
	for _, i := range l.reports {
		answer, err := conn.Receive()
		// A venue may have nothing due for longer than Receive waits, or be behind another's reports.
		for seen := int64(-1); errors.Is(err, os.ErrDeadlineExceeded) &&
			(seen != v.answered.Load() || time.Since(s.due(i)) < venue.Timeout); {
			seen = v.answered.Load()
			answer, err = conn.Receive()
		}
		if err != nil {
			return fmt.Errorf("%s got no answer to report %q: %w", conn.Venue, s.reports[i].ID, err)
		}
		if v.answered.Add(1); s.rate > 0 {
			l.latencies.record(time.Since(s.due(i)))
		}
		if string(fixwire.Find(answer, tag.TradeReportID)) != string(s.reports[i].ID) &&
			answer.Type() != enum.MsgType_REJECT {
			return fmt.Errorf("%s expected the answer to report %q and got %q", conn.Venue, s.reports[i].ID, answer)
		}
		// The floor answers a report with itself.
		if !answer.Accepted() && answer.Type() != enum.MsgType_TRADE_CAPTURE_REPORT {
			l.rejected++
		}
	}
	return nil
}
