package market

import (
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// These tables take a future from its last trading day to its delivery (art. 5.3 of 2013).

// Depository is where an asset is held and transferred.
type Depository string

// Deliverable is one of the securities in a future's basket. The first of a contract's is the clearing house's default.
type Deliverable struct {
	Symbol           Symbol          `json:"symbol"`
	Security         Symbol          `json:"security"`
	ConversionFactor decimal.Decimal `json:"conversion_factor"`
}

// Notice is a seller's choice of a deliverable for some of its contracts.
type Notice struct {
	Account    AccountID  `json:"account"`
	Symbol     Symbol     `json:"symbol"`
	Security   Symbol     `json:"security"`
	Quantity   Quantity   `json:"quantity"`
	Depository Depository `json:"depository,omitzero"`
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

var deliverablesSheet = &sheet[Deliverable]{
	form: newForm(TableDeliverables, columns("symbol security conversion_factor", ""), "symbol security", "", ""),
	rows: func(m *Market) *[]Deliverable { return &m.Deliverables },
	key:  func(d *Deliverable) rowKey { return rowKey{string(d.Symbol), string(d.Security)} },
	read: func(r *table.Row) Deliverable {
		return Deliverable{
			table.Must(r, "symbol", parseText[Symbol]), table.Must(r, "security", parseText[Symbol]),
			table.Must(r, "conversion_factor", parseDecimal),
		}
	},
	write: func(d *Deliverable) []string { return cells(d.Symbol, d.Security, d.ConversionFactor) },
}

var noticesSheet = &sheet[Notice]{
	form: newForm(TableNotices, columns("account symbol security quantity", "depository"), "account symbol security",
		"", ""), creates: true,
	rows: func(m *Market) *[]Notice { return &m.Notices },
	key:  func(n *Notice) rowKey { return rowKey{string(n.Account), string(n.Symbol), string(n.Security)} },
	read: func(r *table.Row) Notice {
		return Notice{
			Account:    table.Must(r, "account", parseText[AccountID]),
			Symbol:     table.Must(r, "symbol", parseText[Symbol]),
			Security:   table.Must(r, "security", parseText[Symbol]),
			Quantity:   table.Must(r, "quantity", parseQuantity),
			Depository: table.May(r, "depository", parseText[Depository]),
		}
	},
	write: func(n *Notice) []string { return cells(n.Account, n.Symbol, n.Security, n.Quantity, n.Depository) },
}

const pairTerms = "due symbol underlying seller buyer seller_payer buyer_payer level security depository quantity " +
	"units price cash"

var pairsSheet = &sheet[Pair]{
	form: newForm(TablePairs, columns("pair "+pairTerms+" margin_pct", ""), "pair", pairTerms, ""),
	rows: func(m *Market) *[]Pair { return &m.Pairs },
	key:  func(p *Pair) rowKey { return rowKey{string(p.ID)} },
	read: func(r *table.Row) Pair {
		return Pair{
			ID:          table.Must(r, "pair", parseText[PairID]),
			Due:         table.Must(r, "due", ParseDate),
			Symbol:      table.Must(r, "symbol", parseText[Symbol]),
			Underlying:  table.May(r, "underlying", parseText[Symbol]),
			Seller:      table.Must(r, "seller", parseText[AccountID]),
			Buyer:       table.Must(r, "buyer", parseText[AccountID]),
			SellerPayer: table.Must(r, "seller_payer", parseText[Party]),
			BuyerPayer:  table.Must(r, "buyer_payer", parseText[Party]),
			Level:       table.Must(r, "level", parseWord[Level]),
			Security:    table.Must(r, "security", parseText[Symbol]),
			Depository:  table.Must(r, "depository", parseText[Depository]),
			Quantity:    table.Must(r, "quantity", parseQuantity),
			Units:       table.Must(r, "units", parseQuantity),
			Price:       table.Must(r, "price", parsePrice),
			Cash:        table.Must(r, "cash", parseMoney),
			MarginPct:   table.Must(r, "margin_pct", parseDecimal),
		}
	},
	write: func(p *Pair) []string {
		return cells(p.ID, p.Due, p.Symbol, p.Underlying, p.Seller, p.Buyer, p.SellerPayer, p.BuyerPayer, p.Level,
			p.Security, p.Depository, p.Quantity, p.Units, p.Price, p.Cash, p.MarginPct)
	},
}

var confirmationsSheet = &sheet[Confirmation]{
	form: newForm(TableConfirmations, columns("due party asset", "received sent failed_price late"),
		"due party asset", "", "received sent"), creates: true,
	rows: func(m *Market) *[]Confirmation { return &m.Confirmations },
	key:  func(c *Confirmation) rowKey { return rowKey{c.Due.String(), string(c.Party), string(c.Asset)} },
	read: func(r *table.Row) Confirmation {
		return Confirmation{
			Due:         table.Must(r, "due", ParseDate),
			Party:       table.Must(r, "party", parseText[Party]),
			Asset:       table.Must(r, "asset", parseText[Symbol]),
			Received:    table.May(r, "received", parseMoney).Decimal(),
			Sent:        table.May(r, "sent", parseMoney).Decimal(),
			FailedPrice: table.May(r, "failed_price", aboveZero(parsePrice)),
			Late:        table.May(r, "late", parseYesNo),
		}
	},
	write: func(c *Confirmation) []string {
		return cells(c.Due, c.Party, c.Asset, c.Received, c.Sent, optional(c.FailedPrice), yesNo(c.Late))
	},
}

// cells writes each value as it prints.
func cells(values ...any) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = fmt.Sprint(value)
	}
	return texts
}
