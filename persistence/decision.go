package persistence

import "github.com/riskgate/riskgate/riskcore"

// AppendDecision adds a decision, together with any notes. The caller must append decisions in the order in which they
// were taken. It never waits for the disk. The caller calls AwaitRoom or Sync between decisions, while it does not hold
// the core.
func (j *Journal) AppendDecision(rec *riskcore.Record, notes ...MetadataRecord) {
	j.add(func(e *entry) {
		e.addRecord(decisionRecord, rec.AppendPacked)
		e.addNotes(notes)
	})
}

func decodeDecision(d *decoder) (rec riskcore.Record, err error) {
	err = riskcore.Packed(d.Rest).Unpack(&rec)
	return rec, err
}
