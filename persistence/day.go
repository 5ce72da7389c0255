package persistence

import (
	"bytes"

	"github.com/riskgate/riskgate/riskcore"
)

// closedPrefix and a date are a key of the metadata. Its value is the key of the entry that closed that day and opened
// the next.
const closedPrefix = "closed-in/"

// PrepareOpening encodes a core whose day has just opened. It returns a quick function that appends that opening,
// together with the metadata. Recovery loads the opening as it is, and never runs the close again.
func (j *Journal) PrepareOpening(next riskcore.View, metadata ...MetadataRecord) (appendIt func(), err error) {
	var opening bytes.Buffer
	state := next.OpenSnapshot()
	defer state.Accounts.Close()
	_, err = writeSnapshot(&opening, hash{}, state)
	return func() {
		j.add(func(e *entry) {
			e.records = appendRecord(e.records, openingRecord, opening.Bytes())
			closed := MetadataRecord{closedPrefix + state.Market.LastClosed.String(), e.number.key()}
			e.addMetadata(append(metadata, closed))
			// Loading the last snapshot is now wasted work for a restart, so it counts towards the next snapshot too.
			j.sinceSnapshot += j.snapshotWeight + opening.Len()/bytesPerRecord
			j.snapshotWeight = 0
		})
	}, err
}

// afterAllCloses sorts after every date, so closingBefore(afterAllCloses) is the latest close.
const afterAllCloses = "\xff"

// closingBefore returns the entry that closed the last day before a date, or 0 if there is none.
func (s *store) closingBefore(date string) (closing entryNumber, err error) {
	err = s.eachMetadata(closedPrefix, closedPrefix+date, func(closed MetadataRecord) bool {
		closing = numberOf(closed.Value)
		return false
	})
	return closing, err
}
