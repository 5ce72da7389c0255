package market

import "github.com/shopspring/decimal"

// These tables take a future from its last trading day to its delivery (art. 5.3 of 2013).

// Depository is where an asset is held and transferred.
type Depository string

// Deliverable is one of the securities in a future's basket. The first of a contract's is the clearing house's default.
type Deliverable struct {
	Symbol           Symbol          `json:"symbol"`
	Security         Symbol          `json:"security"`
	ConversionFactor decimal.Decimal `json:"conversion_factor"`
}

func (d *Deliverable) columns() []Column {
	return []Column{
		asText(&d.Symbol, Key|Required|KeepsMargins, symbolNames).refersTo(TableContracts, "symbol"),
		asText(&d.Security, Key|Required|KeepsMargins, securityNames).refersTo(TableSecurities, "security"),
		asNumber(&d.ConversionFactor, Required|KeepsMargins,
			"conversion_factor | Conversion factor | Factor de conversión | factor de conversión"),
	}
}

// Notice is a seller's choice of a deliverable for some of its contracts.
type Notice struct {
	Account    AccountID  `json:"account"`
	Symbol     Symbol     `json:"symbol"`
	Security   Symbol     `json:"security"`
	Quantity   Quantity   `json:"quantity"`
	Depository Depository `json:"depository,omitzero"`
}

func (n *Notice) columns() []Column {
	return []Column{
		asText(&n.Account, Key|Required|KeepsMargins, accountNames),
		asText(&n.Symbol, Key|Required|KeepsMargins, symbolNames),
		asText(&n.Security, Key|Required|KeepsMargins, securityNames),
		asQuantity(&n.Quantity, Required|KeepsMargins, quantityNames).loosensIf(never),
		asText(&n.Depository, KeepsMargins, depositoryNames).loosensIf(never),
	}
}

// Party is an account, or whoever moves the cash for some accounts: a clearing member or a payment agent.
type Party string

// Level is how near to each other a pair's two accounts are.
type Level string

// The levels, from the nearest.
const (
	WithinMember         Level = "member"
	WithinClearingMember Level = "clearing_member"
	WithinPaymentAgent   Level = "payment_agent"
	WithinHouse          Level = "clearing_house"
)

var levels = newChoices("pairLevel", WithinMember, WithinClearingMember, WithinPaymentAgent, WithinHouse)

// PairID names a pair.
type PairID string

// Pair is a seller that has to deliver one security, and the buyer that has to pay for it. The close makes them.
type Pair struct {
	ID          PairID     `json:"pair"`
	Due         Date       `json:"due"`
	Symbol      Symbol     `json:"symbol"`
	Underlying  Symbol     `json:"underlying,omitzero"` // whose LOLE it uses
	Seller      AccountID  `json:"seller"`
	Buyer       AccountID  `json:"buyer"`
	SellerPayer Party      `json:"seller_payer"`
	BuyerPayer  Party      `json:"buyer_payer"`
	Level       Level      `json:"level"`
	Security    Symbol     `json:"security"`
	Depository  Depository `json:"depository"`
	Quantity    Quantity   `json:"quantity"` // in contracts
	Units       Quantity   `json:"units"`
	// Price is the security's, after the conversion factor and with the accrued coupon.
	Price Price `json:"price"`
	Cash  Money `json:"cash"`
	// MarginPct of what either side still owes is retained from its collateral.
	MarginPct decimal.Decimal `json:"margin_pct"`
}

func (p *Pair) columns() []Column {
	return []Column{
		asText(&p.ID, Key|Required, "pair | Pair | Pareja | pareja"),
		asDate(&p.Due, Required|Fixed, dueNames),
		asText(&p.Symbol, Required|Fixed, symbolNames),
		asText(&p.Underlying, InHeader|Fixed, underlyingNames),
		asText(&p.Seller, Required|Fixed, "seller | Seller | Vendedor | vendedor, cuenta vendedora"),
		asText(&p.Buyer, Required|Fixed, "buyer | Buyer | Comprador | comprador, cuenta compradora"),
		asText(&p.SellerPayer, Required|Fixed,
			"seller_payer | Seller's payer | Pagador del vendedor | pagador del vendedor"),
		asText(&p.BuyerPayer, Required|Fixed,
			"buyer_payer | Buyer's payer | Pagador del comprador | pagador del comprador"),
		asChoice(&p.Level, levels, Required|Fixed, "level | Paired within | Nivel | nivel"),
		asText(&p.Security, Required|Fixed, securityNames),
		asText(&p.Depository, Required|Fixed, depositoryNames),
		asQuantity(&p.Quantity, Required|Fixed, quantityNames),
		asQuantity(&p.Units, Required|Fixed, unitsNames),
		asQuote(&p.Price, Required|Fixed, priceNames),
		asMoney(&p.Cash, Required|Fixed, "cash | Cash | Efectivo | efectivo"),
		asPercent(&p.MarginPct, Required, "margin_pct | Retained % | Retenido % | margen"),
	}
}

// Pesos is the asset of a confirmation of cash.
const Pesos Symbol = "COP"

// Confirmation is what the clearing house has received from a party and sent to it, of one asset, for the pairs of one
// day.
type Confirmation struct {
	Due      Date            `json:"due"`
	Party    Party           `json:"party"`
	Asset    Symbol          `json:"asset"`
	Received decimal.Decimal `json:"received,omitzero"`
	Sent     decimal.Decimal `json:"sent,omitzero"`
	// FailedPrice, on a seller's row, says that the rest will not come. The close settles it by differences, at this
	// reference price.
	FailedPrice Price `json:"failed_price,omitzero"`
	// Late says that something was received after the deadline.
	Late bool `json:"late,omitzero"`
}

func (c *Confirmation) columns() []Column {
	return []Column{
		asDate(&c.Due, Key|Required|ByOfficer, dueNames),
		asText(&c.Party, Key|Required|ByOfficer, "party | Account or payer | Cuenta o pagador | parte"),
		asText(&c.Asset, Key|Required|ByOfficer, "asset | Asset | Activo | activo"),
		asUnitsOrPesos(&c.Received, Amount|ByOfficer, "received | Received | Recibido | recibido").loosensIf(rises),
		asUnitsOrPesos(&c.Sent, Amount|ByOfficer, "sent | Sent | Enviado | enviado"),
		asPriceFilter(&c.FailedPrice, ByOfficer,
			"failed_price | Reference price of the failure | Precio de referencia del incumplimiento | "+
				"precio de incumplimiento"),
		asYesNo(&c.Late, Optional, "late | Late | En retardo | tardío"),
	}
}
