package riskcore

import "github.com/riskgate/riskgate/internal/shock"

// Shock changes the last prices and the volatilities of a group, or of all the other groups, by a percentage.
type Shock = shock.Shock

// TryShocks returns what the shocks would do to every limit. It changes nothing.
func (s SharedView) TryShocks(shocks []Shock) (impacts []LimitImpact, err error) {
	var start checkpoint
	var before []Gauge
	s.Read(func(v View) {
		start = v.openCheckpoint()
		before = v.Gauges()
	})
	defer s.withLock(start.positions.Close)

	m, err := shock.Apply(start.market, shocks)
	if err != nil {
		return nil, err
	}
	shocked, err := start.revalue(m)
	if err != nil {
		return nil, err
	}
	shockedView := View{&state{ledger: shocked.ledger}}
	for i, after := range shockedView.Limits() {
		impacts = append(impacts, LimitImpact{after, before[i].Usage().Used})
	}
	return impacts, nil
}
