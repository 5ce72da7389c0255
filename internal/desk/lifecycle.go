package desk

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"reflect"
	"strings"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/scope"
)

// Commands and transfers share a life cycle. A record is created once, and if it has to wait it is then reviewed.
// Either step may be retried, and a retry returns the record as it now stands.

// create handles a request. If its ID is new, commit is called with the desk locked, to make a record from the header
// and store it durably.
func (s *store[R]) create(
	who operator.Identity, id ID, reason string, request any, commit func(Header) (R, error),
) (none R, err error) {
	digest := digestOf(who.Name, request)
	// A large record takes long to read back, so a retry is first looked for without locking the desk.
	original, err := s.byID().Get(string(id))
	if original == nil && err == nil {
		s.desk.mu.Lock()
		defer s.desk.mu.Unlock()
		original, err = s.byID().Get(string(id))
	}
	switch {
	case err != nil:
		return none, err
	case original != nil && bytes.Equal((*original).header().Digest, digest): // a retry
		return *original, nil
	case original != nil:
		return none, refusal.Conflict.Errorf("the id %s was used for another %s", id, s.name)
	}

	h, err := s.newHeader(who, id, reason)
	if err != nil {
		return none, err
	}
	h.storageInfo = storageInfo{Number: s.desk.lastNumber + 1, Digest: digest}
	r, err := commit(h)
	if err != nil {
		return none, err
	}
	s.desk.lastNumber++
	if r.header().Status.isWaiting() {
		s.backlog.add(r.reviewingMember(), 1)
	}
	s.logAndNotify(r)
	return r, nil
}

// newHeader starts the record of a request, which must have a reason.
func (s *store[R]) newHeader(who operator.Identity, id ID, reason string) (Header, error) {
	if strings.TrimSpace(reason) == "" {
		return Header{}, refusal.Invalid.Errorf("a %s needs a reason", s.name)
	}
	return Header{ID: id, Reason: reason, Operator: who.Name, Received: s.desk.Clock().UTC()}, nil
}

// digestOf returns the hash that tells a retry from another request with the same ID. Digests are stored, so the JSON
// of a request's type must never change, not even in the order of its fields.
func digestOf(who operator.Name, request any) []byte {
	text, _ := json.Marshal([]any{who, request}) // It cannot fail for the types of the requests.
	sum := sha256.Sum256(text)
	return sum[:]
}

// review handles an operator's approval, acceptance or refusal of a record. If the record still waits, review sets
// its status to outcome and calls commit with the desk locked, to check the review and store the record durably.
func (s *store[R]) review(
	who operator.Identity, own *scope.Scope, id ID, outcome Status, commit func(R) error,
) (none R, err error) {
	// A large record takes long to read back, so it is read without locking the desk.
	r, err := s.find(id)
	switch {
	case err != nil:
		return none, err
	case !r.isReviewableBy(own):
		return none, s.notFound(id)
	case r.header().Status.isWaiting():
		s.desk.mu.Lock()
		defer s.desk.mu.Unlock()
		r, err = s.rereadIfChanged(r)
		if err != nil {
			return none, err
		}
	}
	h := r.header()
	switch {
	case h.Status == outcome && h.Reviewer == who.Name: // a retry
		return r, nil
	case !h.Status.isWaiting():
		return none, s.alreadyReviewed(h)
	}

	h.Status = outcome
	h.Reviewer = who.Name
	h.Reviewed = s.desk.Clock().UTC()
	if err := commit(r); err != nil {
		return none, err
	}
	if !h.Status.isWaiting() { // A give-up is back on offer if the core rejected its acceptance.
		s.backlog.add(r.reviewingMember(), -1)
	}
	s.logAndNotify(r)
	return r, nil
}

func (s *store[R]) alreadyReviewed(h *Header) error {
	return refusal.Conflict.Errorf("%s %s is already %s", s.reviewedName, h.ID, h.Status)
}

// rereadIfChanged returns the present state of a record that was waiting when it was read. A large record takes long to
// read, so it is read again only if its entry in the waiting list has changed or gone.
func (s *store[R]) rereadIfChanged(r R) (R, error) {
	entry, err := s.list(s.waitingList).Get(collection.Number(r.header().Number))
	if err != nil || entry != nil && reflect.DeepEqual(*entry, listEntry(r)) {
		return r, err
	}
	return s.find(r.header().ID)
}

// logAndNotify logs a record's new state, and calls OnChange.
func (s *store[R]) logAndNotify(r R) {
	h := r.header()
	r.logEvent(&s.desk.Log).Str("id", string(h.ID)).Str("operator", string(h.Operator)).
		Str("reviewer", string(h.Reviewer)).Str("reason", h.Reason).Msgf("%s %s", s.name, h.Status)
	s.desk.OnChange()
}
