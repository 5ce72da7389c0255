package credential

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
)

// maxRevoked bounds the ids that are remembered as revoked.
const maxRevoked = 50_000

// Set is all that a file holds. Ids are never used twice, and a revocation is for good, so two sets
// have one union whatever the order in which they meet. That is how a cluster's nodes come to have the same.
type Set struct {
	Credentials []Credential `json:"credentials"`
	Revoked     []ID         `json:"revoked,omitzero"`
}

// Digest is the same for two sets that have the same ids.
func (s Set) Digest() []byte {
	var ids []ID
	for _, c := range s.Credentials {
		ids = append(ids, c.ID)
	}
	sum := sha256.Sum256(fmt.Append(nil, slices.Sorted(slices.Values(ids)), slices.Sorted(slices.Values(s.Revoked))))
	return sum[:]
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

// HasRevocationsOf reports whether all that another set has revoked is revoked in this one.
func (s Set) HasRevocationsOf(other Set) bool {
	revoked := slices.Sorted(slices.Values(s.Revoked))
	return !slices.ContainsFunc(other.Revoked, func(id ID) bool {
		_, found := slices.BinarySearch(revoked, id)
		return !found
	})
}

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

// Merge takes in what another folder has created and revoked.
func (f *File) Merge(other Set) error {
	if own, err := f.Set(); err != nil || slices.Equal(own.union(other).Digest(), own.Digest()) {
		return err
	}
	return f.update(func(own Set) (Set, error) { return own.union(other), nil })
}
