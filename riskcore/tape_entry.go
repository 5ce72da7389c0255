package riskcore

// tapeEntry is a decided report on the tape, with its links to related reports. A day may have millions, so the record
// is kept packed. Only standing and transfer ever change, and only while the trade stands.
type tapeEntry struct {
	packed Packed
	// undid is the trade that an accepted annulment or correction undid.
	undid *tapeEntry
	// standing is true for an accepted trade until it is annulled or corrected.
	standing bool
	// transfer links a trade to its latest accepted transfer, and each transfer to the one before it.
	transfer *tapeEntry
}

func (e *tapeEntry) record() Record { return e.packed.record() }

// findEntry returns the entry of the first report that used an id, or nil.
func (s *state) findEntry(key reportKey) *tapeEntry {
	for serial := range s.index.Find(key.hash()) {
		entry := s.tape.entry(serial)
		if rec := entry.record(); rec.Report.key() == key {
			return entry
		}
	}
	return nil
}

// findStanding returns the trade that a venue reported today under an id, or nil if no such trade stands.
func (s *state) findStanding(venue VenueID, id ReportID) *tapeEntry {
	entry := s.findEntry(reportKey{venue: venue, date: s.market.Settings.BusinessDate, id: id})
	if entry == nil || !entry.standing {
		return nil
	}
	return entry
}

// originalOf returns the standing trade that a report annuls, corrects or transfers, or nil if there is none.
func (s *state) originalOf(r *Report) *tapeEntry {
	if !r.refersToTrade() {
		return nil
	}
	return s.findStanding(r.Venue, r.Ref)
}

// appendToTape adds a record to the tape and to its index. If the record is an acceptance, original is the trade that
// it refers to, if any. The caller books the positions.
func (s *state) appendToTape(rec *Record, packed Packed, original *tapeEntry) {
	entry := s.tape.add()
	entry.packed = packed
	if rec.Decision.Reason != DuplicateID { // The first report keeps the id.
		s.index.Add(rec.Report.key().hash(), s.tape.Len())
	}
	s.registered = max(s.registered, rec.Decision.Registration)
	if !rec.Decision.Accepted() {
		return
	}
	s.tape.accepted++
	action := rec.Report.Action
	entry.standing = action == Register || action == Correct
	switch {
	case original == nil:
	case action.IsTransfer():
		entry.transfer = original.transfer
		original.transfer = entry
	default:
		entry.undid = original
		original.standing = false
	}
}
