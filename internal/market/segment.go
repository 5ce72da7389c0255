package market

import "slices"

// Segment is a part of the clearing house with its own margin method and default fund. Nothing offsets across segments.
type Segment string

// The segments. FixedIncome holds the simultáneas and Equity the repos on shares.
const (
	Derivatives Segment = "derivatives"
	FixedIncome Segment = "fixed_income"
	Equity      Segment = "equity"
)

var segments = newChoices("segment", Derivatives, FixedIncome, Equity)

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

func (s *SegmentTerms) columns() []Column {
	return []Column{
		asChoice(&s.Segment, segments, Key|Required|KeepsMargins, segmentNames),
		asMoney(&s.MinimumFund, InHeader|KeepsMargins, "minimum_fund | Least fund | Fondo mínimo | fondo mínimo"),
		asMoney(&s.GeneralContribution, InHeader|KeepsMargins,
			"general_contribution | Least contribution, general | Aportación mínima, general | aporte general"),
		asMoney(&s.IndividualContribution, InHeader|KeepsMargins,
			"individual_contribution | Least contribution, individual | Aportación mínima, individual | "+
				"aporte individual"),
		asMoney(&s.GeneralCapital, InHeader|KeepsMargins,
			"general_capital | Capital, general | Patrimonio, general | patrimonio general"),
		asMoney(&s.IndividualCapital, InHeader|KeepsMargins,
			"individual_capital | Capital, individual | Patrimonio, individual | patrimonio individual"),
	}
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

func (s *StressRisk) columns() []Column {
	return []Column{
		asDate(&s.Date, Key|Required|KeepsMargins, dateNames),
		asText(&s.Member, Key|Required|KeepsMargins, memberNames),
		asChoice(&s.Segment, segments, Key|Required|KeepsMargins, segmentNames),
		asMoney(&s.Risk, Required|KeepsMargins, "risk | Risk | Riesgo | riesgo"),
	}
}

func (v *validation) segment(column string, s Segment) {
	oneOf(v.checker, column, s, segments.words...)
}

func (v *validation) allSegments(m *Market) {
	layout, _ := TableSegments.Layout()
	var terms index[Segment, SegmentTerms]
	each(v.checker, TableSegments, m.Segments, func(s *SegmentTerms) {
		v.segment("segment", s.Segment)
		terms.add(v.checker, "segment", s.Segment, s)
		for i, amount := range [...]Money{
			s.MinimumFund, s.GeneralContribution, s.IndividualContribution, s.GeneralCapital, s.IndividualCapital,
		} {
			v.require(amount >= 0 && amount <= maxPesos, layout.Columns[1+i], "must be from 0 to COP 10^15")
		}
	})
	keyOf := newCodec((*StressRisk).columns).key
	var days index[rowKey, StressRisk]
	each(v.checker, TableStress, m.Stress, func(s *StressRisk) {
		v.require(s.Date < v.today || v.today == 0, "date", "must be before the business date")
		v.clears("member", s.Member)
		v.segment("segment", s.Segment)
		days.add(v.checker, "segment", keyOf(s), s)
	})
}
