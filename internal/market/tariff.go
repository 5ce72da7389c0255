package market

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// This file has the tables that price the clearing house's services (art. 1.10.1.1 of 2019).

// FeeID names a fee, which has a row of the tariff for each of its tiers.
type FeeID string

// Charge is what a fee is charged for.
type Charge string

// The charges.
const (
	ForClearing     Charge = "clearing"      // each side of a trade
	ForRepo         Charge = "repo"          // each side of a repo, each calendar day
	ForDelivery     Charge = "delivery"      // each side of a contract that goes to delivery
	ForManagement   Charge = "management"    // a transfer of a position from an earlier day
	ForResidual     Charge = "residual"      // what the close sweeps into the residual account
	ForMaintenance  Charge = "maintenance"   // each member, each month
	ForLateEvent    Charge = "late_event"    // each late payment or delivery
	ForLateInterest Charge = "late_interest" // what is paid late
	ForEachMonth    Charge = "monthly"       // an ExtraCharge, each month that it runs
	ForOnce         Charge = "once"          // an ExtraCharge
)

var charges = newChoices("charge", ForClearing, ForRepo, ForDelivery, ForManagement, ForResidual, ForMaintenance,
	ForLateEvent, ForLateInterest, ForEachMonth, ForOnce)

// Per is what a fee's rate is multiplied by.
type Per string

// The measures of a fee. The rate is charged once for each of the things named.
const (
	PerEach     Per = "each"     // contract, member or event
	PerUnit     Per = "unit"     // of the contract's size
	PerBillion  Per = "billion"  // 10^9 units of the contract's size
	PerMillion  Per = "million"  // 10^6 pesos of value
	PerClearing Per = "clearing" // peso of the clearing fee on the same contracts
	PerWage     Per = "wage"     // peso of the monthly minimum wage
	PerYearPct  Per = "year_pct" // the rate is a percentage for a year of 365 days
)

var feeMeasures = newChoices("per", PerEach, PerUnit, PerBillion, PerMillion, PerClearing, PerWage, PerYearPct)

func isYearlyRate(r *table.Row) bool { return Per(r.Text("per")) == PerYearPct }

// Tier is one row of the tariff. It applies to a clearing member whose volume in the previous month, counted in the
// unit of Per, was at least From.
type Tier struct {
	Fee    FeeID           `json:"fee"`
	From   decimal.Decimal `json:"from"`
	Charge Charge          `json:"charge"`
	// AppliesTo has patterns of symbols, such as TRM*. For a maintenance fee it has kinds of member.
	AppliesTo []string        `json:"applies_to,omitzero"`
	Per       Per             `json:"per"`
	Rate      decimal.Decimal `json:"rate"`
	// Weights say how many times each venue's trades count towards the volume. A venue that is not listed counts once.
	Weights map[VenueID]decimal.Decimal `json:"weights,omitzero"`
}

func (t *Tier) columns() []Column {
	return []Column{
		asID(&t.Fee, RequiredKey|KeepsMargins, feeNames),
		asNonNegativeSize(&t.From, Key|InHeader|KeepsMargins, "from | From | Desde | desde"),
		asChoice(&t.Charge, charges, Required|KeepsMargins, "charge | Charge | Cargo | concepto"),
		asPatterns(&t.AppliesTo, InHeader|KeepsMargins, "applies_to | Applies to | Aplica a | aplica a").
			withExample("TRM* USD0*"),
		asUncheckedChoice(&t.Per, feeMeasures, Required|KeepsMargins, "per | Measure | Medida | por"),
		asNonNegativeSize(&t.Rate, Required|KeepsMargins, "rate | Rate | Importe unitario | tasa").
			inPercentIf(isYearlyRate),
		asWeights(&t.Weights, KeepsMargins, "weights | Venues' weights | Ponderación por sistema | ponderaciones").
			withExample("BVC=1.5"),
	}
}

// ExtraID names an ExtraCharge.
type ExtraID string

// ExtraCharge is a fee for something that the journal does not see, such as admission or a terminal. A negative
// quantity is a rebate.
type ExtraCharge struct {
	ID       ExtraID         `json:"entry"`
	Member   MemberID        `json:"member"`
	Fee      FeeID           `json:"fee"`
	Quantity decimal.Decimal `json:"quantity"`
	Start    Date            `json:"start"`
	End      Date            `json:"end,omitzero"`
}

func (c *ExtraCharge) columns() []Column {
	return []Column{
		asID(&c.ID, RequiredKey|KeepsMargins, "entry | Entry | Registro | registro"),
		asText(&c.Member, Required|Fixed|KeepsMargins, memberNames).refersTo(TableMembers, "member"),
		asText(&c.Fee, Required|Fixed|KeepsMargins, feeNames).refersTo(TableTariff, "fee"),
		asSize(&c.Quantity, Required|KeepsMargins, quantityNames),
		asDate(&c.Start, Required|KeepsMargins, startNames),
		asDate(&c.End, KeepsMargins, "end | End | Fin | fin, fecha de fin"),
	}
}

// FeeBasis is a figure that the closes carry through a month and into the next, in order to compute fees. Its Basis
// says what it is. With a fee's id, it is the volume of the member in Subject. With PriceBasis, it is the price at
// which the symbol in Subject is valued. With EntryBasis, it records that the ExtraCharge in Subject has been charged.
type FeeBasis struct {
	Month   Date            `json:"month"` // its first day
	Basis   FeeID           `json:"basis"`
	Subject string          `json:"subject"`
	Value   decimal.Decimal `json:"value"`
}

func (b *FeeBasis) columns() []Column {
	return []Column{
		asDate(&b.Month, RequiredKey|KeepsMargins, "month | Month | Mes | mes"),
		asText(&b.Basis, RequiredKey|KeepsMargins, "basis | Basis | Base | base"),
		asID(&b.Subject, RequiredKey|KeepsMargins, "subject | Subject | Asunto | sujeto"),
		asSize(&b.Value, Required|KeepsMargins, "value | Value | Valor | valor"),
	}
}

// The bases that are no fee's.
const (
	PriceBasis FeeID = "price"
	EntryBasis FeeID = "entry"
)
