package bench

import (
	"errors"
	"slices"

	"github.com/riskgate/riskgate/riskcore"
)

// A baseline is sent only as many reports as it takes a few seconds over.
const stockReports, cppReports = 3000, 50_000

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
		b.result.Skipped = append(b.result.Skipped, err.Error())
		return nil
	} else if err != nil {
		return err
	}
	if baseline, err = b.playAndDiscard(cpp, "QuickFIX C++", cppReports); err == nil {
		b.result.atLeast("trades a second, times QuickFIX C++", flatOut.PerSecond/baseline.PerSecond, 1)
	}
	return err
}

func (b *benchmark) playAndDiscard(s *server, name string, count int) (*Measurement, error) {
	defer s.discard()
	reports, run := b.firstReports(count), b.result.begin(name)
	return run, b.play(s, reports, run, name, len(reports))
}

// flatOut returns the run in which a gateway gets all the reports as fast as it takes them, which is made once.
func (b *benchmark) flatOut() (*Measurement, error) {
	const name = "flat out"
	if at := slices.IndexFunc(b.result.Runs, func(m *Measurement) bool { return m.Name == name }); at >= 0 {
		return b.result.Runs[at], nil
	}
	run := b.result.begin(name)
	return run, b.playToNewGateway(b.Reports, run)
}

func (b *benchmark) playToNewGateway(reports []riskcore.Report, run *Measurement) error {
	gateway, err := b.startGateway(b.Market)
	if err != nil {
		return err
	}
	defer gateway.discard()
	if err := b.play(gateway, reports, run, run.Name, len(reports)); err != nil {
		return err
	}
	return gateway.takeTimings(run)
}
