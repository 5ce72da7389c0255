package gateway

import (
	"time"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// sessionConfig joins the FIX sessions to the sequencer and the monitor. Those two do not exist yet, so the callbacks
// are closures that look them up when they are called.
func (t *term) sessionConfig() fix.Config {
	config := fix.Config{
		CompID:     t.config.CompID,
		TLS:        t.config.serverTLS(t.config.VenueCAs),
		Journal:    t.journal.Sessions(),
		Log:        t.log,
		Version:    t.fixVersion,
		Decide:     func(r riskcore.Report) riskcore.Decision { return t.Sequencer.Decide(r) },
		OnSession:  func(venue market.VenueID, loggedOn bool) { t.Monitor.OnSession(venue, loggedOn) },
		OnDelivery: func(waited time.Duration) { t.Monitor.OnDelivery(waited) },
		OnRefusal:  func(r fix.Refusal) { t.Monitor.OnRefusal(r) },
	}
	if !t.config.NoAuth {
		config.Authenticate = t.access.venue
	}
	return config
}

// fixVersion returns the version that a venue must log on with. It reads the monitor's copy of the market, so that a
// Logon does not wait for the core.
func (t *term) fixVersion(id market.VenueID) fix.Version {
	for _, v := range t.Monitor.Market().Venues {
		if v.ID == id && v.FIXVersion == market.FIX50SP2 {
			return fix.FIX50SP2
		}
	}
	return fix.FIX44
}
