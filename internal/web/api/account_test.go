package api_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

// The OpenAPI document takes the kinds of contract from a struct tag. A tag cannot refer to the market's list, so this
// test keeps the two in step.
func TestAPositionMayBeOfEveryKindOfContract(t *testing.T) {
	field, _ := reflect.TypeFor[api.Position]().FieldByName("Kind")
	want := strings.Join(market.TableContracts.Column("kind").Choices, ",")
	if got := field.Tag.Get("enum"); got != want {
		t.Errorf("the OpenAPI document lists the kinds %q, want %q", got, want)
	}
}
