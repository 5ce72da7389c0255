package market

import "github.com/shopspring/decimal"

// This file has the tables that take a future from its last trading day to its delivery (art. 5.3 of 2013).

// Depository is where an asset is held and transferred.
type Depository string

// Deliverable is one of the securities in a future's basket, which are those that a seller may deliver. A contract's
// first deliverable is the default.
type Deliverable struct {
	Symbol           Symbol          `json:"symbol"`
	Security         Symbol          `json:"security"`
	ConversionFactor decimal.Decimal `json:"conversion_factor"`
}

func (d *Deliverable) columns() []Column {
	return []Column{
		asText(&d.Symbol, RequiredKey|KeepsMargins, symbolNames).refersTo(TableContracts, "symbol"),
		asText(&d.Security, RequiredKey|KeepsMargins, securityNames).refersTo(TableSecurities, "security"),
		asConversionFactor(&d.ConversionFactor, Required|KeepsMargins,
			"conversion_factor | Conversion factor | Factor de conversión | factor de conversión"),
	}
}

// Notice is a seller's choice of the security that it will deliver for some of its contracts.
type Notice struct {
	Account    AccountID  `json:"account"`
	Symbol     Symbol     `json:"symbol"`
	Security   Symbol     `json:"security"`
	Quantity   Quantity   `json:"quantity"`
	Depository Depository `json:"depository,omitzero"`
}

func (n *Notice) columns() []Column {
	return []Column{
		asText(&n.Account, RequiredKey|KeepsMargins, accountNames),
		asText(&n.Symbol, RequiredKey|KeepsMargins, symbolNames),
		asText(&n.Security, RequiredKey|KeepsMargins, securityNames),
		asUnits(&n.Quantity, Required|KeepsMargins, quantityNames).loosensIf(never),
		asID(&n.Depository, KeepsMargins, depositoryNames).loosensIf(never),
	}
}

// Party names an account, or whoever pays and receives the cash of some accounts: a clearing member or a payment agent.
type Party string

// Level is the smallest unit that contains both accounts of a pair. The close pairs accounts at each level in turn.
type Level string

// The levels, from the nearest.
const (
	WithinMember         Level = "member"
	WithinClearingMember Level = "clearing_member"
	WithinPaymentAgent   Level = "payment_agent"
	WithinClearingHouse  Level = "clearing_house"
)

var levels = newChoices("pairLevel", WithinMember, WithinClearingMember, WithinPaymentAgent, WithinClearingHouse)

// PairID names a pair.
type PairID string

// Pair is a seller that has to deliver one security, and the buyer that has to pay for it. The close of a future's last
// trading day makes the pairs.
type Pair struct {
	ID          PairID     `json:"pair"`
	Due         Date       `json:"due"`
	Symbol      Symbol     `json:"symbol"`
	Underlying  Symbol     `json:"underlying,omitzero"` // the pair counts towards this underlying's LOLE
	Seller      AccountID  `json:"seller"`
	Buyer       AccountID  `json:"buyer"`
	SellerPayer Party      `json:"seller_payer"`
	BuyerPayer  Party      `json:"buyer_payer"`
	Level       Level      `json:"level"`
	Security    Symbol     `json:"security"`
	Depository  Depository `json:"depository"`
	Quantity    Quantity   `json:"quantity"` // in contracts
	Units       Quantity   `json:"units"`
	// Price is the security's price, after the conversion factor and with the accrued coupon.
	Price Price `json:"price"`
	Cash  Money `json:"cash"`
	// MarginPct is the percentage of what a side still owes that is retained from its collateral.
	MarginPct decimal.Decimal `json:"margin_pct"`
}

func (p *Pair) columns() []Column {
	return []Column{
		asID(&p.ID, RequiredKey, "pair | Pair | Pareja | pareja"),
		asDate(&p.Due, Required|Fixed, dueNames),
		asID(&p.Symbol, Required|Fixed, symbolNames),
		asText(&p.Underlying, InHeader|Fixed, underlyingNames),
		asText(&p.Seller, Required|Fixed, "seller | Seller | Vendedor | vendedor, cuenta vendedora"),
		asText(&p.Buyer, Required|Fixed, "buyer | Buyer | Comprador | comprador, cuenta compradora"),
		asID(&p.SellerPayer, Required|Fixed,
			"seller_payer | Seller's payer | Pagador del vendedor | pagador del vendedor"),
		asID(&p.BuyerPayer, Required|Fixed,
			"buyer_payer | Buyer's payer | Pagador del comprador | pagador del comprador"),
		asChoice(&p.Level, levels, Required|Fixed, "level | Paired within | Nivel | nivel"),
		asID(&p.Security, Required|Fixed, securityNames),
		asID(&p.Depository, Required|Fixed, depositoryNames),
		asQuantity(&p.Quantity, Required|Fixed, quantityNames),
		asUnits(&p.Units, Required|Fixed, unitsNames),
		asQuote(&p.Price, Required|Fixed, priceNames),
		asMoney(&p.Cash, Required|Fixed, "cash | Cash | Efectivo | efectivo"),
		asPercentUpTo100(&p.MarginPct, Required, "margin_pct | Retained % | Retenido % | margen"),
	}
}

// Pesos is the Asset of a Confirmation that is for cash.
const Pesos Symbol = "COP"

// Confirmation records how much of one asset the clearing house has received from a party, and sent to it, for the
// pairs that are due on one day.
type Confirmation struct {
	Due      Date            `json:"due"`
	Party    Party           `json:"party"`
	Asset    Symbol          `json:"asset"`
	Received decimal.Decimal `json:"received,omitzero"`
	Sent     decimal.Decimal `json:"sent,omitzero"`
	// FailedPrice, on a seller's row, says that the seller will not deliver the rest. The close settles the rest in
	// cash, at this reference price.
	FailedPrice Price `json:"failed_price,omitzero"`
	// Late says that something was received after the deadline.
	Late bool `json:"late,omitzero"`
}

func (c *Confirmation) columns() []Column {
	return []Column{
		asDate(&c.Due, RequiredKey|ByOfficer, dueNames),
		asText(&c.Party, RequiredKey|ByOfficer, "party | Account or payer | Cuenta o pagador | parte"),
		asText(&c.Asset, RequiredKey|ByOfficer, "asset | Asset | Activo | activo"),
		asUnitsOrPesos(&c.Received, Amount|ByOfficer, "received | Received | Recibido | recibido").loosensIf(rises),
		asUnitsOrPesos(&c.Sent, Amount|ByOfficer, "sent | Sent | Enviado | enviado"),
		asPriceFilter(&c.FailedPrice, ByOfficer,
			"failed_price | Reference price of the failure | Precio de referencia del incumplimiento | "+
				"precio de incumplimiento"),
		asYesNo(&c.Late, Optional, "late | Late | En retardo | tardío"),
	}
}
