package market

import "slices"

// Measure is the quantity by which contracts, or groups, are sorted into buckets. A bucket is a group that holds one
// range of the measure, such as bonds with a duration of 3 to 5 years, and a family is a series of buckets (art.
// 2.5.1.4).
type Measure string

// The measures.
const (
	ByRank     Measure = "rank"     // the rank of the expiry among those of the family, from 1
	ByTenor    Measure = "tenor"    // the months that remain
	ByDuration Measure = "duration" // the bond's modified duration, in years
)

var measures = newChoices("measure", ByRank, ByTenor, ByDuration)

// GroupsInForce returns the groups as the margin uses them: a group that names a bucket has that bucket's parameters.
func (m *Market) GroupsInForce() []Group {
	groups := slices.Clone(m.Groups)
	for i, g := range groups {
		if g.Bucket == "" {
			continue
		}
		if at := slices.IndexFunc(m.Groups, func(b Group) bool { return b.ID == g.Bucket }); at >= 0 {
			merged := m.Groups[at]
			merged.ID = g.ID
			merged.Underlying = g.Underlying
			merged.Reference = g.Reference
			merged.Equity = g.Equity
			merged.TRM = g.TRM
			merged.Bucket = g.Bucket
			groups[i] = merged
		}
	}
	return groups
}

// OffsetsInForce returns the offsets as the margin uses them: an offset that names a bucket is repeated for each group
// that names that bucket.
func (m *Market) OffsetsInForce() (offsets []Offset) {
	within := map[GroupID][]GroupID{}
	for _, g := range m.Groups {
		within[g.ID] = append(within[g.ID], g.ID)
		if g.Bucket != "" {
			within[g.Bucket] = append(within[g.Bucket], g.ID)
		}
	}
	for _, stated := range m.Offsets {
		for i, a := range within[stated.GroupA] {
			for j, b := range within[stated.GroupB] {
				// An offset of a bucket with itself yields each pair of its groups once.
				if a != b && (stated.GroupA != stated.GroupB || i < j) {
					o := stated
					o.GroupA, o.GroupB = a, b
					offsets = append(offsets, o)
				}
			}
		}
	}
	return offsets
}
