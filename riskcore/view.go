package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// View answers queries about a core, and cannot change it.
type View struct{ core *Core }

// View returns a read-only view of the core.
func (c *Core) View() View { return View{c} }

func (v View) Market() *market.Market                          { return v.core.Market() }
func (v View) Tape() Tape                                      { return v.core.Tape() }
func (v View) Limits() []Usage                                 { return v.core.Limits() }
func (v View) Gauges() []Gauge                                 { return v.core.Gauges() }
func (v View) Holders(n Serial) []Holder                       { return v.core.Holders(n) }
func (v View) Exposure(id market.AccountID) Exposure           { return v.core.Exposure(id) }
func (v View) Account(id market.AccountID) (Account, bool)     { return v.core.Account(id) }
func (v View) Statement(id market.AccountID) *Statement        { return v.core.Statement(id) }
func (v View) CallRisks(id market.MemberID) []decimal.Decimal  { return v.core.CallRisks(id) }
func (v View) WhatIf(r Report) WhatIf                          { return v.core.WhatIf(r) }
func (v View) ReportOf(p TransferRequest) (Report, error)      { return v.core.ReportOf(p) }
func (v View) Held(p TransferRequest) (market.Quantity, error) { return v.core.Held(p) }

// SharedView is a view of a core that goes on deciding meanwhile. It is for long reads, and holds the core's lock for
// only some microseconds at a time.
type SharedView struct {
	view     View
	withLock LockFunc
}

// Shared returns the view of a core that others use under the same lock.
func (v View) Shared(withLock LockFunc) SharedView { return SharedView{v, withLock} }

// Read calls read with the lock held. The core may change between two calls.
func (s SharedView) Read(read func(View)) { s.withLock(func() { read(s.view) }) }

func (s SharedView) TryShocks(shocks []Shock) ([]LimitImpact, error) {
	return s.view.core.TryShocks(shocks, s.withLock)
}

// Copy is a core's state at one instant. It shares nothing that changes with the core.
type Copy struct {
	Market     *market.Market
	Registered Registration
	Accounts   []book.Positions
	Tape       Tape
}

// Copy copies every account's positions, as they stood at one instant.
func (s SharedView) Copy() Copy {
	var c Capture
	s.withLock(func() { c = s.view.core.Capture() })
	return Copy{c.Market, c.Registered, c.Read(s.withLock), c.Tape}
}

// Copy copies every account's positions.
func (c *Core) Copy() Copy { return c.View().Shared(NoLock).Copy() }
