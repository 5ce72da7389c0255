package monitor

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// The monitor explains a trade that was rejected for its size: which limit it broke, how much would have fitted, and
// what deposit would let it in. fixture_test.go explains the market and its members.

// format1File has what data format 1 stored for the rejections of rejectForEachReason, one a line. It was written by
// the code that stored the API's own types, and must never be written again.
const format1File = "testdata/format-1-explanations.jsonl"

// rejectForEachReason sends four trades, each of which is rejected for a different reason.
func (f *fixture) rejectForEachReason() {
	f.sell("ALFA-P", 101, "FUT")  // LRI
	f.sell("BETA-P", 150, "FUT")  // LMC
	f.sell("ALFA-P", 301, "ECOF") // LOLE
	f.sell("ALFA-P", 5001, "FUT") // VOLUME_FILTER
}

// explanation returns the explanation of a day's nth decision, or nil if it has none.
func (f *fixture) explanation(date market.Date, n riskcore.Serial) *riskcore.Explanation {
	f.t.Helper()
	e, err := f.Explanation(date, n)
	must(f.t, err)
	return e
}

// fields lists all that an explanation holds. Printing the explanation itself would give only its decision.
func fields(e *riskcore.Explanation) []any {
	return []any{fmt.Sprintf("%#v", e.Decision), e.Repeat, e.Impacts, e.Spreads, e.LargestQuantity, e.Deposits}
}

// The second sale would take ALFA to 110 FUT, where its LRI has room for 100. So 40 would have fitted, or all 50 with
// 1,000,000 more. The third trade and the close must not change that explanation.
func TestARejectionIsExplainedOnTheBookAsItStood(t *testing.T) {
	f := newFixture(t)
	today := f.Latest().Date()
	f.sell("ALFA-P", 60, "FUT")
	f.sell("ALFA-P", 50, "FUT")
	f.sell("ALFA-P", -60, "FUT")
	f.closeDay()

	e := f.explanation(today, 2)
	equal(t, "the decision", []any{e.Reason, e.Detail.Cause, e.Detail.Member}, "[LRI clearing_member ALFA]")
	equal(t, "ALFA's LRI", e.Impacts[1], "{{ALFA LRI  10000000 11000000} 6000000}")
	equal(t, "the largest quantity", e.LargestQuantity, 40)
	equal(t, "the deposits", e.Deposits, "[{ALFA ALFA-P LRI  1000000}]")
	equal(t, "the same serial on the next day", f.explanation(today+1, 2) == nil, true)
}

func TestOnlyNewRejectionsForSizeAreQueued(t *testing.T) {
	f := newFixture(t)
	f.sell("ALFA-P", 1, "FUT")
	f.sell("ALFA-P", 1, "UNKNOWN")
	f.Sequencer.Decide(f.sell("ALFA-P", 100, "FUT")) // The second is a repeat.
	equal(t, "the queue", len(f.rejections.queue), 1)
	equal(t, "an unknown contract has none", f.explanation(f.Latest().Date(), 2) == nil, true)
}

// The nth sale exceeds the LRI by n FUT, so it needs a deposit of n times 100,000.
func TestAFloodOfRejectionsIsExplainedUpToABound(t *testing.T) {
	f := newFixture(t)
	today := f.Latest().Date()
	for i := range maxUnexplained + 1 {
		f.sell("ALFA-P", 101+i, "FUT")
	}
	f.explanation(today, 7) // This one jumps the queue.
	f.ExplainSome()
	f.restart()
	for n := riskcore.Serial(1); n <= maxUnexplained; n++ {
		equal(t, "the deposit", f.explanation(today, n).Deposits[0].Amount, n*100_000)
	}
	equal(t, "the one too many has none", f.explanation(today, maxUnexplained+1) == nil, true)
}

func TestAnExplanationOfFormat1IsReadAsANewOneIs(t *testing.T) {
	f := newFixture(t)
	today := f.Latest().Date()
	f.rejectForEachReason()
	text, err := os.ReadFile(format1File)
	must(t, err)
	var n riskcore.Serial
	for line := range strings.Lines(string(text)) {
		n++
		f.Journal.Metadata().Append(persistence.MetadataRecord{
			Key: fmt.Sprintf("explanation/2019-01-15/%020d", n), Value: []byte(line),
		})
		equal(t, fmt.Sprint("rejection ", n), fields(f.explanation(today-1, n)), fields(f.explanation(today, n)))
	}
	equal(t, "the rejections", n, 4)
}

func TestAnExplanationIsStoredWithItsCause(t *testing.T) {
	f := newFixture(t)
	f.rejectForEachReason()
	f.explanation(f.Latest().Date(), 4)
	equal(t, "the filter's", f.stored("explanation/2019-01-16/00000000000000000004"),
		`{"reason":"VOLUME_FILTER","detail":{"cause":"above_max_quantity"},"largest_quantity":"100"}`)

	e := f.explanation(f.Latest().Date(), 3)
	e.Impacts = e.Impacts[5:]
	e.Spreads = "3"
	e.Deposits[0].Account = "ALFA-P"
	equal(t, "one with every field", string(f.rejections.stored.Record("", recordOf(*e)).Value),
		`{"reason":"LOLE","detail":{"cause":"clearing_member","subject":{"member":"ALFA"}},`+
			`"limits":[{"member":"ALFA","limit":"LOLE","underlying":"ECOPETROL","size":"30000","after":"30100","before":"0"}],`+
			`"spreads":"3","largest_quantity":"300",`+
			`"remedies":[{"member":"ALFA","account":"ALFA-P","limit":"LOLE","underlying":"ECOPETROL","amount":"100"}]}`)
	record := recordOf(*e)
	equal(t, "read back", fields(record.explanation()), fields(e))
}
