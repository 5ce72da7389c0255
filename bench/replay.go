package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"
	"golang.org/x/sync/errgroup"

	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// line is one venue's connection and its share of a replay.
type line struct {
	conn      *venue.Conn
	reports   []int // indexes of those that it sends
	latencies histogram
	rejected  int
}

// player sends reports on a schedule. With a rate of zero they are all due at the start.
type player struct {
	reports []riskcore.Report
	rate    int
	lines   map[market.VenueID]*line
	start   time.Time
}

func replay(ctx context.Context, address, target string, reports []riskcore.Report, rate int) (Measurement, error) {
	p := &player{reports: reports, rate: rate, lines: map[market.VenueID]*line{}}
	defer p.hangUp()
	if err := p.connect(address, target); err != nil {
		return Measurement{}, err
	}
	runtime.GC() // what the set-up left behind is not the run's to collect

	group, running := errgroup.WithContext(ctx)
	defer context.AfterFunc(running, p.hangUp)()
	ticks := readCPUTicks()
	p.start = time.Now()
	group.Go(p.send)
	for _, l := range p.lines {
		group.Go(func() error { return p.receive(l) })
	}
	if err := group.Wait(); err != nil {
		return Measurement{}, cmp.Or(ctx.Err(), err)
	}

	run := Measurement{Reports: len(reports), PerSecond: float64(len(reports)) / time.Since(p.start).Seconds()}
	run.StolenPct = readCPUTicks().stolenPctSince(ticks)
	latencies := newHistogram()
	for _, l := range p.lines {
		latencies.Merge(l.latencies.Histogram)
		run.Rejected += l.rejected
	}
	if rate > 0 {
		run.RoundTrip = latencies.percentiles()
	}
	return run, nil
}

func (p *player) connect(address, target string) error {
	for i := range p.reports {
		id := p.reports[i].Venue
		if p.lines[id] == nil {
			conn, err := venue.Dial(address, id, target)
			if err != nil {
				return err
			}
			p.lines[id] = &line{conn: conn, latencies: newHistogram()}
			if _, err := conn.Logon(""); err != nil {
				return err
			}
		}
		p.lines[id].reports = append(p.lines[id].reports, i)
	}
	return nil
}

func (p *player) hangUp() {
	for _, l := range p.lines {
		_ = l.conn.Close()
	}
}

func (p *player) due(report int) time.Time {
	if p.rate == 0 {
		return p.start
	}
	return p.start.Add(time.Duration(report) * time.Second / time.Duration(p.rate))
}

func (p *player) send() error {
	timer, err := newTimer()
	if err != nil {
		return err
	}
	defer timer.close()
	for i := range p.reports {
		if due := p.due(i); p.rate > 0 && time.Now().Before(due) {
			if err := errors.Join(p.flush(), timer.sleepUntil(due)); err != nil {
				return err
			}
		}
		p.lines[p.reports[i].Venue].conn.QueueReport(&p.reports[i])
	}
	return p.flush()
}

func (p *player) flush() (err error) {
	for _, l := range p.lines {
		err = errors.Join(err, l.conn.Flush())
	}
	return err
}

// receive reads a venue's answers, which come one to a report and in the reports' order.
func (p *player) receive(l *line) error {
	for _, i := range l.reports {
		answer, err := l.conn.Receive()
		// A venue may have nothing due for longer than Receive waits.
		for errors.Is(err, os.ErrDeadlineExceeded) && p.rate > 0 && time.Since(p.due(i)) < venue.Timeout {
			answer, err = l.conn.Receive()
		}
		if err != nil {
			return fmt.Errorf("%s got no answer to report %q: %w", l.conn.Venue, p.reports[i].ID, err)
		}
		l.latencies.record(time.Since(p.due(i)))
		if answer.Get(tag.TradeReportID) != string(p.reports[i].ID) && answer.Type() != enum.MsgType_REJECT {
			return fmt.Errorf("%s expected the answer to report %q and got %q", l.conn.Venue, p.reports[i].ID, answer)
		}
		if !answer.Accepted() {
			l.rejected++
		}
	}
	return nil
}
