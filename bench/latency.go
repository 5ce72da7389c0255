package bench

import "fmt"

// measureLatency paces the same reports to the floor and to a gateway, in turns.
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

	reports := b.firstReports(countFor(b.Rate, b.Duration))
	least, paced := b.result.begin("floor"), b.result.begin("paced")
	least.Offered, paced.Offered = b.Rate, b.Rate
	paced.onLoadCurve = true
	for round := range rounds {
		b.Progress(fmt.Sprintf("the floor and the gateway at %d a second", b.Rate), paced.Reports, len(reports))
		if err := floor.replay(b.ctx, share(reports, round, rounds), least); err != nil {
			return err
		} else if err := gateway.replay(b.ctx, share(reports, round, rounds), paced); err != nil {
			return err
		}
	}
	b.result.atMost("durable round trip p50, times the floor's",
		paced.RoundTrip.Micros(50)/least.RoundTrip.Micros(50), 1.6)
	b.result.atMost("durable round trip p99, times the floor's",
		paced.RoundTrip.Micros(99)/least.RoundTrip.Micros(99), 2)
	return gateway.takeTimings(paced)
}

// loadSteps are the rates of the load curve, in percent of the flat-out rate. At the last the gateway pushes back.
var loadSteps = []int{10, 25, 50, 75, 90, 125}

// measureLoad paces reports to a new gateway at each of a series of rates.
func (b *benchmark) measureLoad() error {
	flatOut, err := b.flatOut()
	for i := 0; err == nil && i < len(loadSteps); i++ {
		run := b.result.begin(fmt.Sprintf("load %d%%", loadSteps[i]))
		run.onLoadCurve = true
		run.Offered = max(1, int(flatOut.PerSecond)*loadSteps[i]/100)
		err = b.playToNewGateway(b.firstReports(countFor(run.Offered, b.Duration/5)), run)
		run.Check, run.WaitAndCheck = nil, nil
	}
	return err
}
