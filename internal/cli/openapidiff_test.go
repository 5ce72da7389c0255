package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// This file finds the changes between two OpenAPI documents that would break a client. released_test.go uses it.

// breakingChanges compares two OpenAPI documents. It lists what the later one has lost or changed, prose aside, and
// what it newly demands of a request.
func breakingChanges(before, after any) []string {
	c := comparison{requestSchemas: map[string]bool{}}
	c.findRequestSchemas(before, before, false)
	c.compare("", before, after, false)
	return c.changes
}

// comparison collects the breaking changes while it walks two documents.
type comparison struct {
	requestSchemas map[string]bool // the paths of the named schemas that a request can contain
	changes        []string
}

var (
	proseKeys      = []string{"description", "summary", "info", "examples"}
	constraintKeys = []string{
		"required", "enum", "pattern", "format", "minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems",
	}
)

func isRequestKey(key string) bool { return key == "requestBody" || key == "parameters" }

// findRequestSchemas walks a node of the document, and records each named schema that a request refers to, directly or
// not.
func (c *comparison) findRequestSchemas(document, node any, inRequest bool) {
	switch node := node.(type) {
	case []any:
		for _, item := range node {
			c.findRequestSchemas(document, item, inRequest)
		}
	case map[string]any:
		if ref, ok := node["$ref"].(string); ok && inRequest && !c.requestSchemas[ref[1:]] {
			c.requestSchemas[ref[1:]] = true
			schema := document
			for _, key := range strings.Split(ref, "/")[1:] {
				schema = schema.(map[string]any)[key]
			}
			c.findRequestSchemas(document, schema, true)
		}
		for key, child := range node {
			c.findRequestSchemas(document, child, inRequest || isRequestKey(key))
		}
	}
}

func (c *comparison) report(path, format string, args ...any) {
	c.changes = append(c.changes, path+" "+fmt.Sprintf(format, args...))
}

// compare reports the breaking changes at and below a path. inRequest says whether the path describes part of a
// request, where a new constraint breaks a client too.
func (c *comparison) compare(path string, before, after any, inRequest bool) {
	inRequest = inRequest || c.requestSchemas[path]
	switch before := before.(type) {
	case map[string]any:
		after, _ := after.(map[string]any)
		c.compareObjects(path, before, after, inRequest)
	case []any:
		after, _ := after.([]any)
		c.compareLists(path, before, after, inRequest)
	default:
		if before != after {
			c.report(path, "was %v, and is %v", before, after)
		}
	}
}

func (c *comparison) compareObjects(path string, before, after map[string]any, inRequest bool) {
	namesFields := strings.HasSuffix(path, "/properties") // its keys are the API's words, not OpenAPI's
	for _, key := range slices.Sorted(maps.Keys(before)) {
		if !namesFields && slices.Contains(proseKeys, key) {
			continue
		}
		if _, kept := after[key]; !kept {
			c.report(path+"/"+key, "is gone")
			continue
		}
		c.compare(path+"/"+key, before[key], after[key], inRequest || isRequestKey(key))
	}
	for _, key := range constraintKeys {
		if inRequest && !namesFields && before[key] == nil && after[key] != nil {
			c.report(path+"/"+key, "is a new demand")
		}
	}
	if before["parameters"] == nil && !namesFields {
		added, _ := after["parameters"].([]any)
		c.compareLists(path+"/parameters", nil, added, true)
	}
}

// compareLists compares lists as sets, and matches parameters by their names.
func (c *comparison) compareLists(path string, before, after []any, inRequest bool) {
	identity := func(item any) any {
		if object, ok := item.(map[string]any); ok && object["name"] != nil {
			return object["name"]
		}
		return item
	}
	find := func(list []any, item any) int {
		return slices.IndexFunc(list, func(other any) bool {
			return reflect.DeepEqual(identity(other), identity(item))
		})
	}
	for _, item := range before {
		if at := find(after, item); at < 0 {
			c.report(path, "has lost %v", identity(item))
		} else {
			c.compare(fmt.Sprint(path, "/", identity(item)), item, after[at], inRequest)
		}
	}
	for _, item := range after {
		parameter, _ := item.(map[string]any)
		isRequired := strings.HasSuffix(path, "/required") || parameter["required"] == true
		if inRequest && isRequired && find(before, item) < 0 {
			c.report(path, "now requires %v", identity(item))
		}
	}
}

func TestBreakingChangesAreFound(t *testing.T) {
	t.Parallel()
	const released = `{"paths": {"/a": {"post": {"summary": "old", "parameters": [{"name": "limit", "in": "query"}],
		"requestBody": {"$ref": "#/components/schemas/In"}}}}, "components": {"schemas": {
		"In": {"properties": {"id": {"type": "string"}}, "required": ["id"]},
		"Out": {"properties": {"description": {"enum": ["x"]}}, "required": ["description"]}}}}`
	for _, c := range []struct{ old, replacement, want string }{
		{`"old"`, `"new"`, ""},
		{`["x"]`, `["x", "y"]`, ""},
		{`["description"]`, `["description", "more"]`, ""},
		{`"query"}`, `"query"}, {"name": "more"}`, ""},
		{`"/a"`, `"/b"`, "/paths//a is gone"},
		{`{"description"`, `{"text"`, "/components/schemas/Out/properties/description is gone"},
		{`["x"]`, `["y"]`, "/components/schemas/Out/properties/description/enum has lost x"},
		{`"string"`, `"integer"`, "/components/schemas/In/properties/id/type was string, and is integer"},
		{`"string"`, `"string", "maxLength": 5`, "/components/schemas/In/properties/id/maxLength is a new demand"},
		{`["id"]`, `["id", "more"]`, "/components/schemas/In/required now requires more"},
		{`"query"}`, `"query"}, {"name": "more", "required": true}`, "/paths//a/post/parameters now requires more"},
	} {
		var before, after any
		must(t, json.Unmarshal([]byte(released), &before))
		must(t, json.Unmarshal([]byte(strings.Replace(released, c.old, c.replacement, 1)), &after))
		if got := strings.Join(breakingChanges(before, after), "; "); got != c.want {
			t.Errorf("with %s for %s: got %q, want %q", c.replacement, c.old, got, c.want)
		}
	}
}
