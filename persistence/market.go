package persistence

import (
	"encoding/json"
	"errors"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// RecoverOrSeed rebuilds the core as Recover does. If the journal is empty, it instead stores the market that seed
// returns, and makes a new core of it.
func (j *Journal) RecoverOrSeed(seed func() (*market.Market, error)) (*riskcore.Core, error) {
	started := time.Now()
	core, err := j.Recover()
	switch {
	case err != nil:
		return nil, err
	case core != nil:
		j.log.Info().Dur("took_ms", time.Since(started)).Msg("restored from the journal; no market folder is read")
		return core, nil
	case seed == nil || j.Following():
		return nil, errors.New("the data folder is empty, and there is no market to seed it with")
	}
	m, err := seed()
	if err != nil {
		return nil, err
	}
	// The core comes first, so that a market which it refuses is never stored.
	if core, err = riskcore.New(m); err != nil {
		return nil, err
	}
	j.log.Info().Int("accounts", len(m.Accounts)).Int("contracts", len(m.Contracts)).Msg("seeding a new journal")
	return core, j.Seed(m)
}

// Seed makes m the first record of an empty journal. The market is stored as parsed values
// and not as its files, so a change in how files are read cannot alter it.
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
		j.sinceSnapshot += len(text) / bytesPerRecord
	})
	return j.Sync()
}

// bytesPerRecord converts the size of a market, an amendment or an opening to a count of records. That many bytes take
// a restart about as long as one decision does.
const bytesPerRecord = 200

// PrepareAmendment encodes an amendment, which may be large. The function that it returns is quick, and
// appends it in its place among the decisions, together with the metadata.
func (j *Journal) PrepareAmendment(a *riskcore.Amendment, metadata ...MetadataRecord) (appendIt func(), err error) {
	text, err := json.Marshal(a)
	return func() {
		j.add(func(e *entry) {
			e.records = appendRecord(e.records, amendmentRecord, text)
			e.addMetadata(metadata)
			j.sinceSnapshot += len(text) / bytesPerRecord
		})
	}, err
}
