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
	statuses      = newChoices("status", Active, ReduceOnly, Suspended, Excluded)
	statusRelaxes = towardsLastOf(Excluded, Suspended, ReduceOnly, Active)
)

// Member is a member of the clearing house. The amounts size a clearing member's LRI and LMC.
type Member struct {
	ID               MemberID   `json:"member"`
	Kind             MemberKind `json:"kind"`
	ClearingMember   MemberID   `json:"clearing_member,omitzero"` // who clears for a non-clearing member
	Status           Status     `json:"status"`
	Capital          Money      `json:"capital,omitzero"`
	IndividualMargin Money      `json:"individual_margin,omitzero"`
	ExtraLRI         Money      `json:"extra_lri,omitzero"`
	ExtraLMC         Money      `json:"extra_lmc,omitzero"`
	StandbyOrdered   Money      `json:"standby_ordered,omitzero"`
	StandbyIssued    Money      `json:"standby_issued,omitzero"`
	Modes            Modes      `json:"modes,omitzero"`
	PaymentAgent     AgentID    `json:"payment_agent,omitzero"` // who pays for its accounts, if not its clearing member

	Segments []Segment `json:"segments,omitzero"` // the segments that it clears in; all if empty
	// Sovereign is for the Nation and the central bank, which need no capital and stay out of the default fund.
	Sovereign bool `json:"sovereign,omitzero"`
	// ShortSince is the day on which the member's capital fell below the minimum. The close sets it and clears it.
	ShortSince Date `json:"short_since,omitzero"`
}

// postedAmount is the traits of money that backs a limit, and that officers deposit and release.
const postedAmount = InHeader | Amount | ByOfficer | KeepsMargins

func (m *Member) columns() []Column {
	return slices.Concat([]Column{
		asID(&m.ID, RequiredKey, memberNames),
		asChoice(&m.Kind, memberKinds, Required|Fixed, kindNames),
		asText(&m.ClearingMember, InHeader,
			"clearing_member | Clearing member | Miembro liquidador | miembro liquidador, liquidador").
			refersTo(TableMembers, "member"),
		asChoice(&m.Status, statuses, Required|ByOfficer|KeepsMargins, "status | Status | Estado | estado").
			loosensIf(statusRelaxes),
		asMoney(&m.Capital, postedAmount,
			"capital | Capital | Patrimonio técnico | patrimonio, patrimonio técnico").loosensIf(rises),
		asMoney(&m.IndividualMargin, postedAmount,
			"individual_margin | Individual margin | Garantía individual | garantía individual").loosensIf(rises),
		asMoney(&m.ExtraLRI, postedAmount,
			"extra_lri | Extraordinary margin, LRI | Garantía extraordinaria, LRI | "+
				"garantía extraordinaria lri, lri extra").loosensIf(rises),
		asMoney(&m.ExtraLMC, postedAmount,
			"extra_lmc | Extraordinary margin, LMC | Garantía extraordinaria, LMC | "+
				"garantía extraordinaria lmc, lmc extra").loosensIf(rises),
		asMoney(&m.StandbyOrdered, postedAmount,
			"standby_ordered | Stand-by letters ordered | Cartas stand-by ordenadas | "+
				"standby ordenada, standby ordenadas, standby ordenado").loosensIf(rises),
		asMoney(&m.StandbyIssued, postedAmount,
			"standby_issued | Stand-by letters issued | Cartas stand-by emitidas | "+
				"standby emitida, standby emitidas, standby emitido").loosensIf(falls),
	}, m.Modes.columns(""), []Column{
		asID(&m.PaymentAgent, KeepsMargins, paymentAgentNames),
		asWords(&m.Segments, KeepsMargins, "segments | Segments | Segmentos | segmentos").
			withExample("derivatives fixed_income equity"),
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
	ID         AccountID   `json:"account"`
	Member     MemberID    `json:"member"`
	Kind       AccountKind `json:"kind"`
	Collateral Money       `json:"collateral,omitzero"` // in cash
	OTC        bool        `json:"otc,omitzero"`        // enabled for over-the-counter products (art. 2.3.1.1)
	// EquityOnly marks an account that is kept for equity derivatives, where shares count as collateral.
	EquityOnly   bool    `json:"equity_only,omitzero"`
	PaymentAgent AgentID `json:"payment_agent,omitzero"` // its member's if empty
}

func (a *Account) columns() []Column {
	return []Column{
		asID(&a.ID, RequiredKey, accountNames).loosensIf(never),
		asText(&a.Member, Required|Fixed, memberNames).loosensIf(never).refersTo(TableMembers, "member"),
		asChoice(&a.Kind, accountKinds, Required|Fixed, kindNames).loosensIf(never),
		asMoney(&a.Collateral, postedAmount,
			"collateral | Collateral | Garantías constituidas | garantía, garantías, colateral").loosensIf(rises),
		asYesNo(&a.OTC, InHeader|ByOfficer|KeepsMargins, otcNames).loosensIf(turnsYes),
		asYesNo(&a.EquityOnly, Optional,
			"equity_only | Equity derivatives only | Solo derivados de renta variable | solo renta variable").
			loosensIf(turnsYes),
		asID(&a.PaymentAgent, KeepsMargins, paymentAgentNames),
	}
}
