package market

// This file validates the tables of collateral, and those that the close of a day reads and writes.

func (v *validator) checkSecurity(s *Security) {
	v.securities.add(v, "security", s.Symbol)
	v.require(s.Kind != Bond || s.Maturity != 0, "maturity", "is blank, but a bond needs one")
}

func (v *validator) checkPledge(p *Pledge) {
	v.accounts.resolve(v, "account", p.Account)
	security := v.securities.resolve(v, "security", p.Security)
	if security != nil && !v.priced[p.Security] && v.isComplete(TablePrices) {
		v.refuse("security", "%s cannot be valued: %s lacks its close", p.Security, v.nameOf(TablePrices))
	}
}

func (v *validator) checkClosure(c *Closure) {
	v.require(c.Date != v.today, "date", "is the business date")
	v.require(len(c.Reason) <= 200, "reason", "must be at most 200 bytes")
}

func (v *validator) checkFixing(f *Fixing) {
	if !v.rateIndexes[f.Index] && v.isComplete(TableContracts, TableProducts) {
		v.refuse("index", "%.80q is not the index of a contract or a product", f.Index)
	}
	v.require(!v.isAfterToday(f.Date), "date", "is after the business date")
}

func (v *validator) checkCorporateEvent(e *CorporateEvent) {
	v.requireUnderlying(e.Underlying)
	v.require(e.Date > v.today, "date", "must be after the business date: an event takes effect at an open")
	v.require(e.PositionFactor <= 1000, "position_factor", "must be a whole number from 1 to 1000")
}

func (v *validator) checkPayment(p *Payment) {
	v.requireClearingMember("member", p.Member)
	v.require(p.Paid <= p.Amount, "paid", "must be from zero to the amount, "+p.Amount.String())
	v.require(p.PaidLate <= p.Amount, "paid_late", "must be from zero to the amount")
}

func (v *validator) checkStressRisk(s *StressRisk) {
	v.require(s.Date < v.today || v.today == 0, "date", "must be before the business date")
	v.requireClearingMember("member", s.Member)
}
