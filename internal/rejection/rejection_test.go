package rejection

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"strconv"
	"strings"
	"testing"
)

// recorded pins the text that venues are sent for each cause that a journal can hold. Journals of data format 1 store
// that text, so it must also parse back into the same detail.
var recorded = map[string]Detail{
	"account A-1":                        {Account, Subject{Account: "A-1"}},
	"account ":                           {Account, Subject{}},
	"member M1":                          {Member, Subject{Member: "M1"}},
	"clearing member M1":                 {ClearingMember, Subject{Member: "M1"}},
	"member M1 does not own account A-1": {NotOwner, Subject{Account: "A-1", Member: "M1"}},
	"member M1 does not own account A does not own account B": {
		NotOwner, Subject{Account: "B", Member: "M1 does not own account A"},
	},
	"a spread has from 2 to 12 legs, and this has 13": {LegCount, Subject{Value: "13"}},
	"legs 1 and 3 have the same contract and expiry":  {SameSeries, Subject{Leg: 3, Value: "1"}},
	"this venue may not report a repo":                {KindNotAllowed, Subject{Value: "repo"}},
	"the last trading day was 2019-01-15":             {LastTradingDay, Subject{Value: "2019-01-15"}},
	"the business date is 2019-01-16":                 {BusinessDate, Subject{Value: "2019-01-16"}},
	"leg 2: not a multiple of the tick, 0.01":         {OffTick, Subject{Leg: 2, Value: "0.01"}},
	"the trade has already been moved 200 times":      {TooManyTransfers, Subject{Value: "200"}},

	// These causes are worded with no subject.
	"it must go to an own or a client account":                                     {BadDestination, Subject{}},
	"the account holds less of the trade":                                          {HoldsLess, Subject{}},
	"a repo between an account and itself has no lots to move":                     {RepoWithItself, Subject{}},
	"this id was used for other terms":                                             {IDUsed, Subject{}},
	"the venue is halted":                                                          {VenueHalted, Subject{}},
	"the market is halted":                                                         {MarketHalted, Subject{}},
	"no standing trade of this venue and day has that id":                          {NoStandingTrade, Subject{}},
	"no contract has this symbol":                                                  {UnknownSymbol, Subject{}},
	"the contract is suspended":                                                    {ContractSuspended, Subject{}},
	"outside the contract's acceptance hours":                                      {AcceptanceHours, Subject{}},
	"outside the hours of trade management":                                        {ManagementHours, Subject{}},
	"not a positive whole number":                                                  {NotACount, Subject{}},
	"not a positive number with at most nine digits on each side of the point":     {NotAPrice, Subject{}},
	"no maturity after the business date":                                          {NoMaturity, Subject{}},
	"no end date after the business date":                                          {NoEndDate, Subject{}},
	"beyond the contract's longest term":                                           {TermTooLong, Subject{}},
	"no strike above zero":                                                         {NoStrike, Subject{}},
	"above the contract's maximum quantity":                                        {AboveMaxQuantity, Subject{}},
	"the contract cannot be valued":                                                {NotValued, Subject{}},
	"too far from the last price":                                                  {OutsidePriceBand, Subject{}},
	"a position or an amount would be too large to hold exactly":                   {TooLarge, Subject{}},
	"it must go to another account":                                                {SameAccount, Subject{}},
	"a give-up goes to another member, and any other move stays within one":        {WrongMember, Subject{}},
	"an allocation comes from the daily account, and a transfer from any other":    {WrongSource, Subject{}},
	"only a transfer moves a position, and no more than is held from earlier days": {NotCarried, Subject{}},
	"its terms are not the trade's":                                                {OtherTerms, Subject{}},
}

func TestRecordedWordingsNeverChange(t *testing.T) {
	covered := map[Cause]bool{}
	for text, detail := range recorded {
		covered[detail.Cause] = true
		if got := detail.String(); got != text {
			t.Errorf("%#v is worded %q, want %q", detail, got, text)
		}
		if got := Parse(text); got != detail {
			t.Errorf("%q is read as %#v, want %#v", text, got, detail)
		}
	}
	for cause := range patterns() {
		if !covered[cause] {
			t.Errorf("no text is pinned for %s", cause)
		}
	}
}

// These details are empty or begin with free text, so only their wording is checked, and not their parsing.
func TestWordingsOfRefusals(t *testing.T) {
	for want, detail := range map[string]Detail{
		"":              {},
		"any <account>": FromText("any <account>"),
		"F(1) says one leg, but a spread is annulled or corrected as a whole": {OneLegOfSpread, Subject{Field: "F(1)"}},
		"leg 2: F(1) is not so": {FieldDisagrees, Subject{Leg: 2, Field: "F(1)", Value: "is not so"}},
		"F(1) would give a side to M2; a trade is booked to the account that it names, and can be moved afterwards": {
			OtherParty, Subject{Field: "F(1)", Value: "M2"},
		},
	} {
		if got := detail.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// The test reads the causes from the source of rejection.go, so that a new one cannot be left without a wording.
func TestEveryCauseHasAWording(t *testing.T) {
	file, err := parser.ParseFile(token.NewFileSet(), "rejection.go", nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	var causes int
	for node := range ast.Preorder(file) {
		if constant, ok := node.(*ast.ValueSpec); ok {
			causes++
			code, _ := strconv.Unquote(constant.Values[0].(*ast.BasicLit).Value)
			if wordings[Cause(code)] == "" {
				t.Errorf("%s has no wording", constant.Names[0])
			}
		}
	}
	if causes != len(wordings) {
		t.Errorf("there are %d causes and %d wordings", causes, len(wordings))
	}
}

func TestTextThatFitsNoWordingIsKeptVerbatim(t *testing.T) {
	for _, text := range []string{"the account B-1", "leg 02: no strike above zero", "leg x: account B-1", "members"} {
		if got := Parse(text); got != FromText(text) {
			t.Errorf("%q is read as %#v", text, got)
		}
	}
}

// A detail is stored as an object. It can also be read from a string of English, as data format 1 stored it.
func TestJSONOfBothFormats(t *testing.T) {
	want := Detail{ClearingMember, Subject{Member: "M1"}}
	const current = `{"cause":"clearing_member","subject":{"member":"M1"}}`
	if got, err := json.Marshal(want); string(got) != current {
		t.Errorf("it is stored as %s, %v", got, err)
	}
	for _, stored := range []string{current, `"clearing member M1"`} {
		var got Detail
		if err := json.Unmarshal([]byte(stored), &got); err != nil || got != want {
			t.Errorf("%s is read as %#v, %v", stored, got, err)
		}
	}
	if json.Unmarshal([]byte("7"), new(Detail)) == nil {
		t.Error("a number was taken for a detail")
	}
}

// FuzzParse requires that stored text always comes back exactly, whatever a venue put in an id.
func FuzzParse(f *testing.F) {
	for text := range recorded {
		f.Add(text)
		f.Add(strings.ReplaceAll(text, "1", "<member>\n\xff"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got := Parse(text).String(); got != text {
			t.Errorf("%q came back as %q", text, got)
		}
	})
}
