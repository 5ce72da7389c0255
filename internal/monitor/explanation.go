package monitor

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// explanationRecord is how a riskcore.Explanation is stored. Data format 1 used the same names. It also stored figures
// that follow from these, such as percentages, which are not read.
type explanationRecord struct {
	Reason          riskcore.Reason `json:"reason"`
	Detail          riskcore.Detail `json:"detail"`
	Impacts         []impactRecord  `json:"limits,omitempty"`
	Spreads         market.Numeral  `json:"spreads,omitempty"`
	LargestQuantity market.Quantity `json:"largest_quantity,string"`
	Deposits        []depositRecord `json:"remedies,omitempty"`
}

// impactRecord is how a riskcore.LimitImpact is stored.
type impactRecord struct {
	usageFields
	Before decimal.Decimal `json:"before"`
}

// usageFields is riskcore.Usage with JSON names, so that one converts to the other.
type usageFields struct {
	Member     market.MemberID `json:"member"`
	Limit      market.Limit    `json:"limit"`
	Underlying market.Symbol   `json:"underlying,omitempty"`
	Size       decimal.Decimal `json:"size"`
	Used       decimal.Decimal `json:"after"`
}

// depositRecord is how a riskcore.Deposit is stored.
type depositRecord struct {
	depositFields
	Format1Kind string `json:"kind,omitempty"` // what data format 1 stored in place of the limit
}

// depositFields is riskcore.Deposit with JSON names, so that one converts to the other.
type depositFields struct {
	Member     market.MemberID  `json:"member"`
	Account    market.AccountID `json:"account,omitempty"`
	Limit      market.Limit     `json:"limit"`
	Underlying market.Symbol    `json:"underlying,omitempty"`
	Amount     decimal.Decimal  `json:"amount"`
}

var limitOfFormat1Kind = map[string]market.Limit{"collateral": market.LRI, "extra_lmc": market.LMC, "gole": market.LOLE}

func recordOf(e riskcore.Explanation) explanationRecord {
	r := explanationRecord{Reason: e.Reason, Detail: e.Detail, Spreads: e.Spreads, LargestQuantity: e.LargestQuantity}
	for _, i := range e.Impacts {
		r.Impacts = append(r.Impacts, impactRecord{usageFields(i.Usage), i.Before})
	}
	for _, d := range e.Deposits {
		r.Deposits = append(r.Deposits, depositRecord{depositFields: depositFields(d)})
	}
	return r
}

func (r *explanationRecord) explanation() *riskcore.Explanation {
	e := &riskcore.Explanation{Spreads: r.Spreads, LargestQuantity: r.LargestQuantity}
	e.Reason = r.Reason
	e.Detail = r.Detail
	for _, i := range r.Impacts {
		e.Impacts = append(e.Impacts, riskcore.LimitImpact{Usage: riskcore.Usage(i.usageFields), Before: i.Before})
	}
	for _, d := range r.Deposits {
		d.Limit = cmp.Or(d.Limit, limitOfFormat1Kind[d.Format1Kind])
		e.Deposits = append(e.Deposits, riskcore.Deposit(d.depositFields))
	}
	return e
}
