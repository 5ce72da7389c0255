package api

import "github.com/riskgate/riskgate/internal/market"

// Notice says what a seller will deliver for its position in one contract.
type Notice struct {
	ID           CommandID        `json:"id" pattern:"^[A-Za-z0-9][A-Za-z0-9._:-]{0,63}$"`
	Reason       string           `json:"reason,omitempty" maxLength:"500"`
	Account      market.AccountID `json:"account"`
	Symbol       market.Symbol    `json:"symbol"`
	Deliverables []Deliverable    `json:"deliverables" minItems:"1" maxItems:"100" doc:"In the first window they replace the account's earlier notice, and later they add to it"`
}

// Deliverable is one security of a notice.
type Deliverable struct {
	Security   market.Symbol     `json:"security"`
	Quantity   Decimal           `json:"quantity" doc:"In contracts"`
	Depository market.Depository `json:"depository,omitempty" doc:"By default DCV for a bond, and DECEVAL for a share"`
}
