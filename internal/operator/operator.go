// Package operator identifies the people and programs that use the gateway's API, and their roles.
package operator

import "github.com/riskgate/riskgate/internal/market"

// Identity is the operator who makes a request.
type Identity struct {
	Name   Name
	Role   Role
	Member market.MemberID // set for the Member role
	// Unchecked is set when the gateway asks for no credentials, so that Name is only what the operator claims. No
	// command then needs a second officer's approval.
	Unchecked bool
}

// Name is an operator's name, as given when its token was created.
type Name string

// Role says what an operator may see and do. Its values are stored with the credentials.
type Role string

// The roles.
const (
	Viewer        Role = "viewer"        // sees everything, and changes nothing
	Officer       Role = "officer"       // also acts on risk, and approves
	Administrator Role = "administrator" // also changes the market's structure and parameters
	PriceFeed     Role = "feed"          // sends prices, and nothing else
	Member        Role = "member"        // sees one member's own structure, and transfers trades within it
)

// Roles lists every role.
var Roles = []Role{Viewer, Officer, Administrator, PriceFeed, Member}
