package demo

import (
	"fmt"
	"strings"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

// announceShock prints how far prices have changed, if the feed's last step was part of the shock.
func (s *simulation) announceShock() {
	step := s.feed.step - shockWait
	if step < 1 || step > shockSteps {
		return
	}
	var changes []string
	for _, symbol := range []market.Symbol{"TRM", "COLCAP", "ECOPETROL", "PFBCOLOM"} {
		changes = append(changes, fmt.Sprintf("%s %+.1f%%", symbol, 100*(shock(s.feed.step)[symbol]-1)))
	}
	s.screen.announce("SHOCK %d of %d: %s", step, shockSteps, strings.Join(changes, ", "))
}

// announceCallsAndBreaches prints the margin calls and the breaches of limits that are new since its last call. Prices
// cause them, so no report's line would show them.
func (s *simulation) announceCallsAndBreaches(m *market.Market, limits []riskcore.Usage) {
	current := map[string]bool{}
	isNew := func(key string) bool {
		current[key] = true
		return !s.announced[key]
	}
	for _, cause := range alert.ForPrices(m, nil) {
		if isNew(cause.Key) && cause.Alert != nil {
			s.screen.announce("MARGIN CALL: %s", cause.Alert.Text)
		}
	}
	for _, u := range limits {
		if u.Excess().IsPositive() && isNew(string(u.Member)+" "+view.LimitName(u)) {
			s.screen.announce("BREACH: %s, over by %s", describeUsage(u), view.Grouped(u.Excess().StringFixed(0)))
		}
	}
	s.announced = current
}
