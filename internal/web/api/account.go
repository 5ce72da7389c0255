package api

import "github.com/riskgate/riskgate/internal/market"

// Totals are the figures of an account, or their sums over several.
type Totals struct {
	Margin     Decimal `json:"margin"`
	Collateral Decimal `json:"collateral" doc:"What counts: cash, and securities after haircuts and caps, less what is retained for deliveries"`
	Risk       Decimal `json:"risk" doc:"What is used of the clearing member's LRI"`
	CallRisk   Decimal `json:"call_risk" doc:"What is used of its LMC, in the scenario that binds"`
}

// MemberSummary is a member, and the sums over the accounts that it owns.
type MemberSummary struct {
	Member   market.MemberID   `json:"member"`
	Kind     market.MemberKind `json:"kind" enum:"general,individual,non_clearing"`
	Status   market.Status     `json:"status" enum:"active,reduce_only,suspended,excluded"`
	Accounts int               `json:"accounts"`
	Totals
}

// MemberDetail is a member with its limits and the members that it clears for. A non-clearing member has only the
// summary and ClearingMember.
type MemberDetail struct {
	MemberSummary
	ClearingMember  market.MemberID `json:"clearing_member,omitempty"`
	Limits          []Limit         `json:"limits" nullable:"false"`
	Unpaid          Decimal         `json:"unpaid,omitempty" doc:"What it owes from earlier days, which uses its LRI on top of its accounts' risk"`
	Sizing          *Sizing         `json:"sizing,omitempty"`
	CallScenarios   []CallScenario  `json:"call_scenarios" nullable:"false"`
	BindingScenario int             `json:"binding_scenario" doc:"The scenario that sets the LMC's use; 0 if none uses any"`
	Members         []MemberSummary `json:"members" nullable:"false" doc:"The non-clearing members that it clears for"`
}

// Sizing lists what makes up the size of the LRI and of the LMC: a share of capital, plus individual margin, plus that
// limit's extraordinary margin, plus stand-by letters ordered, less the letters issued.
type Sizing struct {
	Capital          Decimal `json:"capital"`
	LRICapitalPct    Decimal `json:"lri_capital_pct"`
	LMCCapitalPct    Decimal `json:"lmc_capital_pct"`
	IndividualMargin Decimal `json:"individual_margin"`
	ExtraLRI         Decimal `json:"extra_lri"`
	ExtraLMC         Decimal `json:"extra_lmc"`
	StandbyOrdered   Decimal `json:"standby_ordered"`
	StandbyIssued    Decimal `json:"standby_issued"`
}

// CallScenario is the risk of a margin call if every price moves by Scenario/11 of its call fluctuation.
type CallScenario struct {
	Scenario int     `json:"scenario" doc:"From -11 to 11, and never 0"`
	Risk     Decimal `json:"risk"`
}

// AccountSummary is an account without its positions.
type AccountSummary struct {
	Account market.AccountID   `json:"account"`
	Member  market.MemberID    `json:"member"`
	Kind    market.AccountKind `json:"kind" enum:"own,client,daily,residual"`
	Totals
}

// Accounts is a page of a member's accounts, by risk and then by margin, the largest first.
type Accounts struct {
	Accounts []AccountSummary `json:"accounts" nullable:"false"`
	Next     Cursor           `json:"next,omitempty"`
}

// Account is an account and its net positions.
type Account struct {
	AccountSummary
	ClearingMember market.MemberID `json:"clearing_member"`
	Positions      []Position      `json:"positions" nullable:"false"`
	Cash           Decimal         `json:"cash"`
	Retained       Decimal         `json:"retained" doc:"Held back from its collateral until its deliveries are done"`
	Securities     []Pledge        `json:"securities"`
}

// Pledge is a security that is posted for an account.
type Pledge struct {
	Security market.Symbol `json:"security"`
	Units    Decimal       `json:"units" doc:"Shares, or pesos of a bond's face value"`
}

// Position is a net position.
type Position struct {
	Symbol   market.Symbol  `json:"symbol"`
	Expiry   Date           `json:"expiry" doc:"The maturity or end date, where the contract has none; otherwise empty"`
	Strike   Decimal        `json:"strike,omitempty" doc:"Of a non-standard option"`
	Quantity Decimal        `json:"quantity" doc:"Long is positive, and a repo has the sign of its return leg"`
	Kind     market.Kind    `json:"kind" enum:"future,call,put,forward,repo"`
	Group    market.GroupID `json:"group"`
	Last     Decimal        `json:"last" doc:"The last price; an option's is its model price"`
}
