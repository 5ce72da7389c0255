package market

// Venue is a trading or registration system, and the kinds of contract that it may report.
type Venue struct {
	ID     VenueID `json:"venue"`
	Kinds  []Kind  `json:"kinds"`
	Halted bool    `json:"halted,omitzero"` // all that it reports is rejected, annulments too

	FIXVersion FIXVersion `json:"fix_version,omitzero"`
}

func (v *Venue) columns() []Column {
	return []Column{
		asID(&v.ID, RequiredKey|KeepsMargins, "venue | Venue | Sistema | sistema, sistema de negociación"),
		asWords(&v.Kinds, InHeader|KeepsMargins, "kinds | Kinds of contract | Tipos de contrato | tipos, clases").
			withExample("future call put forward repo"),
		asYesNo(&v.Halted, ByOfficer|KeepsMargins, haltedNames).loosensIf(turnsNo),
		asFIXVersion(&v.FIXVersion, KeepsMargins, "fix_version | FIX version | Versión de FIX | versión fix").
			withExample("4.4, 5.0SP2"),
	}
}

// VenueIDs returns the venues' ids, in order.
func (m *Market) VenueIDs() (ids []VenueID) {
	for _, v := range m.Venues {
		ids = append(ids, v.ID)
	}
	return ids
}
