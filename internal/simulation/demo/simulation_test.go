package demo

import (
	"errors"
	"math"
	"net/http"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests run the demo step by step, against a real gateway on the sample market.

// simulate starts a gateway and a simulation, whose steps the test calls itself. It also returns what they print.
func simulate(t *testing.T, config Config) (*simulation, *strings.Builder) {
	t.Helper()
	dir := t.TempDir()
	d := new(deployment)
	t.Cleanup(func() { _ = d.stop() })
	config.HTTPAddress = loopback
	testkit.Must(t, d.start(t.Context(), dir, must(sample.Load()), config, nil))
	out := new(strings.Builder)
	s := must(newSimulation(t.Context(), config, d, newScreen(out)))
	t.Cleanup(s.venues.initiator.Stop)
	return s, out
}

func TestTheShockIsPlayedOnceAndHolds(t *testing.T) {
	slow.Skip(t)
	s, out := simulate(t, Config{Shock: true})
	for range shockWait + shockSteps + 2 {
		if err := s.updatePrices(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	marks := must(s.gateway.market()).Marks()
	// Each price is the sample market's close times the whole shock to its underlying. IBR is not shocked.
	for symbol, want := range map[market.Symbol]float64{
		"TRM": 3137.66 * 1.061, "TRMH19F": 3149.86 * 1.061, "COLCAP": 1391.34 * 0.895, "ECOPETROL": 2930 * 0.799,
		"REPO-PFB": 34100 * 0.858, "IBR": 4.25,
	} {
		if got := marks[symbol][0].Last; got == nil || math.Abs(got.Float()-want) > 0.005 {
			t.Errorf("%s is at %s, want %.2f", symbol, got, want)
		}
	}
	for _, line := range []string{
		"SHOCK 5 of 5: TRM +6.1%, COLCAP -10.5%, ECOPETROL -20.1%, PFBCOLOM -14.2%",
		"call fluctuation of group USDCOP, 3.97%", "BREACH: M007",
	} {
		if strings.Count(out.String(), line) != 1 {
			t.Errorf("want %q once, in:\n%s", line, out)
		}
	}
}

func TestAnOfficerClosesDayAfterDay(t *testing.T) {
	slow.Skip(t)
	s, out := simulate(t, Config{})
	closeDay := func() {
		url := s.gateway.nodes[0].url() + "/api/v1/day/close"
		request := must(http.NewRequestWithContext(t.Context(), http.MethodPost, url, nil))
		request.Header.Set("Authorization", "Bearer "+s.gateway.credentials.tokens[0])
		answer, err := http.DefaultClient.Do(request)
		if err != nil || answer.Body.Close() != nil || answer.StatusCode != http.StatusOK {
			t.Fatal(answer, err)
		}
	}
	for range 3 {
		closeDay()
		before := len(s.traders.openDeals)
		for range 10 {
			if err := s.report(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
		m := must(s.gateway.market())
		if open := s.traders.openDeals; len(open) <= before || open[len(open)-1].TradeDate != m.Settings.BusinessDate {
			t.Errorf("no deal is accepted on %s", m.Settings.BusinessDate)
		}
		fixing := m.Fixings[len(m.Fixings)-1]
		newSwap := "OIS1M-" + market.Symbol(m.Settings.BusinessDate.Time().Format("20060102"))
		if fixing.Date != m.LastClosed || len(m.Marks()[newSwap]) == 0 {
			t.Errorf("%s lacks the fixing of the day before, or a price for its new swaps", m.Settings.BusinessDate)
		}
	}
	if !strings.Contains(out.String(), "DAY: 2019-01-18 has closed, and 2019-01-21 is open") {
		t.Errorf("the screen has:\n%s", out)
	}

	// A close may delist a contract while its price is on the way.
	sent, err := s.feed.send(t.Context(), func(*market.Market) ([]market.Edit, error) {
		closeDay()
		return []market.Edit{{Row: map[string]string{"symbol": "DELISTED", "last": "4"}}}, nil
	})
	if sent || err != nil {
		t.Errorf("overtaken prices give %v and %v", sent, err)
	}
}

func TestTradingGoesOnAsLeadersAreStopped(t *testing.T) {
	slow.Skip(t)
	s, out := simulate(t, Config{Cluster: true})
	for range 4 {
		before := len(s.traders.openDeals)
		err := errors.Join(s.stopOrRestartNode(t.Context()), s.updatePrices(t.Context()))
		for range 10 {
			err = errors.Join(err, s.report(t.Context()))
		}
		if err != nil || len(s.traders.openDeals) <= before {
			t.Fatalf("no deal is accepted: %v, after:\n%s", err, out)
		}
	}
	if strings.Count(out.String(), "the venues have logged on to it") != 2 {
		t.Errorf("the screen has:\n%s", out)
	}
}
