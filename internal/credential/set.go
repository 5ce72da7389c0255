package credential

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
)

// maxRevoked bounds the ids that are remembered as revoked.
const maxRevoked = 50_000

// Set is the content of a File. An id is never used twice and a revocation is never undone, so merging sets gives the
// same result in any order. That is how the nodes of a cluster come to have the same credentials.
type Set struct {
	Credentials []Credential `json:"credentials"`
	Revoked     []ID         `json:"revoked,omitzero"`
}

// Digest returns a hash of the ids, by which two nodes can tell whether their sets differ.
func (s Set) Digest() []byte {
	var ids []ID
	for _, c := range s.Credentials {
		ids = append(ids, c.ID)
	}
	sum := sha256.Sum256(fmt.Append(nil, slices.Sorted(slices.Values(ids)), slices.Sorted(slices.Values(s.Revoked))))
	return sum[:]
}

// add adds a credential if there is room. In a set that is full, it first revokes the expired ones.
func (s *Set) add(c Credential) error {
	if len(s.Credentials) >= maxCredentials {
		s.revoke(Credential.Expired)
	}
	if len(s.Credentials) >= maxCredentials {
		return fmt.Errorf("there are already %d credentials; revoke some", maxCredentials)
	}
	if len(s.Revoked) >= maxRevoked {
		return fmt.Errorf(
			"%d credentials have been revoked, which is all that can be remembered; start the file afresh", maxRevoked)
	}
	s.Credentials = append(s.Credentials, c)
	return nil
}

// revoke removes the credentials that match, and returns them.
func (s *Set) revoke(match func(Credential) bool) (revoked []Credential) {
	s.Credentials = slices.DeleteFunc(s.Credentials, func(c Credential) bool {
		if !match(c) {
			return false
		}
		revoked = append(revoked, c)
		s.Revoked = append(s.Revoked, c.ID)
		return true
	})
	return revoked
}

// HasRevocationsOf reports whether every id that is revoked in the other set is revoked in this one too.
func (s Set) HasRevocationsOf(other Set) bool {
	return len(s.union(other).Revoked) == len(s.union(Set{}).Revoked) // A union has no duplicates.
}

// union returns the revocations of both sets, and the credentials that neither has revoked, oldest first.
func (s Set) union(other Set) Set {
	revoked := slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.Revoked, other.Revoked))))
	all := slices.DeleteFunc(slices.Concat(s.Credentials, other.Credentials), func(c Credential) bool {
		_, isRevoked := slices.BinarySearch(revoked, c.ID)
		return isRevoked
	})
	slices.SortFunc(all, func(a, b Credential) int {
		return cmp.Or(a.Created.Compare(b.Created), cmp.Compare(a.ID, b.ID))
	})
	return Set{slices.CompactFunc(all, func(a, b Credential) bool { return a.ID == b.ID }), revoked}
}

// Merge adds the credentials and the revocations of another node. It writes the file only if some are new.
func (f *File) Merge(other Set) error {
	own, err := f.Set()
	if err != nil || slices.Equal(own.union(other).Digest(), own.Digest()) {
		return err
	}
	return f.update(func(s *Set) error {
		*s = s.union(other)
		return nil
	})
}
