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
func AllSegments() [3]Segment { return [3]Segment(segments.words) }

// SegmentRequirements is what a segment requires of its clearing members (art. 2.1.1.2, 2.1.1.3, 2.5.1.9, 2.5.1.10, and
// their counterparts for the other segments).
type SegmentRequirements struct {
	Segment                Segment `json:"segment"`
	MinimumFund            Money   `json:"minimum_fund,omitzero"`
	GeneralContribution    Money   `json:"general_contribution,omitzero"`
	IndividualContribution Money   `json:"individual_contribution,omitzero"`
	GeneralCapital         Money   `json:"general_capital,omitzero"`
	IndividualCapital      Money   `json:"individual_capital,omitzero"`
}

func (s *SegmentRequirements) columns() []Column {
	return []Column{
		asChoice(&s.Segment, segments, RequiredKey|KeepsMargins, segmentNames),
		asCappedMoney(&s.MinimumFund, InHeader|KeepsMargins, "minimum_fund | Least fund | Fondo mínimo | fondo mínimo"),
		asCappedMoney(&s.GeneralContribution, InHeader|KeepsMargins,
			"general_contribution | Least contribution, general | Aportación mínima, general | aporte general"),
		asCappedMoney(&s.IndividualContribution, InHeader|KeepsMargins,
			"individual_contribution | Least contribution, individual | Aportación mínima, individual | "+
				"aporte individual"),
		asCappedMoney(&s.GeneralCapital, InHeader|KeepsMargins,
			"general_capital | Capital, general | Patrimonio, general | patrimonio general"),
		asCappedMoney(&s.IndividualCapital, InHeader|KeepsMargins,
			"individual_capital | Capital, individual | Patrimonio, individual | patrimonio individual"),
	}
}

// Minimums returns the least contribution to the default fund, and the least capital, for a kind of clearing member.
func (s *SegmentRequirements) Minimums(kind MemberKind) (contribution, capital Money) {
	if kind == General {
		return s.GeneralContribution, s.GeneralCapital
	}
	return s.IndividualContribution, s.IndividualCapital
}

// ClearsIn reports whether a member is one of a segment's clearing members.
func (m *Member) ClearsIn(s Segment) bool {
	return m.Kind != NonClearing && m.Status != Excluded && (len(m.Segments) == 0 || slices.Contains(m.Segments, s))
}

// StressRisk is a clearing member's risk in its worst stress scenario at one close. The default fund is sized on the
// risks that are above zero.
type StressRisk struct {
	Date    Date     `json:"date"`
	Member  MemberID `json:"member"`
	Segment Segment  `json:"segment"`
	Risk    Money    `json:"risk"`
}

func (s *StressRisk) columns() []Column {
	return []Column{
		asDate(&s.Date, RequiredKey|KeepsMargins, dateNames),
		asText(&s.Member, RequiredKey|KeepsMargins, memberNames),
		asChoice(&s.Segment, segments, RequiredKey|KeepsMargins, segmentNames),
		asSignedMoney(&s.Risk, Required|KeepsMargins, "risk | Risk | Riesgo | riesgo"),
	}
}
