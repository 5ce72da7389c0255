package persistence

import "github.com/riskgate/riskgate/riskcore"

// AppendDecision adds a decision, together with any metadata. Decisions must be appended in the order in which they
// were taken. AppendDecision never waits for the disk, so between decisions, with the core unlocked, the caller must
// call AwaitRoom or Sync.
func (j *Journal) AppendDecision(rec *riskcore.Record, metadata ...MetadataRecord) {
	j.add(func(e *entry) {
		e.addRecord(decisionRecord, rec.AppendPacked)
		e.addMetadata(metadata)
	})
}

func decodeDecision(packed []byte) (rec riskcore.Record, err error) {
	err = riskcore.Packed(packed).Unpack(&rec)
	return rec, err
}
