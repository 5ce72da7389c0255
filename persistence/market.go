package persistence

import (
	"cmp"
	"encoding/json"
	"errors"

	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Seed makes m the first record of an empty journal. The market is stored as it was
// understood, not as its files, so a change in how files are read cannot alter it.
func (j *Journal) Seed(m *market.Market) error {
	j.mu.Lock()
	empty := j.open.number == 1 && len(j.open.records) == 0
	j.mu.Unlock()
	if !empty {
		return errors.New("the journal already has a market")
	}
	return cmp.Or(j.appendJSON(marketRecord, m), j.Sync())
}

// AppendPrices adds a price update, in its place among the decisions.
func (j *Journal) AppendPrices(update riskcore.PriceUpdate) {
	if err := j.appendJSON(pricesRecord, update); err != nil {
		j.stopped.set(err) // the core has prices that a restart would not
	}
}

func (j *Journal) appendJSON(kind recordKind, value any) error {
	text, err := json.Marshal(value)
	if err == nil {
		j.add(func(e *entry) { e.records = appendRecord(e.records, kind, text) })
	}
	return err
}
