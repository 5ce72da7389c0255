package market

// MemberKind says whether a member clears, and for whom.
type MemberKind string

// The kinds of member.
const (
	General     MemberKind = "general"
	Individual  MemberKind = "individual"
	NonClearing MemberKind = "non_clearing"
)

// Status says whether a member may trade.
type Status string

// The states of a member. ReduceOnly allows only trades that close positions.
const (
	Active     Status = "active"
	ReduceOnly Status = "reduce_only"
	Suspended  Status = "suspended"
	Excluded   Status = "excluded"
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

// AccountKind says whose positions an account holds.
type AccountKind string

// The kinds of account.
const (
	OwnAccount      AccountKind = "own"
	ClientAccount   AccountKind = "client"
	DailyAccount    AccountKind = "daily"
	ResidualAccount AccountKind = "residual"
)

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
