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
	d.parties++
	if d.parties > maxParties {
		d.reject(f.scope, fixwire.TooMany, f.tag)
	}
	if f.tag == tag.PartyID && d.sides.count == 0 {
		d.reject(everyReport, fixwire.Missing, tag.Side)
	}
	d.party = value
}

// readPartyRole reads the role of a party to a side, to an allocation, to a leg or to the whole report.
func (d *decoder) readPartyRole(f *field, value string) {
	role, ok := fixwire.Number(value)
	party := d.party
	d.party = ""
	switch {
	case !ok:
		d.reject(f.scope, fixwire.Malformed, f.tag)
	case party == "" && f.tag == tag.PartyRole:
		d.reject(everyReport, fixwire.Misplaced, f.tag)
	case party == "":
	case role == executingFirm && f.tag == tag.PartyRole:
		d.nameOwner(market.MemberID(d.text(party)))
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

func (d *decoder) claimParty(role *field, topic claim.Topic, party string) {
	c := claim.Claim{Topic: topic, Text: d.text(party)}
	if role.tag == tag.PartyRole || role.tag == tag.Nested2PartyRole {
		c.Side = d.sides.role
	}
	if role.scope == spread {
		d.claimIn(spread, role, c)
	} else {
		d.claimIn(anyTrade, role, c)
	}
}

// nameOwner records who is said to own the account. Two different members cannot both own it,
// so they are joined into a name that the core will find does not match.
func (d *decoder) nameOwner(member market.MemberID) {
	side := &d.sides.current
	if side.Member == "" || side.Member == member {
		side.Member = member
	} else if len(side.Member) <= fixwire.MaxValueBytes {
		side.Member += " and " + member
	}
}
