// Package api is the JSON that the HTTP API speaks: what the server writes, and what the
// console and the command line read.
package api

import (
	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// Decimal is an exact number in plain notation, such as "3137.66". Amounts are pesos unless a field says otherwise.
type Decimal string

// Date is a day, such as "2019-01-16", or empty for none.
type Date string

// Cursor asks a list for its next page. It is empty after the last.
type Cursor = collection.Cursor

// Operator is who makes a request.
type Operator struct {
	Name   operator.Name   `json:"name"`
	Role   operator.Role   `json:"role" enum:"viewer,officer,administrator,feed,member"`
	Member market.MemberID `json:"member,omitempty" doc:"For the member role"`
	// Unchecked is set when the gateway asks for no credentials.
	Unchecked bool `json:"unchecked" doc:"The gateway runs with --no-auth: nothing needs approval, and the name is that in the header Riskgate-Operator"`
}
