package demo

import (
	"fmt"
	"strings"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

// news tells what prices and closes do, which no report on the tape shows.
type news struct {
	screen *screen
	told   map[string]bool // the calls and breaches that stood at the last look
}

func (n *news) opened(m *market.Market) {
	n.screen.say("DAY: %s has closed, and %s is open", m.LastClosed, m.Settings.BusinessDate)
}

// shocked tells how far the shock has come, if this step of the feed was one of its own.
func (n *news) shocked(step int) {
	if step <= shockWait || step > shockWait+shockSteps {
		return
	}
	var moves []string
	for _, symbol := range [...]market.Symbol{"TRM", "COLCAP", "ECOPETROL", "PFBCOLOM"} {
		moves = append(moves, fmt.Sprintf("%s %+.1f%%", symbol, 100*(shock(step)[symbol]-1)))
	}
	n.screen.say("SHOCK %d of %d: %s", step-shockWait, shockSteps, strings.Join(moves, ", "))
}

// look tells of each margin call and each breach once, for as long as it stands.
func (n *news) look(m *market.Market, limits []riskcore.Usage) {
	standing := map[string]bool{}
	isNew := func(key string) bool {
		standing[key] = true
		return !n.told[key]
	}
	for _, cause := range alert.ForPrices(m, nil) {
		if isNew(cause.Key) && cause.Alert != nil {
			n.screen.say("MARGIN CALL: %s", cause.Alert.Text)
		}
	}
	for _, u := range limits {
		if u.Excess().IsPositive() && isNew(string(u.Member)+" "+view.LimitName(u)) {
			n.screen.say("BREACH: %s is at %.0f%% of its %s, over by %s", u.Member, 100*share(u), view.LimitName(u),
				view.Grouped(u.Excess().StringFixed(0)))
		}
	}
	n.told = standing
}
