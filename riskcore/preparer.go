package riskcore

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
)

// BadTradeType is the reason for refusing a report that means something which the gateway does not book.
// A refusal is not a decision: it is not recorded, and the report's id stays free.
const BadTradeType Reason = "BAD_TRADE_TYPE"

// Prepare prepares a venue's report for [Core.Decide]. It removes the report's Claims, fills in the terms that only a
// claim gives, and refuses the report if a claim is false. It returns the zero Decision if the report may be decided,
// which must then happen before the market changes.
//
// A repeated report is never refused, so that it gets its first answer whatever has changed since. closed is the
// record that used the report's id on a day that has closed, or nil.
func (c *Core) Prepare(r *Report, closed *Record) (refusal Decision) {
	refusal.Detail = preparer{c.state}.prepare(r, closed)
	if refusal.Detail.Cause != "" {
		refusal.Reason = BadTradeType
	}
	return refusal
}

// preparer checks a report against its claims. It changes the report, and nothing in the state.
type preparer struct{ *state }

// prepare returns why the report is refused, or the zero Detail.
func (p preparer) prepare(r *Report, closed *Record) (refusal Detail) {
	claims := r.Claims
	r.Claims = nil
	if len(claims) == 0 && r.isASCII() {
		return refusal
	}
	first := closed
	if first == nil {
		first = p.findInEitherEncoding(r)
	}
	if first == nil {
		p.respellRef(r)
		p.complete(r, claims)
	} else if p.matchRepeat(r, claims, &first.Report) {
		return refusal
	}
	unsupported := claim.Find(claims, claim.Unsupported)
	oneLeg := claim.Find(claims, claim.OneLeg)
	switch {
	case unsupported != nil:
		return rejection.FromText(unsupported.Text)
	case first != nil:
		return refusal // Decide will reject the report as a duplicate.
	case oneLeg != nil && p.refersToSpread(r):
		return Detail{Cause: rejection.OneLegOfSpread, Subject: subject{Field: oneLeg.Field}}
	case r.Action == Annul:
		return refusal // An annulment is matched by its reference alone.
	}
	return p.verify(r, claims)
}

func (p preparer) refersToSpread(r *Report) bool {
	original := p.findStanding(r.Venue, r.Ref)
	return original != nil && len(original.record().Report.Legs) > 0
}

// matchRepeat reports whether r repeats first, the stored report with the same id. Wherever the two mean the same, it
// rewrites r in the stored form.
func (p preparer) matchRepeat(r *Report, claims []claim.Claim, first *Report) bool {
	r.respellAs(first)
	if r.sameTerms(first) {
		return true
	}
	p.complete(r, claims)
	if len(r.Legs) != len(first.Legs) {
		return false
	}
	// A security id may no longer resolve, because its contract has expired or has been given another id.
	for i := range r.legCount() {
		leg := r.leg(i)
		for _, claimed := range claims {
			if p.namesUnknownContract(&claimed, i, leg) {
				leg.Symbol = first.leg(i).Symbol
			}
		}
		r.setLeg(i, leg)
	}
	return r.sameTerms(first)
}

// namesUnknownContract reports whether a claim gives another name to leg i, whose symbol is not in the market.
func (p preparer) namesUnknownContract(claimed *claim.Claim, i int, leg Leg) bool {
	return claimed.Topic.IsName() && claimed.IsAboutLeg(i) && p.contractOf(leg.Symbol) == nil
}

// complete fills in each leg's symbol from its security id, and its maturity or end date from its settlement date.
func (p preparer) complete(r *Report, claims []claim.Claim) {
	for i := range r.legCount() {
		leg := r.leg(i)
		for _, claimed := range claims {
			if !p.namesUnknownContract(&claimed, i, leg) {
				continue
			}
			if named := p.ContractNamed(claimed.Text); named != nil {
				leg.Symbol = named.Symbol
			}
		}
		contract := p.contractOf(leg.Symbol)
		for _, claimed := range claims {
			if contract == nil || claimed.Topic != claim.Settles || !claimed.IsAboutLeg(i) {
				continue
			}
			switch contract.Kind {
			case market.Future, market.Call, market.Put:
			case market.Forward:
				leg.Maturity = cmp.Or(leg.Maturity, claimed.Date)
			case market.Repo:
				if r.IsSpread() { // FIX gives a leg no other field for its end date.
					leg.EndDate = cmp.Or(leg.EndDate, claimed.Date)
				}
			}
		}
		r.setLeg(i, leg)
	}
}

// verify returns why the first false claim is false, or the zero Detail. It skips claims about an unknown contract or
// account, because Decide will reject the report for that.
func (p preparer) verify(r *Report, claims []claim.Claim) Detail {
	for i := range r.legCount() {
		leg := r.leg(i)
		contract := p.contractOf(leg.Symbol)
		if contract == nil {
			continue
		}
		trade := claim.Trade{
			Market: p.market, Listing: p, Calendar: p.calendar,
			Contract: contract, Group: &p.market.Groups[p.book.Group(contract.Group)],
			IsLeg: r.IsSpread(), TradeDate: r.TradeDate, Maturity: leg.Maturity, EndDate: leg.EndDate,
			Strike: leg.Strike, Quantity: leg.Quantity, Price: leg.Price,
		}
		for at := range claims {
			claimed := &claims[at]
			if !claimed.Topic.IsContract() || !claimed.IsAboutLeg(i) {
				continue
			}
			if objection := trade.Objection(claimed); objection != "" {
				about := subject{Leg: r.legNumber(i), Field: claimed.Field, Value: objection}
				return Detail{Cause: rejection.FieldDisagrees, Subject: about}
			}
		}
	}
	for _, claimed := range claims {
		if claimed.Topic.IsParty() && !p.allowsParty(r, &claimed) {
			return Detail{Cause: rejection.OtherParty, Subject: subject{Field: claimed.Field, Value: claimed.Text}}
		}
	}
	return Detail{}
}

// allowsParty reports whether a claim about a party agrees with the report's accounts. A ClearingFirm or KnownAccount
// claim is also allowed if the market does not know the id.
func (p preparer) allowsParty(r *Report, claimed *claim.Claim) bool {
	switch {
	case claimed.Side != claim.Seller && p.isPartyOf(r.Buyer.Account, claimed),
		claimed.Side != claim.Buyer && p.isPartyOf(r.Seller.Account, claimed):
		return true
	case claimed.Topic == claim.ClearingFirm:
		return !slices.ContainsFunc(p.market.Members, func(m market.Member) bool {
			return string(m.ID) == claimed.Text
		})
	case claimed.Topic == claim.KnownAccount:
		_, known := p.book.Account(AccountID(claimed.Text))
		return !known
	}
	return false
}

// isPartyOf reports whether a claim names the account or, for a claim about a firm, its owner or its clearing member.
// Any claim fits an unknown account.
func (p preparer) isPartyOf(account AccountID, claimed *claim.Claim) bool {
	no, known := p.book.Account(account)
	switch {
	case !known:
		return true
	case claimed.Topic == claim.Account || claimed.Topic == claim.KnownAccount:
		return claimed.Text == string(account)
	}
	firm := MemberID(claimed.Text)
	return firm == p.ownerOf(no).ID || firm == p.accounts[no].clearing.ID
}

// contractOf returns the contract with a symbol, or nil.
func (p preparer) contractOf(symbol Symbol) *market.Contract {
	if no, known := p.book.Contract(symbol); known {
		return p.contracts[no].Contract
	}
	return nil
}

// ContractNamed returns the contract with a security id or else a symbol, or nil. It implements claim.Listing.
func (p preparer) ContractNamed(name string) *market.Contract {
	if contract := p.bySecurityID[market.SecurityID(name)]; contract != nil {
		return contract
	}
	return p.contractOf(Symbol(name))
}
