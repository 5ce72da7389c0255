package capture

import (
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
)

// The values of PartyRole(452) that say whose trade it is. Any other, such as a trader's, changes no term.
const (
	executingFirm      = 1
	clearingFirm       = 4
	giveUpClearingFirm = 14
	positionAccount    = 38
	transferToFirm     = 40
	claimingAccount    = 48
	stepOutFirm        = 80
	clearingAccount    = 83
)

// maxParties bounds the parties of one report, in all its groups.
const maxParties = 120

func (d *decoder) readPartyID(f *field, value string) {
	d.partyCount++
	if d.partyCount > maxParties {
		d.reject(f.scope, fixwire.TooMany, f.tag)
	}
	if f.tag == tag.PartyID && d.sides.count == 0 {
		d.reject(everyReport, fixwire.Missing, tag.Side)
	}
	d.partyID = value
}

// readPartyRole reads the role of a party to a side, to an allocation, to a leg or to the whole report.
func (d *decoder) readPartyRole(f *field, value string) {
	role, ok := fixwire.Number(value)
	party := d.partyID
	d.partyID = ""
	switch {
	case !ok:
		d.reject(f.scope, fixwire.Malformed, f.tag)
	case party == "" && f.tag == tag.PartyRole:
		d.reject(everyReport, fixwire.Misplaced, f.tag)
	case party == "": // In the other groups the id may be blank, and the role then says nothing.
	case role == executingFirm && f.tag == tag.PartyRole:
		d.addOwner(market.MemberID(d.toUTF8(party)))
	case role == clearingFirm:
		d.claimParty(f, claim.ClearingFirm, party)
	case role == giveUpClearingFirm, role == transferToFirm, role == stepOutFirm:
		d.claimParty(f, claim.GiveUpFirm, party)
	case role == positionAccount, role == clearingAccount:
		d.claimParty(f, claim.KnownAccount, party)
	case role == claimingAccount:
		d.claimParty(f, claim.Account, party)
	}
}

// claimParty records a claim about a party. If the party is inside a side, the claim is about that side.
func (d *decoder) claimParty(role *field, topic claim.Topic, party string) {
	c := claim.Claim{Topic: topic, Text: d.toUTF8(party)}
	if role.tag == tag.PartyRole || role.tag == tag.Nested2PartyRole {
		c.Side = d.sides.current.role
	}
	if role.scope == spread {
		d.addClaim(spread, role, c)
	} else {
		d.addClaim(anyTrade, role, c)
	}
}

// addOwner records the member that is said to own the current side's account. Two different members cannot both own it,
// so their ids are joined into one that the core will reject as a mismatch.
func (d *decoder) addOwner(member market.MemberID) {
	side := &d.sides.current
	if side.Member == "" || side.Member == member {
		side.Member = member
	} else if len(side.Member) <= fixwire.MaxValueBytes {
		side.Member += " and " + member
	}
}
