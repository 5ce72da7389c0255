package market

import "slices"

// Measure is what sorts contracts, or groups, into the buckets of a family (art. 2.5.1.4).
type Measure string

// The measures.
const (
	ByRank     Measure = "rank"     // of the expiry among the family's, from 1
	ByTenor    Measure = "tenor"    // the months that remain
	ByDuration Measure = "duration" // the bond's modified duration, in years
)

var measures = newChoices("measure", ByRank, ByTenor, ByDuration)

// GroupsInForce returns the groups, with the parameters of its bucket in each that has one.
func (m *Market) GroupsInForce() []Group {
	groups := slices.Clone(m.Groups)
	for i, g := range groups {
		if g.Bucket == "" {
			continue
		}
		if at := slices.IndexFunc(m.Groups, func(b Group) bool { return b.ID == g.Bucket }); at >= 0 {
			in := m.Groups[at]
			in.ID, in.Underlying, in.Reference, in.Equity, in.TRM, in.Bucket = g.ID, g.Underlying, g.Reference,
				g.Equity, g.TRM, g.Bucket
			groups[i] = in
		}
	}
	return groups
}

// OffsetsInForce returns the offsets between groups. One that names a bucket holds for that bucket and for each group
// in it.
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
				if o := stated; a != b && (stated.GroupA != stated.GroupB || i < j) {
					o.GroupA, o.GroupB = a, b
					offsets = append(offsets, o)
				}
			}
		}
	}
	return offsets
}
