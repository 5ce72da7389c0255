package riskcore

// Serial is a decision's place on the tape, from 1.
type Serial uint64

// The tape grows by a chunk, so that no decision waits for the others to be moved.
const tapeChunk = 1024

// Tape is the day's decisions up to one instant, in order, without the repeats. It may be read from
// any goroutine while the core goes on deciding.
type Tape struct {
	chunks   []*[tapeChunk]answer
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
func (t Tape) At(n Serial) Record { return t.answer(n).record() }

// PackedAt is At as it is stored.
func (t Tape) PackedAt(n Serial) Packed { return t.answer(n).packed }

// Undone returns the trade that a decision annulled or corrected, or nil.
func (t Tape) Undone(n Serial) *Record {
	if undid := t.answer(n).undid; undid != nil {
		return new(undid.record())
	}
	return nil
}

func (t Tape) answer(n Serial) *answer { return &t.chunks[(n-1)/tapeChunk][(n-1)%tapeChunk] }

func (t *Tape) add() *answer {
	if t.length%tapeChunk == 0 {
		t.chunks = append(t.chunks, new([tapeChunk]answer))
	}
	t.length++
	return t.answer(t.length)
}
