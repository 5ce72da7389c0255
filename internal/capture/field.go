package capture

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/quickfixgo/quickfix"

	"github.com/riskgate/riskgate/internal/claim"
)

// This file has the row type of table.go, the functions that make the rows, and the table's index.

// class is how the decoder treats a field. The comment on table describes the classes.
type class uint8

const (
	isIgnored class = iota
	isAction
	isRead
	isAssumed
	isChecked
	isCount // The field gives the number of entries in a repeating group.
)

// scope is the kind of report in which a field matters. In any other report, neither its value nor its form is checked.
type scope uint8

const (
	everyReport scope = iota
	anyTrade          // a new trade or a correction, but not an annulment, of which only the reference is matched
	newTrade          // neither an annulment nor a correction
	outright          // a trade with no legs
	spread            // a trade with legs
	scopeCount
)

// field is one row of the table.
type field struct {
	tag   quickfix.Tag
	label string // such as "Currency(15)"; an ignored field or a count has none
	class class
	scope scope
	// needsValue makes an empty value an error. Any other field is treated as absent if it is empty.
	needsValue bool
	// refusal is the text of the ack for a value that the gateway does not support.
	refusal string

	hints   actionHints // of an action field
	allowed []string    // of an assumed field
	topic   claim.Topic // of a checked field
	parse   valueParser // of a checked field

	parent      *group // the group that the field is in, if any
	counts      *group // the group whose entries the field counts, if any
	beginsEntry bool   // whether the field is the first of each entry in its parent
}

// rows is a part of the table.
type rows []*field

func label(t quickfix.Tag, name string) string { return fmt.Sprintf("%s(%d)", name, t) }

// ignored makes the rows of fields that change no term of a trade.
func ignored(tags ...quickfix.Tag) (all rows) {
	for _, t := range tags {
		all = append(all, &field{tag: t})
	}
	return all
}

// action makes the row of a field that says what a report does. A value with no hint is refused, with the rule.
func action(t quickfix.Tag, name, rule string, hints actionHints) rows {
	f := &field{tag: t, label: label(t, name), class: isAction, needsValue: true, hints: hints}
	f.refusal = f.label + " " + rule
	return rows{f}
}

// read makes the row of a field that the decoder reads, and that must not be empty.
func read(t quickfix.Tag, name string) rows {
	return rows{{tag: t, label: label(t, name), class: isRead, needsValue: true}}
}

// readIfGiven makes the row of a field that the decoder reads unless it is empty.
func readIfGiven(t quickfix.Tag, name string) rows {
	return rows{{tag: t, label: label(t, name), class: isRead}}
}

// assumed makes the row of a field that may have only the given values, which are separated by spaces.
// why explains the refusal of any other value.
func assumed(t quickfix.Tag, name, values, why string) rows {
	f := &field{tag: t, label: label(t, name), class: isAssumed, scope: anyTrade, allowed: strings.Fields(values)}
	rule := cmp.Or(values, "left out")
	if len(f.allowed) > 1 {
		rule = "one of " + strings.Join(f.allowed, ", ")
	}
	f.refusal = fmt.Sprintf("%s must be %s: %s", f.label, rule, why)
	return rows{f}
}

// checked makes the row of a field whose value is a claim on a topic.
func checked(t quickfix.Tag, name string, topic claim.Topic, parse valueParser) rows {
	f := &field{tag: t, label: label(t, name), class: isChecked, scope: anyTrade, topic: topic, parse: parse}
	f.refusal = f.label + " has a value that stands for something which the gateway does not book"
	return rows{f}
}

// in sets the scope of the rows. It has no effect on the counts of groups, which are checked in every report.
func (r rows) in(s scope) rows {
	for _, f := range r {
		f.scope = s
	}
	return r
}

// repeating makes the rows of a repeating group: the field that counts its entries, and the fields of an entry.
func repeating(count quickfix.Tag, parts ...rows) rows {
	members := slices.Concat(parts...)
	g := &group{countTag: count, firstTag: members[0].tag}
	members[0].beginsEntry = true
	for _, f := range members {
		if f.parent == nil {
			f.parent = g
		}
	}
	return append(rows{{tag: count, class: isCount, counts: g}}, members...)
}

// tagLimit is above every tag of the table. A higher tag, such as a user-defined one, is ignored.
const tagLimit = 1500

// fieldsByTag has the rows of the table, and groups has its repeating groups by their numbers.
var fieldsByTag, groups = index(table)

func index(all rows) (byTag *[tagLimit]*field, numbered []*group) {
	byTag = new([tagLimit]*field)
	for _, f := range all {
		byTag[f.tag] = f
		if f.counts == nil {
			continue
		}
		f.counts.number = len(numbered)
		numbered = append(numbered, f.counts)
		for outer := f.parent; outer != nil; outer = byTag[outer.countTag].parent {
			outer.nested |= f.counts.bit()
		}
	}
	return byTag, numbered
}

// labelOf returns the label of a field that is not ignored.
func labelOf(t quickfix.Tag) string { return fieldsByTag[t].label }

// tagSet is a set of tags below tagLimit.
type tagSet [tagLimit/64 + 1]uint64

func (s *tagSet) has(t quickfix.Tag) bool { return s[t/64]&(1<<(t%64)) != 0 }

func (s *tagSet) add(t quickfix.Tag) { s[t/64] |= 1 << (t % 64) }
