package capture

import (
	"fmt"
	"strings"

	"github.com/quickfixgo/quickfix"

	"github.com/riskgate/riskgate/internal/claim"
)

// This file has the words in which table.go is written, and the index that is made of it.

// class is what becomes of a field.
type class uint8

const (
	changesNoTerm class = iota // It is passed over.
	isRead                     // The decoder has a case for its tag.
	isAssumed                  // Some values say what the gateway assumes anyway, and any other is refused.
	isChecked                  // It makes a claim, which the core checks against the contract.
	isCount                    // It gives the number of entries in a repeating group.
)

// scope says which reports a field bears on. In any other, neither its value nor its form is looked at.
type scope uint8

const (
	everyReport scope = iota
	anyTrade          // a new trade or a correction; of an annulment only the reference is matched
	newTrade          // neither an annulment nor a correction
	outright          // a trade with no legs; in a spread the field is part of the label
	spread            // a trade with legs
	scopes
)

// field is one row of the table.
type field struct {
	tag   quickfix.Tag
	label string // such as "Currency(15)"; a field that changes no term has none
	class class
	scope scope
	// needsValue makes a blank an error. In any other field a blank says nothing, as if the field were not there.
	needsValue bool

	allowed []string    // of a field that is assumed
	refusal string      // of a field that is assumed or checked
	topic   claim.Topic // of a field that is checked
	reading reading     // of a field that is checked

	parent *group // the group that the field is in, if any
	counts *group // the group whose entries it counts, if any
	begins bool   // whether it is the first field of each entry in its parent
}

// rows is a part of the table.
type rows []*field

func label(t quickfix.Tag, name string) string { return fmt.Sprintf("%s(%d)", name, t) }

// noTerm lists fields that change no term of a trade.
func noTerm(tags ...quickfix.Tag) (all rows) {
	for _, t := range tags {
		all = append(all, &field{tag: t})
	}
	return all
}

// read is a field that the decoder reads.
func read(t quickfix.Tag, name string) rows {
	return rows{{tag: t, label: label(t, name), class: isRead, needsValue: true}}
}

// readIfGiven is a field that the decoder reads unless it is blank.
func readIfGiven(t quickfix.Tag, name string) rows {
	return rows{{tag: t, label: label(t, name), class: isRead}}
}

// assumed is a field that may only have some values, which are separated by spaces. why is the cause for any other.
func assumed(t quickfix.Tag, name, values, why string) rows {
	f := &field{tag: t, label: label(t, name), class: isAssumed, scope: anyTrade, allowed: strings.Fields(values)}
	switch len(f.allowed) {
	case 0:
		f.refusal = fmt.Sprintf("%s must be left out: %s", f.label, why)
	case 1:
		f.refusal = fmt.Sprintf("%s must be %s: %s", f.label, values, why)
	default:
		f.refusal = fmt.Sprintf("%s must be one of %s: %s", f.label, strings.Join(f.allowed, ", "), why)
	}
	return rows{f}
}

// checked is a field whose value is a claim on a topic.
func checked(t quickfix.Tag, name string, topic claim.Topic, r reading) rows {
	f := &field{tag: t, label: label(t, name), class: isChecked, scope: anyTrade, topic: topic, reading: r}
	f.refusal = f.label + " has a value that stands for something which the gateway does not book"
	return rows{f}
}

// in gives a scope to those of some fields that are not passed over. Counts are checked in every report.
func (r rows) in(s scope) rows {
	for _, f := range r {
		if f.class != changesNoTerm && f.class != isCount {
			f.scope = s
		}
	}
	return r
}

func join(parts ...rows) (all rows) {
	for _, part := range parts {
		all = append(all, part...)
	}
	return all
}

// repeating is a repeating group: the field that counts its entries, and the fields of an entry.
func repeating(count quickfix.Tag, parts ...rows) rows {
	members := join(parts...)
	g := &group{count: count, first: members[0].tag}
	members[0].begins = true
	for _, f := range members {
		if f.parent == nil {
			f.parent = g
		}
	}
	return join(rows{{tag: count, class: isCount, counts: g}}, members)
}

// tagLimit is above every tag of the table. A tag from here on, as a user-defined one is, changes no term.
const tagLimit = 1500

// fields finds a row of the table by its tag. groups finds a repeating group by its number.
var fields, groups = index(table)

func index(all rows) (byTag *[tagLimit]*field, numbered []*group) {
	byTag = new([tagLimit]*field)
	for _, f := range all {
		byTag[f.tag] = f
		if f.counts == nil {
			continue
		}
		f.counts.number = len(numbered)
		numbered = append(numbered, f.counts)
		for outer := f.parent; outer != nil; outer = byTag[outer.count].parent {
			outer.nested |= f.counts.bit()
		}
	}
	return byTag, numbered
}

// labelOf names a field that is not passed over.
func labelOf(t quickfix.Tag) string { return fields[t].label }

// tagSet holds tags that are below tagLimit.
type tagSet [tagLimit/64 + 1]uint64

func (s *tagSet) has(t quickfix.Tag) bool { return s[t/64]&(1<<(t%64)) != 0 }

// add reports whether t was not there yet.
func (s *tagSet) add(t quickfix.Tag) bool {
	isNew := !s.has(t)
	s[t/64] |= 1 << (t % 64)
	return isNew
}
