package market

// Position is what an account carried into the day in one contract.
type Position struct {
	Account   AccountID `json:"account"`
	Symbol    Symbol    `json:"symbol"`
	Expiry    Date      `json:"expiry,omitzero"` // of a contract that is not listed
	Strike    Price     `json:"strike,omitzero"` // of a non-standard option
	Quantity  Quantity  `json:"quantity"`        // long is positive; a repo's sign is that of its return leg
	Price     Price     `json:"price,omitzero"`  // the traded price, where the contract settles only at expiry
	TradeDate Date      `json:"trade_date,omitzero"`
}

func (p *Position) columns() []Column {
	return []Column{
		asText(&p.Account, Required, accountNames),
		asText(&p.Symbol, Required, symbolNames),
		asDate(&p.Expiry, InHeader, expiryNames),
		asQuantity(&p.Quantity, Required, quantityNames),
		asQuote(&p.Price, InHeader, priceNames),
		asDate(&p.TradeDate, InHeader,
			"trade_date | Trade date | Fecha de operación | fecha de operación, fecha de negociación"),
		asPriceOrBlank(&p.Strike, Optional, strikeNames),
	}
}
