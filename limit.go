package riskgate

import "github.com/shopspring/decimal"

// LimitKind is one of the three limits.
type LimitKind string

// LRI limits intraday risk, LMC the margin call, and LOLE the latent delivery obligation.
const (
	LRI  LimitKind = "LRI"
	LMC  LimitKind = "LMC"
	LOLE LimitKind = "LOLE"
)

// Limit is the size and the use of one of a clearing member's limits. The LRI and the LMC are in pesos, and a LOLE is
// in units of its Underlying.
type Limit struct {
	Member     MemberID
	Kind       LimitKind
	Underlying Symbol
	Size, Used decimal.Decimal
}

// Limits returns the limits of every clearing member, in the order of members.csv.
func (c *Core) Limits() (limits []Limit) {
	for _, u := range c.core.Limits() {
		limits = append(limits, Limit{
			Member: MemberID(u.Member), Kind: LimitKind(u.Limit), Underlying: Symbol(u.Underlying),
			Size: u.Size, Used: u.Used,
		})
	}
	return limits
}
