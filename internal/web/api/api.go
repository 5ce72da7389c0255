// Package api defines the JSON of the HTTP API, which the server writes and the console and the command line read.
//
// The JSON is released, and so are the names of the struct types, which name the schemas of the OpenAPI document. A
// field's doc tag is its description there. The package present builds these values from the gateway's own.
package api

import (
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// Decimal is an exact number in plain notation, such as "3137.66". Amounts are pesos unless a field says otherwise.
type Decimal string

// Date is a day, such as "2019-01-16", or empty for none.
type Date string

// Cursor asks a list for its next page. It is empty on the last page.
type Cursor string

// Operator is the user who makes a request.
type Operator struct {
	Name      operator.Name   `json:"name"`
	Role      operator.Role   `json:"role" enum:"viewer,officer,administrator,feed,member"`
	Member    market.MemberID `json:"member,omitempty" doc:"For the member role"`
	Unchecked bool            `json:"unchecked" doc:"The gateway runs with --no-auth: nothing needs approval, and the name is that in the header Riskgate-Operator"`
}
