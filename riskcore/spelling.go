package riskcore

import "github.com/riskgate/riskgate/internal/support/latin1"

// A report's text is in UTF-8. But a journal in data format 1 has it as the venue wrote it, which may be in Latin-1.
// This file lets a report find such a record, by taking on its spelling.

func (r *Report) isASCII() bool {
	return latin1.IsASCII(r.ID) && latin1.IsASCII(r.Ref) && latin1.IsASCII(r.Symbol) &&
		latin1.IsASCII(r.Buyer.Account) && latin1.IsASCII(r.Seller.Account)
}

// firstWithID returns the record that first used a report's id, in either spelling.
func (c conformer) firstWithID(r *Report, closed *Record) (first Record, used bool) {
	if closed != nil {
		return *closed, true
	}
	key := r.key()
	found := c.answerTo(key)
	key.id = latin1.Encode(r.ID)
	if found == nil && key.id != r.ID {
		found = c.answerTo(key)
	}
	if found == nil {
		return Record{}, false
	}
	return found.record(), true
}

// respellRef makes a report refer to a standing trade whose id is stored in Latin-1.
func (c conformer) respellRef(r *Report) {
	ref := r.Ref
	if latin1.IsASCII(ref) || c.original(r) != nil {
		return
	}
	r.Ref = latin1.Encode(ref)
	if c.original(r) == nil {
		r.Ref = ref
	}
}

// respellAs gives each of a report's ids the spelling that it has in a stored report.
func (r *Report) respellAs(stored *Report) {
	respell(&r.ID, stored.ID)
	respell(&r.Ref, stored.Ref)
	respell(&r.Symbol, stored.Symbol)
	respell(&r.Buyer.Account, stored.Buyer.Account)
	respell(&r.Seller.Account, stored.Seller.Account)
}

func respell[T ~string](text *T, stored T) {
	if latin1.Decode(stored) == *text {
		*text = stored
	}
}
