package bench

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// failureRounds is how many times each failure is tried.
	failureRounds = 3
	// maxOutageSeconds is the target for the wait from one ack to the next.
	maxOutageSeconds = 2
	// restartPause is how long each node stays down in the rolling restart.
	restartPause = 5 * time.Second
	// priceInterval is the pause between two price updates during the rolling restart.
	priceInterval = 250 * time.Millisecond
)

// failure is one way for a node to fail.
type failure struct {
	name   string
	leader bool // whether the leader fails, and not a follower
	// inject makes a node fail, and returns the function that repairs it.
	inject func(c *threeNodes, node int) (repair func() error, err error)
}

var failures = []failure{
	{"the leader is killed", true, (*threeNodes).killNode},
	{"the leader is paused", true, (*threeNodes).pauseNode},
	{"the leader's disk hangs", true, (*threeNodes).hangDisk},
	{"a follower is killed", false, (*threeNodes).killNode},
	{"a follower's disk hangs", false, (*threeNodes).hangDisk},
}

// measureFailures records the longest wait for an ack through each failure and its repair, and through a rolling
// restart.
func (c *threeNodes) measureFailures() error {
	c.leader.disconnect()
	p := &probe{threeNodes: c}
	ctx, cancel := context.WithCancel(c.ctx)
	var background sync.WaitGroup
	defer background.Wait()
	defer cancel()
	background.Go(func() { p.run(ctx) })
	if err := p.awaitAck(); err != nil {
		return err
	}

	for i, f := range failures {
		p.longestWait.Store(0)
		for round := range failureRounds {
			c.Progress("failing nodes", i*failureRounds+round, len(failures)*failureRounds)
			if err := c.failAndRepair(f, p); err != nil {
				return fmt.Errorf("%s: %w", f.name, err)
			}
		}
		p.addLongestWait(fmt.Sprintf("s to the next ack when %s, longest of %d", f.name, failureRounds))
	}

	c.Progress("restarting each node", 0, 0)
	var priceUpdates atomic.Int64
	if c.workload != nil {
		background.Go(func() { c.feedPrices(ctx, &priceUpdates) })
	} else {
		c.result.skip("the price feed beside the rolling restart, which needs a generated market")
	}
	p.longestWait.Store(0)
	err := cmp.Or(c.rollingRestart(int(p.leader.Load())), p.awaitAck())
	p.addLongestWait("s to the next ack in a rolling restart, longest")
	c.result.addFigure("price updates during that restart", float64(priceUpdates.Load()))
	return err
}

// failAndRepair injects a failure, waits until the probe gets acks in spite of it, and repairs it.
func (c *threeNodes) failAndRepair(f failure, p *probe) error {
	node := int(p.leader.Load())
	if !f.leader {
		node = (node + 1) % len(c.nodes)
	}
	repair, err := f.inject(c, node)
	if err != nil {
		return err
	}
	// The failure must last long enough to be noticed, which takes a second for a hung disk.
	time.Sleep(maxOutageSeconds * time.Second)
	return cmp.Or(p.awaitAck(), repair(), c.awaitSpare(), p.awaitAck())
}

func (c *threeNodes) killNode(node int) (func() error, error) {
	c.nodes[node].kill()
	return func() error { return c.relaunch(node) }, nil
}

func (c *threeNodes) pauseNode(node int) (func() error, error) {
	process := c.nodes[node].process.Process
	return func() error { return process.Signal(syscall.SIGCONT) }, process.Signal(syscall.SIGSTOP)
}

func (c *threeNodes) hangDisk(node int) (func() error, error) {
	s := c.nodes[node]
	return func() error { return s.call("HangDisk", false, nil) }, s.call("HangDisk", true, nil)
}

func (c *threeNodes) relaunch(node int) error {
	s, err := c.launch("Gateway", c.setups[node])
	if err == nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.nodes[node] = s
	}
	return err
}

// rollingRestart restarts the nodes as the manual prescribes for an upgrade: the followers first, and each node only
// once the cluster could lose it.
func (c *threeNodes) rollingRestart(leader int) error {
	for i := range c.nodes {
		node := (leader + 1 + i) % len(c.nodes)
		if err := c.nodes[node].call("Shutdown", true, nil); err != nil {
			return err
		}
		c.nodes[node].kill()
		time.Sleep(restartPause)
		if err := cmp.Or(c.relaunch(node), c.awaitSpare()); err != nil {
			return err
		}
	}
	return nil
}

// feedPrices sends price updates until ctx ends, and counts those that succeed. An update that fails at a change of
// leader is dropped, as a real feed would drop it.
func (c *threeNodes) feedPrices(ctx context.Context, succeeded *atomic.Int64) {
	for n := 0; ctx.Err() == nil; n++ {
		if sendPrices(ctx, apiClient(c.currentNodes()...), c.workload, n) == nil {
			succeeded.Add(1)
		}
		time.Sleep(priceInterval)
	}
}
