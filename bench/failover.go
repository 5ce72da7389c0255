package bench

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
)

const (
	// failureRounds is how many times each failure is tried.
	failureRounds = 3
	// maxOutageSeconds is the target for the wait from one ack to the next.
	maxOutageSeconds = 2
	// A node that is restarted stays away for so long, while prices come at this interval.
	restartPause  = 5 * time.Second
	priceInterval = 250 * time.Millisecond
)

// failure harms a node, and returns what mends it.
type failure struct {
	name   string
	leader bool
	begin  func(t *trio, node int) (mend func() error, err error)
}

var failures = []failure{
	{"the leader is killed", true, (*trio).killNode},
	{"the leader is paused", true, (*trio).pauseNode},
	{"the leader's disk hangs", true, (*trio).hangDisk},
	{"a follower is killed", false, (*trio).killNode},
	{"a follower's disk hangs", false, (*trio).hangDisk},
}

// measureFailures notes the longest wait for an ack through each failure and its repair, and through a rolling restart.
func (t *trio) measureFailures() error {
	t.nodes[t.leader].hangUp()
	p := &probe{trio: t}
	ctx, cancel := context.WithCancel(t.ctx)
	var probing sync.WaitGroup
	defer probing.Wait()
	defer cancel()
	probing.Go(func() { p.run(ctx) })
	if _, err := p.during(func() error { return nil }); err != nil {
		return err
	}

	for i, f := range failures {
		var longest time.Duration
		for round := range failureRounds {
			t.Progress("failing nodes", i*failureRounds+round, len(failures)*failureRounds)
			wait, err := p.during(func() error { return t.suffer(f, p) })
			if err != nil {
				return fmt.Errorf("%s: %w", f.name, err)
			}
			longest = max(longest, wait)
		}
		t.result.atMost(fmt.Sprintf("s to the next ack when %s, longest of %d", f.name, failureRounds),
			longest.Seconds(), maxOutageSeconds)
	}

	t.Progress("restarting each node", 0, 0)
	if t.source != nil {
		probing.Go(func() { t.feedPrices(ctx) })
	} else {
		t.result.Skipped = append(t.result.Skipped,
			"the price feed beside the rolling restart, which needs a generated market")
	}
	wait, err := p.during(func() error { return t.restartEach(int(p.leader.Load())) })
	if err == nil {
		t.result.atMost("s to the next ack in a rolling restart, longest", wait.Seconds(), maxOutageSeconds)
		t.result.note("price updates during that restart", float64(t.priceUpdates.Load()))
	}
	return err
}

func (t *trio) suffer(f failure, p *probe) error {
	node := int(p.leader.Load())
	if !f.leader {
		node = (node + 1) % len(t.nodes)
	}
	mend, err := f.begin(t, node)
	if err != nil {
		return err
	}
	// A hung disk is noticed only after a second.
	time.Sleep(maxOutageSeconds * time.Second)
	return cmp.Or(p.awaitAcks(), mend(), t.awaitSpare())
}

func (t *trio) killNode(node int) (func() error, error) {
	t.nodes[node].kill()
	return func() error { return t.relaunch(node) }, nil
}

func (t *trio) pauseNode(node int) (func() error, error) {
	process := t.nodes[node].process.Process
	return func() error { return process.Signal(syscall.SIGCONT) }, process.Signal(syscall.SIGSTOP)
}

func (t *trio) hangDisk(node int) (func() error, error) {
	hang := func(on bool) error { return t.nodes[node].calls.Call("subject.HangDisk", on, new(bool)) }
	return func() error { return hang(false) }, hang(true)
}

func (t *trio) relaunch(node int) error {
	s, err := t.launch("Gateway", t.setups[node])
	if err == nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.nodes[node] = s
	}
	return err
}

// restartEach does as the manual says of an upgrade: the followers first, each once the cluster has a node to spare.
func (t *trio) restartEach(leader int) error {
	for i := range t.nodes {
		node := (leader + 1 + i) % len(t.nodes)
		if err := t.nodes[node].calls.Call("subject.Shutdown", true, new(bool)); err != nil {
			return err
		}
		t.nodes[node].kill()
		time.Sleep(restartPause)
		if err := cmp.Or(t.relaunch(node), t.awaitSpare()); err != nil {
			return err
		}
	}
	return nil
}

// addresses returns where each node is now. Unlike t.nodes, it may be used beside a relaunch.
func (t *trio) addresses() (all []addresses) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, s := range t.nodes {
		all = append(all, s.addresses)
	}
	return all
}

// feedPrices changes every price until ctx ends. An update that meets a change of leader is left out, as a feed's would
// be.
func (t *trio) feedPrices(ctx context.Context) {
	for n := 0; ctx.Err() == nil; n++ {
		var urls []string
		for _, node := range t.addresses() {
			urls = append(urls, "http://"+node.HTTP)
		}
		desk, _ := client.New(client.Config{URL: strings.Join(urls, ",")})
		if _, err := desk.SendPrices(ctx, api.CommandID(fmt.Sprint("prices-", n)), "benchmark",
			t.source.PriceUpdate(n)); err == nil {
			t.priceUpdates.Add(1)
		}
		time.Sleep(priceInterval)
	}
}
