package capture

import (
	"slices"
	"strings"
	"testing"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/datadictionary"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/testkit"
)

// These tests check the table of a TradeCaptureReport's fields against the standard dictionaries, and try every field
// of a class. The message parts head, sides and roll are in capture_test.go.

// standardDictionary loads one of the dictionaries that come with quickfixgo.
func standardDictionary(t *testing.T, file string) *datadictionary.DataDictionary {
	t.Helper()
	dictionary, err := datadictionary.Parse(testkit.StandardDictionary(t, file))
	if err != nil {
		t.Fatal(err)
	}
	return dictionary
}

// walk visits a field and, if it is a group, all the fields in it.
func walk(def, parent *datadictionary.FieldDef, visit func(def, parent *datadictionary.FieldDef)) {
	visit(def, parent)
	for _, member := range def.Fields {
		walk(member, def, visit)
	}
}

func TestTableHasEveryFieldOfBothVersions(t *testing.T) {
	inDictionary := map[quickfix.Tag]bool{}
	for _, file := range []string{"FIX44.xml", "FIX50SP2.xml"} {
		for _, top := range standardDictionary(t, file).Messages["AE"].Fields {
			walk(top, nil, func(def, parent *datadictionary.FieldDef) {
				inDictionary[quickfix.Tag(def.Tag())] = true
				if problem := mismatch(def, parent); problem != "" {
					t.Errorf("%s: %s(%d) %s", file, def.Name(), def.Tag(), problem)
				}
			})
		}
	}
	// The table has these tags although neither dictionary puts them in a TradeCaptureReport.
	carriedOver := []quickfix.Tag{tag.ExecTransType, tag.OrderQty2, tag.SettlDate2}
	for _, f := range table {
		if fieldsByTag[f.tag] != f {
			t.Errorf("tag %d is in the table twice", f.tag)
		}
		if !inDictionary[f.tag] && !slices.Contains(carriedOver, f.tag) {
			t.Errorf("tag %d is in the table, but is no field of a TradeCaptureReport", f.tag)
		}
	}
	if len(groups) > maxGroups {
		t.Errorf("the table has %d groups, and there is room for %d", len(groups), maxGroups)
	}
}

// mismatch says how the table differs from a dictionary's field, or returns "".
func mismatch(def, parent *datadictionary.FieldDef) string {
	if def.Tag() >= tagLimit || fieldsByTag[def.Tag()] == nil {
		return "is not in the table"
	}
	f := fieldsByTag[def.Tag()]
	inGroup, wantedIn := 0, 0
	if f.parent != nil {
		inGroup = int(f.parent.countTag)
	}
	if parent != nil {
		wantedIn = parent.Tag()
	}
	// The versions disagree on whether some fields belong to a side or to the whole report.
	movesWithVersion := !def.IsGroup() && inGroup+wantedIn == int(tag.NoSides)
	switch {
	case f.label != "" && f.label != label(f.tag, def.Name()):
		return "is called " + f.label
	case def.IsGroup() != (f.class == isCount):
		return "is a group in only one of the two"
	case def.IsGroup() && int(f.counts.firstTag) != def.Fields[0].Tag():
		return "has entries that begin with another field"
	case inGroup != wantedIn && !movesWithVersion:
		return "is in another group"
	}
	return ""
}

func TestTableLeavesTheHeaderAndTrailerAlone(t *testing.T) {
	for _, file := range []string{"FIX44.xml", "FIXT11.xml"} {
		dictionary := standardDictionary(t, file)
		for _, part := range []*datadictionary.MessageDef{dictionary.Header, dictionary.Trailer} {
			for number := range part.Tags {
				if fieldsByTag[number] != nil {
					t.Errorf("%s: tag %d belongs to the session", file, number)
				}
			}
		}
	}
}

func TestEveryGroupsCountIsChecked(t *testing.T) {
	for _, g := range groups {
		if g.countTag == tag.NoSides {
			continue
		}
		count := fixwire.AppendInt(nil, g.countTag, 2)
		entry := fixwire.Append(nil, g.firstTag, "1")
		for want, group := range map[fixwire.RejectReason]string{
			{Kind: fixwire.Miscounted, Tag: g.countTag}: string(count) + string(entry),
			{Kind: fixwire.Misplaced, Tag: g.firstTag}:  string(entry),
		} {
			got := answer(t, fixwire.FIX50SP2, head+"552=2|54=1|1=A|"+group+"54=2|1=B|")
			if got.reason == nil || *got.reason != want {
				t.Errorf("%q: got %v, want %v", group, got.reason, &want)
			}
		}
	}
}

func TestEveryDataFieldMayHoldASeparator(t *testing.T) {
	for _, file := range []string{"FIX44.xml", "FIX50SP2.xml", "FIXT11.xml"} {
		dictionary := standardDictionary(t, file)
		for name, data := range dictionary.FieldTypeByName {
			if data.Type != "DATA" && data.Type != "XMLDATA" {
				continue
			}
			length := dictionary.FieldTypeByName[name+"Len"]
			if length == nil {
				length = dictionary.FieldTypeByName[name+"Length"]
			}
			message := fixwire.AppendInt(nil, quickfix.Tag(length.Tag()), len("a|31=1"))
			message = fixwire.Append(message, quickfix.Tag(data.Tag()), "a")
			message = fixwire.Append(message, tag.LastPx, "1")
			if price := fixwire.Find(message, tag.LastPx); price != nil {
				t.Errorf("%s: a part of %s was read as a field", file, name)
			}
		}
	}
}

// An assumed field is one that may only be absent or have one of the values that the table allows. No field allows 77.
func TestEveryAssumedFieldTakesOnlyItsValues(t *testing.T) {
	for _, f := range table {
		if f.class != isAssumed {
			continue
		}
		answerWith := func(value string) result {
			field := string(fixwire.Append(nil, f.tag, value))
			if f.beginsEntry {
				field = string(fixwire.AppendInt(nil, f.parent.countTag, 1)) + field
			}
			if f.scope == spread {
				field = roll + field
			}
			return answer(t, fixwire.FIX44, head+sides+field)
		}
		for _, value := range append([]string{""}, f.allowed...) {
			if got := answerWith(value); !got.ack.Accepted() {
				t.Errorf("%s=%s: got %s, %v", f.label, value, got.ack, got.reason)
			}
		}
		if got := answerWith("77"); !strings.Contains(got.ack.String(), "|751=4|58=BAD_TRADE_TYPE: "+f.label) {
			t.Errorf("%s=77: got %s, %v", f.label, got.ack, got.reason)
		}
	}
}
