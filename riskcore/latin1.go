package riskcore

import "github.com/riskgate/riskgate/internal/support/latin1"

// A report's text is UTF-8, but a journal in data format 1 stored text as the venue wrote it, which may be Latin-1.
// The functions here let a new report find such a record, by switching the report to the stored encoding.

func (r *Report) isASCII() bool {
	return latin1.IsASCII(r.ID) && latin1.IsASCII(r.Ref) && latin1.IsASCII(r.Symbol) &&
		latin1.IsASCII(r.Buyer.Account) && latin1.IsASCII(r.Seller.Account)
}

// findInEitherEncoding returns the record that first used a report's id, in UTF-8 or in Latin-1, or nil.
func (p preparer) findInEitherEncoding(r *Report) *Record {
	key := r.key()
	found := p.findEntry(key)
	key.id = latin1.Encode(r.ID)
	if found == nil && key.id != r.ID {
		found = p.findEntry(key)
	}
	if found == nil {
		return nil
	}
	return new(found.record())
}

// respellRef switches a report's Ref to Latin-1, if only that finds a standing trade.
func (p preparer) respellRef(r *Report) {
	encoded := latin1.Encode(r.Ref)
	if encoded != r.Ref && p.findStanding(r.Venue, r.Ref) == nil && p.findStanding(r.Venue, encoded) != nil {
		r.Ref = encoded
	}
}

// respellAs switches each of a report's ids to the encoding that the same id has in a stored report.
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
