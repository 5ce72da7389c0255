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

// Commands and transfers have one life cycle. A record is created once, and if it has to wait it is then reviewed.
// Either step may be retried, and a retry returns the record as it now stands.

// create handles a request. If its ID is new, commit is called with the desk locked, to make a record from the header
// and store it durably.
func (s *store[R]) create(
	who operator.Identity, id ID, reason string, request any, commit func(Header) (R, error),
) (none R, err error) {
	digest := digestOf(who.Name, request)
	// A large record takes long to read back, so a retry is first looked for without locking the desk.
	if original, isKnown, err := s.findOriginal(id, digest); isKnown || err != nil {
		return original, err
	}
	s.desk.mu.Lock()
	defer s.desk.mu.Unlock()
	if original, isKnown, err := s.findOriginal(id, digest); isKnown || err != nil {
		return original, err
	}

	h, err := s.newHeader(who, id, reason)
	if err != nil {
		return none, err
	}
	h.filing = filing{Number: s.desk.lastNumber + 1, Digest: digest}
	r, err := commit(h)
	if err != nil {
		return none, err
	}
	s.desk.lastNumber++
	if r.header().Status.isWaiting() {
		s.backlog.add(r.reviewingMember(), 1)
	}
	s.announce(r)
	return r, nil
}

func (s *store[R]) newHeader(who operator.Identity, id ID, reason string) (Header, error) {
	if strings.TrimSpace(reason) == "" {
		return Header{}, refusal.Invalid.Errorf("a %s needs a reason", s.name)
	}
	return Header{ID: id, Reason: reason, Operator: who.Name, Received: s.desk.Clock().UTC()}, nil
}

// digestOf returns the hash that tells a retry from another request with the same ID. Digests are stored, so the JSON
// of a request's type must never change, not even in the order of its fields.
func digestOf(who operator.Name, request any) []byte {
	text, _ := json.Marshal([]any{who, request}) // no request has a field that JSON cannot hold
	sum := sha256.Sum256(text)
	return sum[:]
}

// findOriginal returns the record that already has an ID, if any. It refuses a different request with that ID.
func (s *store[R]) findOriginal(id ID, digest []byte) (none R, isKnown bool, err error) {
	found, err := s.byID().Get(string(id))
	if found == nil {
		return none, false, err
	}
	if !bytes.Equal((*found).header().Digest, digest) {
		return none, true, refusal.Conflict.Errorf("the id %s was used for another %s", id, s.name)
	}
	return *found, true, nil
}

// review handles an operator's answer to a record. If the record still waits, it is given the status outcome, and
// commit is called with the desk locked, to check the answer and store the record durably.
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
		if r, err = s.refresh(r); err != nil {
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
	if !h.Status.isWaiting() {
		s.backlog.add(r.reviewingMember(), -1)
	}
	s.announce(r)
	return r, nil
}

func (s *store[R]) alreadyReviewed(h *Header) error {
	return refusal.Conflict.Errorf("%s %s is already %s", s.reviewedName, h.ID, h.Status)
}

// refresh returns the present state of a record that was waiting when it was read. A large record takes long to read,
// so it is read again only if its entry in the waiting list has changed or gone.
func (s *store[R]) refresh(r R) (R, error) {
	entry, err := s.list(s.waitingList).Get(collection.Number(r.header().Number))
	if err != nil || entry != nil && reflect.DeepEqual(*entry, listEntry(r)) {
		return r, err
	}
	return s.find(r.header().ID)
}

// isSender reports whether an operator is known to be the one who sent a request.
func (h *Header) isSender(who operator.Identity) bool {
	return !who.Unchecked &&
		strings.EqualFold(strings.TrimSpace(string(who.Name)), strings.TrimSpace(string(h.Operator)))
}

// announce logs a record's new state, and calls OnChange.
func (s *store[R]) announce(r R) {
	h := r.header()
	r.logEvent(&s.desk.Log).Str("id", string(h.ID)).Str("operator", string(h.Operator)).
		Str("reviewer", string(h.Reviewer)).Str("reason", h.Reason).Msgf("%s %s", s.name, h.Status)
	s.desk.OnChange()
}
