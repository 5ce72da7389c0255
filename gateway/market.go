package gateway

import (
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Market returns the market in force, as it stands on disk and without positions. It must not be
// changed, and the gateway never changes it: new prices, or a close, put another in its place.
func (g *Gateway) Market() (m *market.Market, err error) {
	err = g.sequencer.Use(func(core *riskcore.Core) { m = core.Market() })
	return m, err
}
