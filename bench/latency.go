package bench

import "fmt"

// measureLatency paces the same reports to a gateway and to the floor, a durable echo server, in turns.
func (b *benchmark) measureLatency() error {
	floor, err := b.startBaseline("Floor")
	if err != nil {
		return err
	}
	defer floor.discard()
	gateway, err := b.startGateway(b.Market)
	if err != nil {
		return err
	}
	defer gateway.discard()

	reports := b.firstReports(reportsIn(b.Duration, b.Rate))
	baseline := b.result.addRun("floor", b.Rate)
	paced := b.result.addRun("paced", b.Rate)
	paced.onLoadCurve = true
	for round := range rounds {
		b.Progress(fmt.Sprintf("the floor and the gateway at %d a second", b.Rate), paced.Reports, len(reports))
		part := forRound(reports, round)
		if err := floor.replay(b.ctx, part, baseline); err != nil {
			return err
		}
		if err := gateway.replay(b.ctx, part, paced); err != nil {
			return err
		}
	}
	b.result.atMost("durable round trip p50, times the floor's", paced.RoundTrip.ratio(baseline.RoundTrip, 50), 1.6)
	b.result.atMost("durable round trip p99, times the floor's", paced.RoundTrip.ratio(baseline.RoundTrip, 99), 2)
	return gateway.collectTimings(paced)
}

// loadSteps are the rates of the load curve, in percent of the flat-out rate. The last overloads the gateway.
var loadSteps = []int{10, 25, 50, 75, 90, 125}

// measureLoad paces reports to a new gateway at each of a series of rates.
func (b *benchmark) measureLoad() error {
	flatOut, err := b.flatOut()
	if err != nil {
		return err
	}
	for _, pct := range loadSteps {
		rate := max(1, int(flatOut.PerSecond)*pct/100)
		run := b.result.addRun(fmt.Sprintf("load %d%%", pct), rate)
		run.onLoadCurve = true
		if err := b.playToNewGateway(b.firstReports(reportsIn(b.Duration/5, rate)), run); err != nil {
			return err
		}
		run.Check, run.WaitAndCheck = nil, nil // Only the round trip is reported.
	}
	return nil
}
