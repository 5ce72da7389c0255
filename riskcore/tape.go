package riskcore

// Serial is a decision's place on the tape, from 1.
type Serial uint64

// tapeChunk is how many entries the tape grows by. It grows in chunks so that no decision waits for a reallocation.
const tapeChunk = 1024

// Tape is the day's decisions up to one moment, in order, without the repeats. It may be read from
// any goroutine while the core goes on deciding.
type Tape struct {
	chunks   []*[tapeChunk]tapeEntry
	length   Serial
	accepted int
}

// Tape returns the decisions so far.
func (v View) Tape() Tape { return v.tape }

// Len returns the last decision's serial.
func (t Tape) Len() Serial { return t.length }

// Accepted returns how many of the decisions are acceptances.
func (t Tape) Accepted() int { return t.accepted }

// At returns the decision with a serial from 1 to Len.
func (t Tape) At(n Serial) Record { return t.entry(n).record() }

// PackedAt is like At, but returns the record as it is stored.
func (t Tape) PackedAt(n Serial) Packed { return t.entry(n).packed }

// Undone returns the trade that a decision annulled or corrected, or nil.
func (t Tape) Undone(n Serial) *Record {
	if undid := t.entry(n).undid; undid != nil {
		return new(undid.record())
	}
	return nil
}

func (t Tape) entry(n Serial) *tapeEntry { return &t.chunks[(n-1)/tapeChunk][(n-1)%tapeChunk] }

// add appends an empty entry, and returns it.
func (t *Tape) add() *tapeEntry {
	if t.length%tapeChunk == 0 {
		t.chunks = append(t.chunks, new([tapeChunk]tapeEntry))
	}
	t.length++
	return t.entry(t.length)
}
