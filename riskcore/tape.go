package riskcore

// Serial is a decision's place on the tape, from 1.
type Serial uint64

// answer is a report that has been decided.
type answer struct {
	Record
	undid *answer // the trade that an accepted annulment or correction undid
	// standing is true for an accepted trade until it is annulled or corrected.
	standing bool
	// moved is the latest accepted move of a trade; of a move, it is the one before. Only these two
	// fields change, and only while the trade stands.
	moved *answer
}

// The tape grows by a chunk, so that no decision waits for the others to be moved.
const tapeChunk = 256

// Tape is the day's decisions up to one instant, in order, without the repeats. It may be read from
// any goroutine while the core goes on deciding.
type Tape struct {
	chunks []*[tapeChunk]answer
	length Serial
}

// Tape returns the decisions so far.
func (c *Core) Tape() Tape { return c.tape }

// Len returns the last decision's serial.
func (t Tape) Len() Serial { return t.length }

// At returns the decision with a serial from 1 to Len. It must not be changed.
func (t Tape) At(n Serial) *Record { return &t.answer(n).Record }

// Undone returns the trade that a decision annulled or corrected, or nil.
func (t Tape) Undone(n Serial) *Record {
	if undid := t.answer(n).undid; undid != nil {
		return &undid.Record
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
