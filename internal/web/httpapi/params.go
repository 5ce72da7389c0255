package httpapi

import (
	"slices"
	"strconv"
	"strings"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/web/api"
)

// The parameters in this file are shared by several routes. Their types are exported because huma ignores an embedded
// struct that is not.

// noInput is the input of a route that has no parameters and no body.
type noInput = struct{}

// ByID is the id in a route's path.
type ByID struct {
	ID string `path:"id"`
}

// Paging asks for a page of a list.
type Paging struct {
	Limit  int               `query:"limit" minimum:"1" maximum:"1000" default:"100"`
	Cursor collection.Cursor `query:"cursor" pattern:"^[0-9]{1,20}$" doc:"The previous page's next"`
}

// position reads the cursor as an index in a list. It is 0 without a cursor, and is capped if the cursor is too large.
func (p Paging) position() int {
	n, _ := strconv.ParseInt(string(p.Cursor), 10, 48)
	return int(n)
}

func cursorAt(position int) api.Cursor { return api.Cursor(strconv.Itoa(position)) }

// searchFor returns a function that reports whether any of its arguments contains part, ignoring case.
func searchFor(part string) func(texts ...string) bool {
	part = strings.ToUpper(part) // most ids are in upper case, so ToUpper need not copy them
	return func(texts ...string) bool {
		return part == "" || slices.ContainsFunc(texts, func(text string) bool {
			return strings.Contains(strings.ToUpper(text), part)
		})
	}
}

// commentIn returns the comment in an optional body.
func commentIn(r *api.Remark) string {
	if r == nil {
		return ""
	}
	return r.Comment
}
