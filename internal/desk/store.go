package desk

import (
	"cmp"
	"math"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
)

// List names a list of commands or of transfers.
type List string

// The lists. Their values are part of the journal's keys.
const (
	MainList    List = "all"     // every transfer, or every command that is not a price feed's
	FeedList    List = "feed"    // the price feeds' commands
	PendingList List = "pending" // the commands that wait for approval
	OfferedList List = "offered" // the give-ups that are on offer
)

// store holds the records of one type in the journal. Each is stored whole under its ID, and as a summary under its
// number in a list. While it waits for a review, its summary is in waitingList too.
type store[R record[R]] struct {
	desk         *Desk
	name         string // what messages and the journal's keys call a record
	reviewedName string // what messages call a record that can be reviewed
	waitingList  List
	backlog      backlog // counts the entries of waitingList
}

func (s *store[R]) byID() collection.Collection[R] { return collection.New[R](s.desk.Journal, s.name) }

func (s *store[R]) list(name List) collection.Collection[R] {
	return collection.New[R](s.desk.Journal, s.name+"s-"+string(name))
}

// listEntry returns a record as the lists store it.
func listEntry[R record[R]](r R) R {
	entry := r.summary()
	entry.header().storageInfo = storageInfo{}
	return entry
}

// find returns a whole record, or a refusal if there is none.
func (s *store[R]) find(id ID) (none R, err error) {
	found, err := s.byID().Get(string(id))
	if found == nil {
		return none, cmp.Or(err, s.notFound(id))
	}
	return *found, nil
}

func (s *store[R]) notFound(id ID) error {
	return refusal.NotFound.Errorf("there is no %s %.80q", s.reviewedName, id)
}

// metadata returns the metadata records that store a new record, or a new state of a waiting one. The caller holds
// the desk's lock.
func (s *store[R]) metadata(r R) []persistence.MetadataRecord {
	h := r.header()
	entry := listEntry(r)
	key := collection.Number(h.Number)
	metadata := []persistence.MetadataRecord{
		s.byID().Record(string(h.ID), r),
		s.list(cmp.Or(h.List, MainList)).Record(key, entry),
	}
	isNew := h.Number > s.desk.lastNumber
	if isNew {
		metadata = append(metadata, s.desk.storedNumber.Record("", h.Number))
	}
	if h.Status.isWaiting() {
		metadata = append(metadata, s.list(s.waitingList).Record(key, entry))
	} else if !isNew {
		metadata = append(metadata, s.list(s.waitingList).Tombstone(key))
	}
	return metadata
}

// save stores a record that changes nothing in the core, and returns once it is durable.
func (s *store[R]) save(r R) error { return s.desk.Sequencer.WriteMetadata(s.metadata(r)...) }

// recount rebuilds the backlog from the journal, and reports whether it has changed.
func (s *store[R]) recount() (changed bool, err error) {
	counts := map[market.MemberID]int{}
	err = s.list(s.waitingList).Each("", func(_ string, r R) bool {
		counts[r.reviewingMember()]++
		return true
	})
	return err == nil && s.backlog.replace(counts), err
}

// updateWaiting applies update to every waiting record, and returns the metadata that would store the results.
func (s *store[R]) updateWaiting(update func(R)) (metadata []persistence.MetadataRecord, err error) {
	entries, _, err := s.list(s.waitingList).Page("", math.MaxInt, nil)
	for _, entry := range entries {
		r, err := s.find(entry.header().ID)
		if err != nil {
			return nil, err
		}
		update(r)
		metadata = append(metadata, s.metadata(r)...)
	}
	return metadata, err
}
