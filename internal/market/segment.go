package market

import (
	"slices"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Segment is a part of the clearing house with its own margin method and default fund. Nothing offsets across segments.
type Segment string

// The segments. FixedIncome holds the simultáneas and Equity the repos on shares.
const (
	Derivatives Segment = "derivatives"
	FixedIncome Segment = "fixed_income"
	Equity      Segment = "equity"
)

// AllSegments returns the segments, in the order of the Circular.
func AllSegments() [3]Segment { return [...]Segment{Derivatives, FixedIncome, Equity} }

// SegmentTerms is what a segment asks of its clearing members (art. 2.1.1.2, 2.1.1.3, 2.5.1.9, 2.5.1.10 and their
// twins).
type SegmentTerms struct {
	Segment                Segment `json:"segment"`
	MinimumFund            Money   `json:"minimum_fund,omitzero"`
	GeneralContribution    Money   `json:"general_contribution,omitzero"`
	IndividualContribution Money   `json:"individual_contribution,omitzero"`
	GeneralCapital         Money   `json:"general_capital,omitzero"`
	IndividualCapital      Money   `json:"individual_capital,omitzero"`
}

// Minimums returns the least that a kind of clearing member contributes to the default fund, and the least capital that
// it has.
func (s *SegmentTerms) Minimums(kind MemberKind) (contribution, capital Money) {
	if kind == General {
		return s.GeneralContribution, s.GeneralCapital
	}
	return s.IndividualContribution, s.IndividualCapital
}

// ClearsIn reports whether a member is one of a segment's clearing members.
func (m *Member) ClearsIn(s Segment) bool {
	return m.Kind != NonClearing && m.Status != Excluded && (len(m.Segments) == 0 || slices.Contains(m.Segments, s))
}

// StressRisk is a clearing member's risk under stress at one close, in its worst scenario. The default fund is sized on
// those above zero.
type StressRisk struct {
	Date    Date     `json:"date"`
	Member  MemberID `json:"member"`
	Segment Segment  `json:"segment"`
	Risk    Money    `json:"risk"`
}

var segmentsSheet = &sheet[SegmentTerms]{
	form: newForm(TableSegments, columns("segment minimum_fund general_contribution individual_contribution "+
		"general_capital individual_capital", ""), "segment", "", ""),
	rows: func(m *Market) *[]SegmentTerms { return &m.Segments },
	key:  func(s *SegmentTerms) rowKey { return rowKey{string(s.Segment)} },
	read: func(r *table.Row) SegmentTerms {
		return SegmentTerms{
			Segment:                table.Must(r, "segment", parseWord[Segment]),
			MinimumFund:            table.May(r, "minimum_fund", parseMoney),
			GeneralContribution:    table.May(r, "general_contribution", parseMoney),
			IndividualContribution: table.May(r, "individual_contribution", parseMoney),
			GeneralCapital:         table.May(r, "general_capital", parseMoney),
			IndividualCapital:      table.May(r, "individual_capital", parseMoney),
		}
	},
	write: func(s *SegmentTerms) []string {
		return cells(s.Segment, s.MinimumFund, s.GeneralContribution, s.IndividualContribution, s.GeneralCapital,
			s.IndividualCapital)
	},
}

var stressSheet = &sheet[StressRisk]{
	form: newForm(TableStress, columns("date member segment risk", ""), "date member segment", "", ""),
	rows: func(m *Market) *[]StressRisk { return &m.Stress },
	key:  func(s *StressRisk) rowKey { return rowKey{s.Date.String(), string(s.Member), string(s.Segment)} },
	read: func(r *table.Row) StressRisk {
		return StressRisk{
			Date:    table.Must(r, "date", ParseDate),
			Member:  table.Must(r, "member", parseText[MemberID]),
			Segment: table.Must(r, "segment", parseWord[Segment]),
			Risk:    table.Must(r, "risk", parseMoney),
		}
	},
	write: func(s *StressRisk) []string { return cells(s.Date, s.Member, s.Segment, s.Risk) },
}

func (v *validation) segment(column string, s Segment) {
	oneOf(v.checker, column, s, Derivatives, FixedIncome, Equity)
}

func (v *validation) allSegments(m *Market) {
	var segments index[Segment, SegmentTerms]
	each(v.checker, TableSegments, m.Segments, func(s *SegmentTerms) {
		v.segment("segment", s.Segment)
		segments.add(v.checker, "segment", s.Segment, s)
		for i, amount := range [...]Money{
			s.MinimumFund, s.GeneralContribution, s.IndividualContribution, s.GeneralCapital, s.IndividualCapital,
		} {
			v.require(amount >= 0 && amount <= maxPesos, segmentsSheet.Columns[1+i], "must be from 0 to COP 10^15")
		}
	})
	var days index[rowKey, StressRisk]
	each(v.checker, TableStress, m.Stress, func(s *StressRisk) {
		v.require(s.Date < v.today || v.today == 0, "date", "must be before the business date")
		v.clears("member", s.Member)
		v.segment("segment", s.Segment)
		days.add(v.checker, "segment", stressSheet.key(s), s)
	})
}
