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

// venues replays reports to one acceptor, over a FIX connection for each venue.
//
// The replay is open-loop: each report has a time at which it is meant to be sent, whatever the
// acceptor is doing, and its latency counts from then. A stall therefore shows in every report
// that it delays, not only in the one that met it.
type venues struct {
	conns    map[market.VenueID]*venue.Conn
	answered atomic.Int64 // reports answered so far in the current replay
}

// connect logs each venue on to the acceptor at an address.
func (v *venues) connect(address string, ids []market.VenueID) error {
	v.conns = map[market.VenueID]*venue.Conn{}
	for _, id := range ids {
		conn, err := venue.Dial(address, id, fix.DefaultCompID)
		if err == nil {
			v.conns[id] = conn
			err = conn.LogonAfresh("")
		}
		if err != nil {
			v.disconnect()
			return err
		}
	}
	return nil
}

func (v *venues) disconnect() {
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

// venueShare is one venue's part of a replay.
type venueShare struct {
	reports   []int // the indexes, in the schedule, of the venue's reports
	latencies *Latency
	rejected  int
}

// replay sends reports at the run's offered rate, waits for all the answers, and adds the results to the run.
func (v *venues) replay(ctx context.Context, reports []riskcore.Report, run *Measurement) error {
	shares := map[market.VenueID]*venueShare{}
	for i, r := range reports {
		if v.conns[r.Venue] == nil {
			return fmt.Errorf("report %q is from %q, which is no venue of the market", r.ID, r.Venue)
		}
		if shares[r.Venue] == nil {
			shares[r.Venue] = &venueShare{latencies: newLatency()}
		}
		shares[r.Venue].reports = append(shares[r.Venue].reports, i)
	}
	v.answered.Store(0)
	defer context.AfterFunc(ctx, v.disconnect)()
	err := run.time(len(reports), func() error {
		var group errgroup.Group
		start := func(work func() error) {
			group.Go(func() error {
				err := work()
				if err != nil {
					v.disconnect() // This stops the other goroutines.
				}
				return err
			})
		}
		s := &schedule{reports, run.Offered, time.Now()}
		start(func() error { return v.send(ctx, s) })
		for id, share := range shares {
			start(func() error { return v.receive(s, v.conns[id], share) })
		}
		return group.Wait()
	})
	for _, share := range shares {
		run.Rejected += share.rejected
		if run.Offered > 0 {
			run.RoundTrip = cmp.Or(run.RoundTrip, newLatency())
			run.RoundTrip.histogram.Merge(share.latencies.histogram)
		}
	}
	return cmp.Or(ctx.Err(), err)
}

// send queues each report when it is due. It flushes the connections whenever it is ahead of the schedule.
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
func (v *venues) receive(s *schedule, conn *venue.Conn, share *venueShare) error {
	for _, i := range share.reports {
		id := s.reports[i].ID
		answer, err := v.awaitAnswer(conn, s.due(i))
		if err != nil {
			return fmt.Errorf("%s got no answer to report %q: %w", conn.Venue, id, err)
		}
		v.answered.Add(1)
		if s.rate > 0 {
			share.latencies.record(time.Since(s.due(i)))
		}
		if string(fixwire.Find(answer, tag.TradeReportID)) != string(id) && answer.Type() != enum.MsgType_REJECT {
			return fmt.Errorf("%s expected the answer to report %q and got %q", conn.Venue, id, answer)
		}
		// The floor echoes the report itself, which is no rejection.
		if !answer.Accepted() && answer.Type() != enum.MsgType_TRADE_CAPTURE_REPORT {
			share.rejected++
		}
	}
	return nil
}

// awaitAnswer reads the answer to a report that is due at a time. A timeout alone is no failure, because the report
// may not be due yet, or may be queued behind other venues' reports. awaitAnswer gives up only if the report is long
// overdue and no venue has had an answer since the previous timeout.
func (v *venues) awaitAnswer(conn *venue.Conn, due time.Time) (venue.Message, error) {
	answered := int64(-1)
	for {
		answer, err := conn.Receive()
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			return answer, err
		}
		if answered == v.answered.Load() && time.Since(due) >= venue.Timeout {
			return nil, err
		}
		answered = v.answered.Load()
	}
}
