package riskcore

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
)

// BadTradeType is the reason for refusing a report that means something which the gateway does not book.
// A refusal is no decision: it is not recorded, and the report's id stays free.
const BadTradeType Reason = "BAD_TRADE_TYPE"

// Conform prepares a venue's report to be decided, and takes its Claims from it. It fills in the terms that only a
// claim gives, and refuses the report if a claim does not hold. The market must not change before the report is
// decided.
//
// A repeat is never refused, so that it gets its first answer whatever has changed since.
// closed is the record that used the id on a day that has closed, if any.
func (c *Core) Conform(r *Report, closed *Record) (refusal Decision) {
	return conformer{c.state}.conform(r, closed)
}

// conformer holds a report to its claims. It changes the report, and nothing in the state.
type conformer struct{ *state }

func (c conformer) conform(r *Report, closed *Record) (refusal Decision) {
	claims := r.Claims
	r.Claims = nil
	if len(claims) == 0 && r.isASCII() {
		return Decision{}
	}
	first, used := c.firstWithID(r, closed)
	if used {
		c.conformRepeat(r, claims, &first.Report)
		if r.sameTerms(&first.Report) {
			return Decision{}
		}
	} else {
		c.respellRef(r)
		c.complete(r, claims)
	}
	unsupported, oneLeg := claim.Find(claims, claim.Unsupported), claim.Find(claims, claim.OneLeg)
	switch {
	case unsupported != nil:
		return Decision{Reason: BadTradeType, Detail: rejection.FromText(unsupported.Text)}
	case used:
		return Decision{} // It is rejected as a duplicate.
	case oneLeg != nil && c.refersToSpread(r):
		return rejectAbout(BadTradeType, rejection.OneLegOfSpread, subject{Field: oneLeg.Field})
	case r.Action == Annul:
		return Decision{} // Only its reference is matched.
	}
	return c.verify(r, claims)
}

func (c conformer) refersToSpread(r *Report) bool {
	original := c.original(r)
	return original != nil && len(original.record().Report.Legs) > 0
}

// conformRepeat gives a report the form in which the first with its id was stored, as far as the two mean the same.
func (c conformer) conformRepeat(r *Report, claims []claim.Claim, first *Report) {
	r.respellAs(first)
	if r.sameTerms(first) {
		return
	}
	c.complete(r, claims)
	if len(r.Legs) != len(first.Legs) {
		return
	}
	// The contract may have expired since, or its security id may have been changed.
	for i := range r.legCount() {
		leg := r.leg(i)
		isNamed := slices.ContainsFunc(claims, func(cl claim.Claim) bool {
			return cl.Topic.IsName() && cl.IsAboutLeg(i)
		})
		if isNamed && c.contractOf(leg.Symbol) == nil {
			leg.Symbol = first.leg(i).Symbol
			r.setSeries(i, leg)
		}
	}
}

// complete gives a leg the symbol that its security id stands for, and the date that its settlement date stands for.
func (c conformer) complete(r *Report, claims []claim.Claim) {
	for i := range r.legCount() {
		leg := r.leg(i)
		for _, cl := range claims {
			if cl.Topic.IsName() && cl.IsAboutLeg(i) && c.contractOf(leg.Symbol) == nil {
				if named := c.ContractNamed(cl.Text); named != nil {
					leg.Symbol = named.Symbol
				}
			}
		}
		for _, cl := range claims {
			if cl.Topic == claim.Settles && cl.IsAboutLeg(i) {
				completeDates(&leg, c.contractOf(leg.Symbol), cl.Date, r.IsSpread())
			}
		}
		r.setSeries(i, leg)
	}
}

func completeDates(leg *Leg, contract *market.Contract, settlement market.Date, inSpread bool) {
	if contract == nil {
		return
	}
	switch contract.Kind {
	case market.Future, market.Call, market.Put:
	case market.Forward:
		leg.Maturity = cmp.Or(leg.Maturity, settlement)
	case market.Repo:
		if inSpread { // A leg has no other field for its end date.
			leg.EndDate = cmp.Or(leg.EndDate, settlement)
		}
	}
}

// setSeries changes the symbol and the dates of a leg, counted from 0.
func (r *Report) setSeries(i int, leg Leg) {
	if r.IsSpread() {
		r.Legs[i] = leg
		return
	}
	r.Symbol = leg.Symbol
	r.Maturity, r.EndDate = leg.Maturity, leg.EndDate
}

// verify passes over an unknown contract or account, for which the report is rejected when it is decided.
func (c conformer) verify(r *Report, claims []claim.Claim) (refusal Decision) {
	for i := range r.legCount() {
		leg := r.leg(i)
		contract := c.contractOf(leg.Symbol)
		if contract == nil {
			continue
		}
		trade := claim.Trade{
			Market: c.market, Listing: c, Calendar: c.calendar,
			Contract: contract, Group: &c.market.Groups[c.book.Group(contract.Group)],
			IsLeg: r.IsSpread(), TradeDate: r.TradeDate, Maturity: leg.Maturity, EndDate: leg.EndDate,
			Strike: leg.Strike, Quantity: leg.Quantity, Price: leg.Price,
		}
		for at := range claims {
			cl := &claims[at]
			if !cl.Topic.IsContract() || !cl.IsAboutLeg(i) {
				continue
			}
			if objection := trade.Objection(cl); objection != "" {
				about := subject{Leg: r.legNumber(i), Field: cl.Field, Value: objection}
				return rejectAbout(BadTradeType, rejection.FieldDisagrees, about)
			}
		}
	}
	for at := range claims {
		if cl := &claims[at]; cl.Topic.IsParty() && !c.partyHolds(r, cl) {
			return rejectAbout(BadTradeType, rejection.OtherParty, subject{Field: cl.Field, Value: cl.Text})
		}
	}
	return Decision{}
}

func (c conformer) partyHolds(r *Report, cl *claim.Claim) bool {
	if cl.Side != claim.Seller && c.isPartyOf(r.Buyer.Account, cl) {
		return true
	}
	if cl.Side != claim.Buyer && c.isPartyOf(r.Seller.Account, cl) {
		return true
	}
	switch cl.Topic {
	case claim.ClearingFirm:
		return !slices.ContainsFunc(c.market.Members, func(m market.Member) bool { return string(m.ID) == cl.Text })
	case claim.KnownAccount:
		_, known := c.book.Account(market.AccountID(cl.Text))
		return !known
	}
	return false
}

// isPartyOf reports whether a claim names an account, or else its owner or its clearing member.
func (c conformer) isPartyOf(account market.AccountID, cl *claim.Claim) bool {
	no, known := c.book.Account(account)
	switch {
	case !known:
		return true
	case cl.Topic == claim.Account || cl.Topic == claim.KnownAccount:
		return cl.Text == string(account)
	}
	return cl.Text == string(c.ownerOf(no).ID) || cl.Text == string(c.accounts[no].clearing.ID)
}

// contractOf returns nil for an unknown symbol.
func (l *ledger) contractOf(symbol market.Symbol) *market.Contract {
	if no, known := l.book.Contract(symbol); known {
		return l.rules[no].Contract
	}
	return nil
}

// ContractNamed implements claim.Listing.
func (c conformer) ContractNamed(name string) *market.Contract {
	if contract := c.bySecurityID[market.SecurityID(name)]; contract != nil {
		return contract
	}
	return c.contractOf(market.Symbol(name))
}

func indexBySecurityID(m *market.Market) map[market.SecurityID]*market.Contract {
	index := map[market.SecurityID]*market.Contract{}
	for i := range m.Contracts {
		if contract := &m.Contracts[i]; contract.SecurityID != "" {
			index[contract.SecurityID] = contract
		}
	}
	return index
}
