package persistence

import (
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
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	j.add(func(e *entry) {
		e.records = appendRecord(e.records, marketRecord, text)
		j.sinceSnapshot += len(text) / amendmentBytesPerRecord
	})
	return j.Sync()
}

// amendmentBytesPerRecord is how much of a market or an amendment costs a restart about as much as a decision does.
const amendmentBytesPerRecord = 200

// PrepareAmendment encodes an amendment, which may be large. The function that it returns is quick, and
// appends it in its place among the decisions, together with some notes.
func (j *Journal) PrepareAmendment(a *riskcore.Amendment, notes ...Note) (appendIt func(), err error) {
	text, err := json.Marshal(a)
	return func() {
		j.add(func(e *entry) {
			e.records = appendRecord(e.records, amendmentRecord, text)
			e.addNotes(notes)
			j.sinceSnapshot += len(text) / amendmentBytesPerRecord
		})
	}, err
}
