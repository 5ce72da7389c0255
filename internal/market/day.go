package market

import "github.com/shopspring/decimal"

// This file has the tables that the close of a day reads or writes.

// Closure is a day on which the clearing house is shut, though the law does not make it a holiday.
type Closure struct {
	Date   Date   `json:"date"`
	Reason string `json:"reason,omitzero"`
}

func (c *Closure) columns() []Column {
	return []Column{
		asDate(&c.Date, RequiredKey, dateNames),
		asText(&c.Reason, Optional, "reason | Reason | Motivo | motivo, razón"),
	}
}

// Fixing is an overnight rate, such as the IBR, on one business day.
type Fixing struct {
	Index   Symbol          `json:"index"`
	Date    Date            `json:"date"`
	RatePct decimal.Decimal `json:"rate_pct"`
}

func (f *Fixing) columns() []Column {
	return []Column{
		asText(&f.Index, RequiredKey|ByOfficer|KeepsMargins, indexNames).refersTo(TableProducts, "index"),
		asDate(&f.Date, RequiredKey|ByOfficer|KeepsMargins, dateNames),
		asInterestRate(&f.RatePct, Required|ByOfficer|KeepsMargins, "rate_pct | Rate % | Tasa % | tasa"),
	}
}

// CorporateEvent is a split or the like, which turns each share into Factor shares at the open of a day (art. 2.7.2.8,
// 2.7.2.9). Prices and strikes are divided by Factor. Positions are multiplied by PositionFactor, and each contract's
// size by Factor / PositionFactor.
type CorporateEvent struct {
	Underlying     Symbol          `json:"underlying"`
	Date           Date            `json:"date"`
	Factor         decimal.Decimal `json:"factor"`
	PositionFactor Quantity        `json:"position_factor,omitzero"` // 1 if zero
}

func (e *CorporateEvent) columns() []Column {
	return []Column{
		asText(&e.Underlying, RequiredKey|KeepsMargins, underlyingNames),
		asDate(&e.Date, RequiredKey|KeepsMargins, dateNames),
		asSplitFactor(&e.Factor, Required|KeepsMargins, "factor | Factor | Factor"),
		asQuantityFilter(&e.PositionFactor, KeepsMargins,
			"position_factor | Position factor | Factor de posición | factor de posición"),
	}
}

// PaymentID names a payment.
type PaymentID string

// AgentID names a payment agent.
type AgentID string

// Payment is what a clearing member owes from a close, itself or through a payment agent.
// What is unpaid counts against its LRI.
type Payment struct {
	ID     PaymentID `json:"payment"`
	Member MemberID  `json:"member"`
	Agent  AgentID   `json:"payment_agent,omitzero"`
	Due    Date      `json:"due"`
	Amount Money     `json:"amount"`
	Paid   Money     `json:"paid,omitzero"`
	// PaidLate is the part of Paid that was recorded after the deadline.
	PaidLate Money `json:"paid_late,omitzero"`
}

func (p *Payment) columns() []Column {
	return []Column{
		asID(&p.ID, RequiredKey|KeepsMargins, "payment | Payment | Pago | pago"),
		asText(&p.Member, Required|Fixed|KeepsMargins, memberNames).refersTo(TableMembers, "member"),
		asDate(&p.Due, Required|Fixed|KeepsMargins, dueNames),
		asMoney(&p.Amount, Required|Fixed|KeepsMargins, "amount | Amount | Monto | monto, importe"),
		asMoney(&p.Paid, Amount|ByOfficer|KeepsMargins, "paid | Paid | Pagado | pagado").loosensIf(rises),
		asID(&p.Agent, Fixed|KeepsMargins, paymentAgentNames),
		asMoneyOrBlank(&p.PaidLate, KeepsMargins, "paid_late | Paid late | Pagado en retardo | pagado tarde"),
	}
}

// Unpaid returns what is still owed.
func (p *Payment) Unpaid() Money { return p.Amount - p.Paid }
