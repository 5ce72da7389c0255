package riskcore

import "github.com/riskgate/riskgate/internal/shock"

// Shock moves the last prices and the volatilities of a group, or of all the other groups, by a percentage.
type Shock = shock.Shock

// TryShocks returns what some shocks would do to every limit, and changes nothing.
func (s SharedView) TryShocks(shocks []Shock) ([]LimitImpact, error) {
	var from instant
	var before []Gauge
	s.Read(func(v View) {
		from = v.openInstant()
		before = v.Gauges()
	})
	defer s.withLock(from.copy.Close)

	m, err := shock.Apply(from.market, shocks)
	if err != nil {
		return nil, err
	}
	shocked, err := from.revalue(m)
	if err != nil {
		return nil, err
	}
	impacts := make([]LimitImpact, len(before))
	for i, after := range shocked.gauges() {
		impacts[i] = LimitImpact{after.Usage(), before[i].Usage().Used}
	}
	return impacts, nil
}
