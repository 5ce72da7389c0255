package api

import (
	"reflect"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
)

// The OpenAPI document takes the names of the limits from a struct tag. A tag cannot refer to market.Limits, so this
// test keeps the two in step.
func TestTheSchemaListsEveryLimit(t *testing.T) {
	var want []string
	for _, limit := range market.Limits {
		want = append(want, string(limit))
	}
	field, _ := reflect.TypeFor[LimitKey]().FieldByName("Limit")
	if got := field.Tag.Get("enum"); got != strings.Join(want, ",") {
		t.Errorf("the schema has %s, and the market %v", got, want)
	}
}
