package operator

import "github.com/riskgate/riskgate/internal/market"

// Identity is who makes a request.
type Identity struct {
	Name   Name
	Role   Role
	Member market.MemberID // set for the Member role
	// Unchecked is set when the gateway asks for no credentials. Nothing then needs a second officer.
	Unchecked bool
}
