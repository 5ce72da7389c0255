package market

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// These tables price the clearing house's services (art. 1.10.1.1 of 2019).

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

// Per is what a fee's rate is multiplied by.
type Per string

// The measures of a fee.
const (
	PerEach     Per = "each"     // contract, member or event
	PerUnit     Per = "unit"     // of the contract's size
	PerBillion  Per = "billion"  // 10^9 units of the contract's size
	PerMillion  Per = "million"  // 10^6 pesos of value
	PerClearing Per = "clearing" // peso of the clearing fee on the same contracts
	PerWage     Per = "wage"     // peso of the monthly minimum wage
	PerYearPct  Per = "year_pct" // the rate is a percentage for a year of 365 days
)

// Tier is one row of the tariff. It applies to a clearing member whose volume in the month before was at least From, in
// its measure.
type Tier struct {
	Fee    FeeID           `json:"fee"`
	From   decimal.Decimal `json:"from"`
	Charge Charge          `json:"charge"`
	// AppliesTo has patterns of symbols, such as TRM*, or for maintenance kinds of member.
	AppliesTo []string        `json:"applies_to,omitzero"`
	Per       Per             `json:"per"`
	Rate      decimal.Decimal `json:"rate"`
	// Weights say how many times a venue's trades count towards the volume, where that is not once.
	Weights map[VenueID]decimal.Decimal `json:"weights,omitzero"`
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

// FeeBasis is something that the closes carry through a month and into the next. Under a fee's id it is a member's
// volume; under PriceBasis, the price that a symbol is valued at; and under EntryBasis, that an ExtraCharge has been
// charged.
type FeeBasis struct {
	Month   Date            `json:"month"` // its first day
	Basis   FeeID           `json:"basis"`
	Subject string          `json:"subject"`
	Value   decimal.Decimal `json:"value"`
}

// The bases that are no fee's.
const (
	PriceBasis FeeID = "price"
	EntryBasis FeeID = "entry"
)

var parseAmount = table.Unambiguous(parseDecimal)

func writeAmount(d decimal.Decimal) string { return table.Disambiguated(d.String()) }

var tariffSheet = &sheet[Tier]{
	form: newForm(TableTariff, columns("fee from charge applies_to per rate", "weights"), "fee from", "", ""),
	rows: func(m *Market) *[]Tier { return &m.Tariff },
	key:  func(t *Tier) rowKey { return rowKey{string(t.Fee), writeAmount(t.From)} },
	read: func(r *table.Row) Tier {
		return Tier{
			Fee:    table.Must(r, "fee", parseText[FeeID]),
			From:   table.May(r, "from", parseAmount),
			Charge: table.Must(r, "charge", parseWord[Charge]),
			AppliesTo: table.May(r, "applies_to", func(text string) ([]string, error) {
				return strings.Fields(text), nil
			}),
			Per:     table.Must(r, "per", parseWord[Per]),
			Rate:    table.Must(r, "rate", parseAmount),
			Weights: table.May(r, "weights", parseWeights),
		}
	},
	write: func(t *Tier) []string {
		var weights []string
		for _, venue := range slices.Sorted(maps.Keys(t.Weights)) {
			weights = append(weights, fmt.Sprint(venue, "=", t.Weights[venue]))
		}
		return cells(t.Fee, writeAmount(t.From), t.Charge, strings.Join(t.AppliesTo, " "), t.Per, writeAmount(t.Rate),
			strings.Join(weights, " "))
	},
}

func parseWeights(text string) (map[VenueID]decimal.Decimal, error) {
	weights := map[VenueID]decimal.Decimal{}
	for word := range strings.FieldsSeq(text) {
		venue, number, _ := strings.Cut(word, "=")
		weight, err := parseDecimal(number)
		if err != nil {
			return nil, fmt.Errorf("%.80q is not a venue and its weight, such as BVC=1.5", word)
		}
		weights[VenueID(venue)] = weight
	}
	return weights, nil
}

var chargesSheet = &sheet[ExtraCharge]{
	form: newForm(TableCharges, columns("entry member fee quantity start", "end"), "entry", "member fee", ""),
	rows: func(m *Market) *[]ExtraCharge { return &m.Charges },
	key:  func(c *ExtraCharge) rowKey { return rowKey{string(c.ID)} },
	read: func(r *table.Row) ExtraCharge {
		return ExtraCharge{
			ID:       table.Must(r, "entry", parseText[ExtraID]),
			Member:   table.Must(r, "member", parseText[MemberID]),
			Fee:      table.Must(r, "fee", parseText[FeeID]),
			Quantity: table.Must(r, "quantity", parseAmount),
			Start:    table.Must(r, "start", ParseDate),
			End:      table.May(r, "end", ParseDate),
		}
	},
	write: func(c *ExtraCharge) []string {
		return cells(c.ID, c.Member, c.Fee, writeAmount(c.Quantity), c.Start, c.End)
	},
}

var feeBasesSheet = &sheet[FeeBasis]{
	form:    newForm(TableFeeBases, columns("month basis subject value", ""), "month basis subject", "", ""),
	creates: true,
	rows:    func(m *Market) *[]FeeBasis { return &m.FeeBases },
	key:     func(b *FeeBasis) rowKey { return rowKey{b.Month.String(), string(b.Basis), b.Subject} },
	read: func(r *table.Row) FeeBasis {
		return FeeBasis{
			Month:   table.Must(r, "month", ParseDate),
			Basis:   table.Must(r, "basis", parseText[FeeID]),
			Subject: table.Must(r, "subject", parseText[string]),
			Value:   table.Must(r, "value", parseAmount),
		}
	},
	write: func(b *FeeBasis) []string { return cells(b.Month, b.Basis, b.Subject, writeAmount(b.Value)) },
}
