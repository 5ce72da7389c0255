package httpapi_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests check the structured fields of a refusal, which say where the problem is and how to mend it.
// harness_test.go explains the market, the operators and the syntax of trades and edits.

// expectProblem checks that a refusal has the given detail, and that want is its only cause.
func (g *testGateway) expectProblem(got api.Problem, detail string, want api.TableProblem) {
	g.t.Helper()
	if got.Detail != detail || !reflect.DeepEqual(got.Causes, api.Causes{Problems: []api.TableProblem{want}}) {
		g.t.Errorf("got %#v, want %q and %#v", got, detail, want)
	}
}

func TestAProblemInEditsNamesNoFile(t *testing.T) {
	g := startGateway(t)
	refused := func(edits string) api.Problem {
		return post[api.Problem](g, "admin", "/commands", g.command(edits), 422)
	}
	g.expectProblem(refused("set prices symbol=FUT last=1001; set prices symbol=FUT last=1002"),
		"prices FUT, column last: is already changed in edit 1",
		api.TableProblem{Table: "prices", Row: 2, Key: "FUT", Column: "last", Cause: "is already changed", OtherRow: 1})

	const unknown = `"alfa" is not in the table members`
	g.expectProblem(refused("add accounts account=X member=alfa kind=own"), "accounts X, column member: "+unknown,
		api.TableProblem{
			Table: "accounts", Row: 1, Key: "X", Column: "member", Cause: unknown,
			Remedy: `write it exactly as there, "ALFA"`,
		})

	const ambiguous = `"1.010" is ambiguous; write 1010 for thousands, or 1.0100 for decimals`
	g.expectProblem(refused("set prices symbol=FUT last=1.010"), "prices FUT, column last: "+ambiguous,
		api.TableProblem{Table: "prices", Row: 1, Key: "FUT", Column: "last", Cause: ambiguous})

	const add = "add accounts account=X member=ALFA kind=client collateral=1"
	const taken = `"X" is already there; use set to change it`
	late := g.submit("admin", add, 202)
	g.enact(add)
	g.expectProblem(post[api.Problem](g, "second", late+"/approve", nil, 422), "accounts X: "+taken,
		api.TableProblem{Table: "accounts", Row: 1, Key: "X", Cause: taken})
}

func TestAProblemInAFileHasItsLineAndTheOptionThatSettlesIt(t *testing.T) {
	g := startGateway(t)
	g.expectProblem(post[api.Problem](g, "feed", "/prices", csv("symbol,last\n\nFUT,1001\nFUT,1002"), 422),
		"prices.csv, row 4, column last: is already changed in row 3",
		api.TableProblem{
			File: "prices.csv", Table: "prices", Row: 4, Key: "FUT", Column: "last", Cause: "is already changed",
			OtherRow: 3,
		})

	const ambiguous = `"1.010" is ambiguous; write 1010 for thousands or 1.0100 for decimals, or settle it`
	g.expectProblem(post[api.Problem](g, "feed", "/prices", csv("symbol;last\nFUT;1.010"), 422),
		"prices.csv, row 2, column last: "+ambiguous+" with ?decimal_mark=comma or point",
		api.TableProblem{
			File: "prices.csv", Table: "prices", Row: 2, Column: "last", Cause: ambiguous, Option: "decimal_mark",
		})
}

func TestARefusalListsFiftyProblemsAndCutsLongKeys(t *testing.T) {
	g := startGateway(t)
	// The command has 60 edits, each of an account that does not exist.
	edit := "set accounts otc=no account=" + strings.Repeat("x", 5000)
	refused := post[api.Problem](g, "admin", "/commands", g.command(strings.Repeat(edit+";", 59)+edit), 422)
	g.expect("the problems listed", len(refused.Problems), 50)
	g.expect("the others", refused.Unlisted, 10)
	g.expect("a key's length", len(refused.Problems[0].Key), 200)
}

func TestARefusedCloseListsItsMissingPricesAsValues(t *testing.T) {
	g := startGateway(t)
	g.enact("set settings name=require_prices value=yes")
	g.trade("ALFA-P sells 1 FUT to BIG-P", accepted)
	g.expect("what is missing", post[api.Problem](g, "officer", "/day/preview", nil, 422).MissingPrices,
		[]api.MissingPrice{{Symbol: "FUT", Stale: true}})
}

func TestARefusalsFieldsAreInTheOpenAPIDocument(t *testing.T) {
	g := startGateway(t)
	type schema struct{ Properties map[string]any }
	document := get[struct {
		Components struct{ Schemas map[string]schema }
	}](g, "viewer", "/openapi.json")
	for _, field := range []string{"status", "title", "detail", "errors", "problems", "missing_prices", "unlisted"} {
		if document.Components.Schemas["ErrorModel"].Properties[field] == nil {
			t.Errorf("ErrorModel lacks %s", field)
		}
	}
}

func TestAPaymentInFullKeepsTheAmountThatWasUnpaidAtSubmission(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.enact("add payments payment=P member=ALFA due=2019-01-16 amount=90 paid=30")
	request := g.command("pay payments payment=P")
	expectRest := func(status int) {
		t.Helper()
		g.expect("the effects", post[api.Command](g, "officer", "/commands", request, status).Effects,
			[]api.Effect{{Table: "payments", Key: "P", Column: "paid", Before: "30.00", After: "90.00", Loosens: true}})
	}
	expectRest(202)

	// The reviewer is shown 60, so the command cannot be approved while the rest is another amount.
	g.enact("deposit payments payment=P paid=10")
	g.approve("second", "/commands/"+string(request.ID), 409)
	g.submit("officer", "release payments payment=P paid=10", 200)

	g.restart()
	g.approve("second", "/commands/"+string(request.ID), 200)
	expectRest(200)
	g.submit("officer", "pay payments payment=P", 422)
}
