package bench

import (
	"errors"

	"github.com/riskgate/riskgate/riskcore"
)

// Each baseline is sent only as many reports as it can answer in a few seconds.
const stockReports, cppReports = 3000, 50_000

// measureThroughput compares a gateway's flat-out rate with those of stock quickfixgo and of QuickFIX C++.
func (b *benchmark) measureThroughput() error {
	stock, err := b.startBaseline("Stock")
	if err != nil {
		return err
	}
	baseline, err := b.playAndDiscard(stock, "stock quickfixgo", stockReports)
	if err != nil {
		return err
	}
	flatOut, err := b.flatOut()
	if err != nil {
		return err
	}
	b.result.atLeast("trades a second, times stock quickfixgo", flatOut.PerSecond/baseline.PerSecond, 20)

	cpp, err := b.startCPP()
	if errors.Is(err, errNoCPP) {
		b.result.skip(err.Error())
		return nil
	}
	if err != nil {
		return err
	}
	if baseline, err = b.playAndDiscard(cpp, "QuickFIX C++", cppReports); err == nil {
		b.result.atLeast("trades a second, times QuickFIX C++", flatOut.PerSecond/baseline.PerSecond, 1)
	}
	return err
}

func (b *benchmark) playAndDiscard(s *server, name string, count int) (*Measurement, error) {
	defer s.discard()
	run := b.result.addRun(name, 0)
	return run, b.play(s, b.firstReports(count), run)
}

// flatOut returns the run in which a gateway gets all the reports as fast as it reads them. Two parts need that run,
// so only the first call measures it.
func (b *benchmark) flatOut() (_ *Measurement, err error) {
	if b.flatOutRun == nil {
		b.flatOutRun = b.result.addRun("flat out", 0)
		err = b.playToNewGateway(b.Reports, b.flatOutRun)
	}
	return b.flatOutRun, err
}

func (b *benchmark) playToNewGateway(reports []riskcore.Report, run *Measurement) error {
	gateway, err := b.startGateway(b.Market)
	if err != nil {
		return err
	}
	defer gateway.discard()
	if err := b.play(gateway, reports, run); err != nil {
		return err
	}
	return gateway.collectTimings(run)
}
