package riskcore

import (
	"slices"
	"strings"
)

// answer is a report that has been decided. A day may have millions, so each is kept packed.
type answer struct {
	packed Packed
	undid  *answer // the trade that an accepted annulment or correction undid
	// standing is true for an accepted trade until it is annulled or corrected.
	standing bool
	// moved is the latest accepted move of a trade; of a move, it is the one before. Only these two
	// fields change, and only while the trade stands.
	moved *answer
}

func (a *answer) record() (rec Record) {
	_ = a.packed.Unpack(&rec) // it was checked on its way in
	return rec
}

// answerTo returns the answer of the first report to use an id, or nil.
func (s *state) answerTo(key reportKey) *answer {
	has := func(a *answer) bool {
		rec := a.record()
		return rec.Report.key() == key
	}
	if s.index == nil {
		if at := slices.IndexFunc(s.fewAnswers, has); at >= 0 {
			return s.fewAnswers[at]
		}
		return nil
	}
	for n := range s.index.Find(key.hash()) {
		if a := s.tape.answer(n); has(a) {
			return a
		}
	}
	return nil
}

// packer keeps packed records end to end in blocks, which double in size up to maxBlockBytes.
type packer struct {
	block   *strings.Builder
	scratch []byte
}

const maxBlockBytes = 256 << 10

func (p *packer) pack(rec *Record) Packed {
	p.scratch = rec.AppendPacked(p.scratch[:0])
	if p.block == nil {
		p.block = new(strings.Builder)
	}
	if size := p.block.Cap(); size-p.block.Len() < len(p.scratch) {
		p.block.Reset()
		p.block.Grow(max(len(p.scratch), min(2*size, maxBlockBytes)))
	}
	start := p.block.Len()
	p.block.Write(p.scratch)
	return Packed(p.block.String()[start:])
}

// original returns the standing trade that r refers to, or nil.
func (s *state) original(r *Report) *answer {
	if a := s.answerTo(reportKey{r.Venue, s.market.Settings.BusinessDate, r.Ref, false}); a != nil && a.standing {
		return a
	}
	return nil
}

// refers reports whether a record took effect on an earlier trade.
func (rec *Record) refers() bool {
	r := &rec.Report
	return rec.Decision.Accepted() && (r.Action.undoes() || r.Action.IsMove() && r.Ref != "")
}

// referent returns that trade, if there is one and it stands.
func (s *state) referent(rec *Record) *answer {
	if !rec.refers() {
		return nil
	}
	return s.original(&rec.Report)
}

// remember files a decision whose entries have been booked.
func (s *state) remember(rec *Record) { s.rememberPacked(rec, s.packer.pack(rec)) }

func (s *state) rememberPacked(rec *Record, packed Packed) {
	a, action := s.tape.add(), rec.Report.Action
	*a = answer{packed: packed, standing: rec.Decision.Accepted() && (action == Register || action == Correct)}
	if original := s.referent(rec); original != nil && action.undoes() {
		a.undid, original.standing = original, false
	} else if original != nil {
		a.moved, original.moved = original.moved, a
	}
	if rec.Decision.Accepted() {
		s.tape.accepted++
	}
	s.registered = max(s.registered, rec.Decision.Registration)
	if rec.Decision.Reason != DuplicateID { // the first report keeps the id
		s.index.Add(rec.Report.key().hash(), s.tape.Len())
	}
}

// recall answers a report whose id has been used before.
func (s *state) recall(r *Report) (outcome Outcome, known bool) {
	first := s.answerTo(r.key())
	if first == nil {
		return Outcome{}, false
	} else if rec := first.record(); rec.Report.sameTerms(r) {
		return Outcome{Decision: rec.Decision, Repeat: true}, true
	}
	return Outcome{Decision: usedID}, true
}
