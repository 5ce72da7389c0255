package market

import "slices"

// MemberKind says whether a member clears, and for whom.
type MemberKind string

// The kinds of member.
const (
	General     MemberKind = "general"
	Individual  MemberKind = "individual"
	NonClearing MemberKind = "non_clearing"
)

var memberKinds = newChoices("memberKind", General, Individual, NonClearing)

// Status says whether a member may trade.
type Status string

// The states of a member. ReduceOnly allows only trades that close positions.
const (
	Active     Status = "active"
	ReduceOnly Status = "reduce_only"
	Suspended  Status = "suspended"
	Excluded   Status = "excluded"
)

var (
	statuses    = newChoices("status", Active, ReduceOnly, Suspended, Excluded)
	laxerStatus = laxerAmong(Excluded, Suspended, ReduceOnly, Active)
)

// Member is a member of the clearing house. The amounts size a clearing member's LRI and LMC.
type Member struct {
	ID               MemberID   `json:"member"`
	Kind             MemberKind `json:"kind"`
	ClearingMember   MemberID   `json:"clearing_member,omitzero"` // who answers for a non-clearing member
	Status           Status     `json:"status"`
	Capital          Money      `json:"capital,omitzero"`
	IndividualMargin Money      `json:"individual_margin,omitzero"`
	ExtraLRI         Money      `json:"extra_lri,omitzero"`
	ExtraLMC         Money      `json:"extra_lmc,omitzero"`
	StandbyOrdered   Money      `json:"standby_ordered,omitzero"`
	StandbyIssued    Money      `json:"standby_issued,omitzero"`
	Modes            Modes      `json:"modes,omitzero"`
	PaymentAgent     AgentID    `json:"payment_agent,omitzero"` // who pays for its accounts, if not its clearing member

	Segments []Segment `json:"segments,omitzero"` // those that it clears in; all if empty
	// Sovereign is for the Nation and the central bank, which need no capital and stay out of the default fund.
	Sovereign bool `json:"sovereign,omitzero"`
	// ShortSince is the day on which its capital fell below the minimum. The close keeps it.
	ShortSince Date `json:"short_since,omitzero"`
}

func (m *Member) columns() []Column {
	return slices.Concat([]Column{
		asText(&m.ID, Key|Required, memberNames),
		asChoice(&m.Kind, memberKinds, Required|Fixed, kindNames),
		asText(&m.ClearingMember, InHeader,
			"clearing_member | Clearing member | Miembro liquidador | miembro liquidador, liquidador").
			refersTo(TableMembers, "member"),
		asChoice(&m.Status, statuses, Required|ByOfficer|KeepsMargins, "status | Status | Estado | estado").
			loosensIf(laxerStatus),
		asMoney(&m.Capital, InHeader|Amount|ByOfficer|KeepsMargins,
			"capital | Capital | Patrimonio técnico | patrimonio, patrimonio técnico").loosensIf(rises),
		asMoney(&m.IndividualMargin, InHeader|Amount|ByOfficer|KeepsMargins,
			"individual_margin | Individual margin | Garantía individual | garantía individual").loosensIf(rises),
		asMoney(&m.ExtraLRI, InHeader|Amount|ByOfficer|KeepsMargins,
			"extra_lri | Extraordinary margin, LRI | Garantía extraordinaria, LRI | "+
				"garantía extraordinaria lri, lri extra").loosensIf(rises),
		asMoney(&m.ExtraLMC, InHeader|Amount|ByOfficer|KeepsMargins,
			"extra_lmc | Extraordinary margin, LMC | Garantía extraordinaria, LMC | "+
				"garantía extraordinaria lmc, lmc extra").loosensIf(rises),
		asMoney(&m.StandbyOrdered, InHeader|Amount|ByOfficer|KeepsMargins,
			"standby_ordered | Stand-by letters ordered | Cartas stand-by ordenadas | "+
				"standby ordenada, standby ordenadas, standby ordenado").loosensIf(rises),
		asMoney(&m.StandbyIssued, InHeader|Amount|ByOfficer|KeepsMargins,
			"standby_issued | Stand-by letters issued | Cartas stand-by emitidas | "+
				"standby emitida, standby emitidas, standby emitido").loosensIf(falls),
	}, m.Modes.columns(""), []Column{
		asText(&m.PaymentAgent, KeepsMargins, paymentAgentNames),
		asWords(&m.Segments, KeepsMargins, "segments | Segments | Segmentos | segmentos").
			suchAs("derivatives fixed_income equity"),
		asYesNo(&m.Sovereign, KeepsMargins,
			"sovereign | Nation or central bank | Nación o Banco de la República | soberano"),
		asDate(&m.ShortSince, KeepsMargins,
			"short_since | Short of capital since | En defecto desde | en defecto desde"),
	})
}

// AccountKind says whose positions an account holds.
type AccountKind string

// The kinds of account.
const (
	OwnAccount      AccountKind = "own"
	ClientAccount   AccountKind = "client"
	DailyAccount    AccountKind = "daily"
	ResidualAccount AccountKind = "residual"
)

var accountKinds = newChoices("accountKind", OwnAccount, ClientAccount, DailyAccount, ResidualAccount)

// Account holds positions and the collateral posted for them.
type Account struct {
	ID           AccountID   `json:"account"`
	Member       MemberID    `json:"member"`
	Kind         AccountKind `json:"kind"`
	Collateral   Money       `json:"collateral,omitzero"`    // in cash
	OTC          bool        `json:"otc,omitzero"`           // enabled for over-the-counter products (art. 2.3.1.1)
	EquityOnly   bool        `json:"equity_only,omitzero"`   // kept for equity derivatives, so that shares count as collateral
	PaymentAgent AgentID     `json:"payment_agent,omitzero"` // its member's if empty
}

func (a *Account) columns() []Column {
	return []Column{
		asText(&a.ID, Key|Required, accountNames).loosensIf(never),
		asText(&a.Member, Required|Fixed, memberNames).loosensIf(never).refersTo(TableMembers, "member"),
		asChoice(&a.Kind, accountKinds, Required|Fixed, kindNames).loosensIf(never),
		asMoney(&a.Collateral, InHeader|Amount|ByOfficer|KeepsMargins,
			"collateral | Collateral | Garantías constituidas | garantía, garantías, colateral").loosensIf(rises),
		asYesNo(&a.OTC, InHeader|ByOfficer|KeepsMargins, otcNames).loosensIf(turnsYes),
		asYesNo(&a.EquityOnly, Optional,
			"equity_only | Equity derivatives only | Solo derivados de renta variable | solo renta variable").
			loosensIf(turnsYes),
		asText(&a.PaymentAgent, KeepsMargins, paymentAgentNames),
	}
}
