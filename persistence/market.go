package persistence

import (
	"encoding/json"
	"errors"

	"github.com/riskgate/riskgate/market"
)

// Seed makes m the first record of an empty journal. The market is stored as it was
// understood, not as its files, so a change in how files are read cannot alter it.
func (j *Journal) Seed(m *market.Market) error {
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	j.add(func(e *entry) {
		if e.number != 1 || len(e.records) > 0 {
			err = errors.New("the journal already has a market")
			return
		}
		e.addRecord(marketRecord, func(body *encoder) { *body = text })
	})
	return errors.Join(err, j.Sync())
}

// Market returns the market that the journal was seeded with, or nil if the journal is empty.
func (j *Journal) Market() (m *market.Market, err error) {
	err = j.scan(func(kind recordKind, body *decoder) error {
		if kind != marketRecord {
			return errors.New("it does not begin with a market")
		}
		m = new(market.Market)
		if err := json.Unmarshal(body.rest, m); err != nil {
			return err
		}
		return errStopped
	})
	if err != nil && !errors.Is(err, errStopped) {
		return nil, err
	}
	return m, nil
}
