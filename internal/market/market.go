// Package market describes what a clearing house clears, and for whom: contracts and their risk parameters, members
// and accounts, prices, and the positions carried into the day.
//
// A [Market] is plain data, with one slice for each table. [Load] reads it from a folder that has a file for each
// table. During the day, [Market.Edit] turns an operator's edits into a [Patch], and [Market.Apply] gives the market
// that follows.
//
// Each type of row describes its columns in a method called columns; see [Column]. A rule about one cell belongs to its
// column's type, in column_type.go. A rule that involves several cells or tables is in one of the validate files.
//
// Articles are those of the Circular Única of the CRCC, Colombia's central counterparty.
package market

// Ids are text of at most 64 bytes, compared exactly.
type (
	// Symbol names a contract or an underlying.
	Symbol string
	// SecurityID is another name of a contract, such as a bond's ISIN. A venue gives it in SecurityID(48).
	SecurityID string
	// GroupID names a compensation group.
	GroupID string
	// MemberID names a member of the clearing house.
	MemberID string
	// AccountID names an account, uniquely across all members.
	AccountID string
	// VenueID names a venue. It is also the venue's FIX SenderCompID.
	VenueID string
)

// Market is the state of a clearing house at the open of a business day.
//
// The JSON names are part of the journal's format, which stores a Market in this form.
type Market struct {
	Settings  Settings   `json:"settings,omitzero"`
	Groups    []Group    `json:"groups,omitzero"`
	Offsets   []Offset   `json:"offsets,omitzero"`
	Contracts []Contract `json:"contracts,omitzero"`
	Quotes    []Quote    `json:"prices,omitzero"`
	Members   []Member   `json:"members,omitzero"`
	Accounts  []Account  `json:"accounts,omitzero"`
	Positions []Position `json:"positions,omitzero"`
	Delivery  []Delivery `json:"delivery,omitzero"`
	GOLE      []GOLE     `json:"gole,omitzero"`
	Venues    []Venue    `json:"venues,omitzero"`

	Products   []Product        `json:"products,omitzero"`
	Securities []Security       `json:"securities,omitzero"`
	Pledges    []Pledge         `json:"collateral,omitzero"`
	Closures   []Closure        `json:"closures,omitzero"`
	Fixings    []Fixing         `json:"fixings,omitzero"`
	Events     []CorporateEvent `json:"events,omitzero"`
	Payments   []Payment        `json:"payments,omitzero"`

	Deliverables  []Deliverable         `json:"deliverables,omitzero"`
	Notices       []Notice              `json:"notices,omitzero"`
	Pairs         []Pair                `json:"pairs,omitzero"`
	Confirmations []Confirmation        `json:"confirmations,omitzero"`
	Segments      []SegmentRequirements `json:"segments,omitzero"`
	Stress        []StressRisk          `json:"stress,omitzero"`
	Tariff        []Tier                `json:"tariff,omitzero"`
	Charges       []ExtraCharge         `json:"charges,omitzero"`
	FeeBases      []FeeBasis            `json:"fee_bases,omitzero"`

	// LastClosed is the business day before this one, if this market came from closing it.
	LastClosed Date `json:"last_closed,omitzero"`
}

// FellDue reports whether something due on a day is due today: the business date is the first one on or after that day.
func (m *Market) FellDue(day Date) bool {
	return day == m.Settings.BusinessDate || m.LastClosed != 0 && m.LastClosed < day && day < m.Settings.BusinessDate
}

// Rates returns the symbols whose price is a rate in percent: the indexes, and the swaps on them.
func (m *Market) Rates() map[Symbol]bool {
	rates := map[Symbol]bool{}
	for i := range m.Contracts {
		if c := &m.Contracts[i]; c.Index != "" {
			rates[c.Symbol] = true
			rates[c.Index] = true
		}
	}
	return rates
}
