package api

import (
	"reflect"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
)

// A struct tag cannot be built from a list, so this keeps the two in step.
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
