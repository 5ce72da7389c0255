package demo

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

var (
	// dealers are the sample's accounts with collateral to spare. They trade with each other, and the first of them
	// is the counterparty of every limitSeeker.
	dealers = []market.AccountID{"M001-P", "M002-P", "M003-P", "M004-P", "M005-P"}
	// dailyAccounts get a trade now and then, for their members to allocate.
	dailyAccounts = []market.AccountID{"M001-D", "M002-D", "M007-D"}
)

// maxOpenDeals is how many deals stand before the oldest is traded back, so that the demo can run for ever.
const maxOpenDeals = 60

// The traders repeat a cycle of turns, with one report in each. The even turns go to the limitSeekers, the turns named
// here go to special reports, and the rest go to deals between dealers.
const (
	turnsPerCycle    = 30
	butterflyTurn    = 5
	mistakeTurn      = 11
	dailyAccountTurn = 17
	rollTurn         = 19
	annulmentTurn    = 23
)

// limitSeeker is an account that adds to one position until a limit stops it, trades it all back, and starts again.
type limitSeeker struct {
	account  market.AccountID
	contract *market.Contract
	buys     bool
	quantity market.Quantity // of each trade

	trades    int // accepted and not yet traded back
	unwinding bool
}

// onAnswer counts an accepted trade, or turns the seeker around after a rejection.
func (s *limitSeeker) onAnswer(accepted bool) {
	switch {
	case !accepted:
		s.unwinding = !s.unwinding && s.trades > 0
	case s.unwinding:
		s.trades--
		s.unwinding = s.trades > 0
	default:
		s.trades++
	}
}

// traders invents the venues' reports. The same seed and the same answers give the same reports.
type traders struct {
	*instruments
	random       *rand.Rand
	turns        int // taken so far
	limitSeekers []*limitSeeker
	openDeals    []riskcore.Report // accepted and not yet traded back, oldest first
}

func newTraders(m *market.Market, seed uint64) (*traders, error) {
	in, err := newInstruments(m)
	if err != nil {
		return nil, err
	}
	seekers := []*limitSeeker{
		{account: "M007-C1", contract: in.Contracts["TRMH19F"], quantity: 18},            // towards its LRI
		{account: "M006-P", contract: in.Contracts["TRMH19F"], buys: true, quantity: 70}, // towards its LMC
		{account: "M004-P", contract: in.Contracts["ECOF19F"], quantity: 170},            // towards its LOLE
	}
	return &traders{instruments: in, random: rand.New(rand.NewPCG(seed, 0)), limitSeekers: seekers}, nil
}

// setMarket switches to the market now in force. It forgets the deals that have ended, and gives a limitSeeker whose
// contract no longer trades that contract's successor.
func (t *traders) setMarket(m *market.Market) (err error) {
	if m == t.market {
		return nil
	}
	if t.instruments, err = newInstruments(m); err != nil {
		return err
	}
	t.openDeals = slices.DeleteFunc(t.openDeals, t.hasEnded)
	for _, s := range t.limitSeekers {
		if t.isTradable(s.contract.Symbol) {
			continue
		}
		if next := t.Successor(s.contract, t.today); next != nil {
			s.contract = next
			s.trades = 0
			s.unwinding = false
		}
	}
	return nil
}

// hasEnded reports whether some leg of a deal has matured or can no longer be traded.
func (t *traders) hasEnded(deal riskcore.Report) bool {
	for _, leg := range deal.Outrights() {
		end := cmp.Or(leg.Maturity, leg.EndDate)
		if !t.isTradable(leg.Symbol) || end != 0 && end <= t.today {
			return true
		}
	}
	return false
}

// next takes a turn. It returns a report and the function to call with its answer, or false if nothing can be traded.
func (t *traders) next() (r riskcore.Report, onAnswer func(accepted bool), ok bool) {
	t.turns++
	turn := t.turns % turnsPerCycle
	seeker := t.limitSeekers[turn/2%len(t.limitSeekers)]
	dollarFuture := t.limitSeekers[0].contract.Symbol
	latest := len(t.openDeals) - 1
	spread, hasSpread := t.spread(turn)

	ignore := func(bool) {}
	onAnswer = func(accepted bool) {
		if accepted {
			t.openDeals = append(t.openDeals, r)
		}
	}
	switch {
	case turn%2 == 0 && t.isTradable(seeker.contract.Symbol):
		r = t.seekerTrade(seeker)
		onAnswer = seeker.onAnswer
	case hasSpread:
		r = spread
	case turn == mistakeTurn && t.isTradable(dollarFuture):
		r = t.mistake(dollarFuture)
		onAnswer = ignore
	case turn == dailyAccountTurn && t.isTradable(dollarFuture):
		r = t.deal(dollarFuture)
		r.Buyer.Account = pick(t.random, dailyAccounts)
	case turn == annulmentTurn && latest >= 0 && t.openDeals[latest].TradeDate == t.today:
		r, t.openDeals = t.openDeals[latest], t.openDeals[:latest]
		r.Action = riskcore.Annul
		r.Ref = r.ID
		onAnswer = ignore
	case len(t.openDeals) > maxOpenDeals: // Trade the oldest deal back.
		r, t.openDeals = t.openDeals[0], t.openDeals[1:]
		r.Buyer, r.Seller = r.Seller, r.Buyer
		t.price(&r)
		onAnswer = ignore
	case len(t.byProduct) > 0:
		r = t.deal(pick(t.random, pick(t.random, t.byProduct)).Symbol)
	default:
		return r, ignore, false
	}
	r.ID = riskcore.ReportID(fmt.Sprint("T", t.turns))
	return r, onAnswer, true
}

// seekerTrade invents a limitSeeker's next trade.
func (t *traders) seekerTrade(s *limitSeeker) riskcore.Report {
	r := t.deal(s.contract.Symbol)
	r.Quantity = numeral(s.quantity)
	r.Buyer.Account, r.Seller.Account = dealers[0], s.account
	if s.buys != s.unwinding {
		r.Buyer, r.Seller = r.Seller, r.Buyer
	}
	return r
}

// mistake invents a report that is rejected for a reason other than a limit. Each cycle has the next of five kinds.
func (t *traders) mistake(future market.Symbol) riskcore.Report {
	r := t.deal(future)
	switch kind := t.turns / turnsPerCycle % 5; {
	case kind == 0 && t.isTradable("NDF"):
		r = t.deal("NDF")
		r.Buyer.Account = "M007-P" // It lacks the collateral for an NDF.
	case kind == 1:
		r.Seller.Account = "N003-P" // Its member is suspended.
	case kind == 2:
		r.Price = "1" + r.Price // This is far from the last price.
	case kind == 3:
		r.Quantity = "50000" // This is more than one trade may have.
	default:
		r.Buyer.Account = "M009-P" // There is no such account.
	}
	return r
}

// deal invents a trade between two dealers, in a tradable contract.
func (t *traders) deal(symbol market.Symbol) riskcore.Report {
	r := t.newTrade(t.Contracts[symbol], t.random)
	parties := t.random.Perm(len(dealers))
	r.Buyer.Account, r.Seller.Account = dealers[parties[0]], dealers[parties[1]]
	return r
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }
