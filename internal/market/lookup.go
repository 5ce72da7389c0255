package market

import "slices"

// GroupOf returns the row of Groups that a contract belongs to. Validation ensures that there is one.
func (m *Market) GroupOf(c *Contract) Group {
	return m.Groups[slices.IndexFunc(m.Groups, func(g Group) bool { return g.ID == c.Group })]
}

// Security returns the security with the given symbol, or the zero Security if there is none.
func (m *Market) Security(symbol Symbol) Security {
	for _, s := range m.Securities {
		if s.Symbol == symbol {
			return s
		}
	}
	return Security{}
}

// ContractsBySymbol returns a new index of Contracts. Its values point into that slice.
func (m *Market) ContractsBySymbol() map[Symbol]*Contract {
	contracts := map[Symbol]*Contract{}
	for i := range m.Contracts {
		contracts[m.Contracts[i].Symbol] = &m.Contracts[i]
	}
	return contracts
}
