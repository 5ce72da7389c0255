// Package operator identifies the people and programs that use the gateway's API, and their roles.
package operator

// Name is the name in which a token was created.
type Name string

// Role says what the holder of a token may see and do. Its values are stored with the credentials.
type Role string

// The roles.
const (
	Viewer        Role = "viewer"        // sees everything, and changes nothing
	Officer       Role = "officer"       // also acts on risk, and approves
	Administrator Role = "administrator" // also changes the market's structure and parameters
	PriceFeed     Role = "feed"          // sends prices, and nothing else
	Member        Role = "member"        // sees one member's own structure, and moves trades within it
)

// Roles lists every role.
var Roles = []Role{Viewer, Officer, Administrator, PriceFeed, Member}
