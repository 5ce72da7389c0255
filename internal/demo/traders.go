package demo

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// dealers are the sample's accounts with collateral to spare. They trade with each other and take the other side of every push.
var dealers = []market.AccountID{"M001-P", "M002-P", "M003-P", "M004-P", "M005-P"}

const (
	// dealPesos is about the size of a trade between dealers.
	dealPesos = 300e6
	// maxOpenDeals is how many of those stand before the oldest is traded back, so that the demo can run for ever.
	maxOpenDeals = 60
)

// push is an account that adds to one position until a limit stops it, trades it all back, and starts again.
type push struct {
	account  market.AccountID
	symbol   market.Symbol
	buys     bool
	quantity market.Quantity

	steps     int // accepted and not yet traded back
	unwinding bool
}

// traders makes up the venues' reports.
type traders struct {
	market *market.Market
	random *rand.Rand
	count  int
	pushes []*push
	open   []riskcore.Report // accepted deals, oldest first
}

func newTraders(m *market.Market, seed uint64) *traders {
	return &traders{market: m, random: rand.New(rand.NewPCG(seed, 0)), pushes: []*push{
		{account: "M007-C1", symbol: "TRMH19F", quantity: 18},            // towards its LRI
		{account: "M006-P", symbol: "TRMH19F", buys: true, quantity: 70}, // towards its LMC
		{account: "M004-P", symbol: "ECOF19F", quantity: 170},            // towards its LOLE
	}}
}

// next returns a report, and what to call with its answer.
func (t *traders) next() (r riskcore.Report, settle func(accepted bool)) {
	t.count++
	settle = func(bool) {}
	switch turn := t.count % 30; {
	case turn%2 == 0:
		r, settle = t.push(t.pushes[turn/2%len(t.pushes)])
	case turn == 11:
		r = t.mistake()
	case turn == 23 && len(t.open) > 0:
		r, t.open = t.open[len(t.open)-1], t.open[:len(t.open)-1]
		r.Action, r.Ref = riskcore.Annul, r.ID
	case len(t.open) > maxOpenDeals:
		r, t.open = t.open[0], t.open[1:]
		r.Buyer, r.Seller = r.Seller, r.Buyer
	default:
		r = t.deal(&t.market.Contracts[t.random.IntN(len(t.market.Contracts))])
		settle = func(accepted bool) {
			if accepted {
				t.open = append(t.open, r)
			}
		}
	}
	r.ID = riskcore.ReportID("T" + strconv.Itoa(t.count))
	return r, settle
}

func (t *traders) push(p *push) (riskcore.Report, func(bool)) {
	r := t.deal(t.contract(p.symbol))
	r.Quantity, r.Buyer.Account, r.Seller.Account = numeral(p.quantity), dealers[0], p.account
	if p.buys != p.unwinding {
		r.Buyer, r.Seller = r.Seller, r.Buyer
	}
	return r, func(accepted bool) {
		switch {
		case !accepted:
			p.unwinding = !p.unwinding
		case p.unwinding:
			p.steps--
			p.unwinding = p.steps > 0
		default:
			p.steps++
		}
	}
}

// mistake is a report that fails before any limit is looked at, or for want of collateral.
func (t *traders) mistake() riskcore.Report {
	r := t.deal(t.contract("TRMH19F"))
	switch t.count / 30 % 5 {
	case 0:
		r = t.deal(t.contract("NDF"))
		r.Buyer.Account = "M007-P"
	case 1:
		r.Seller.Account = "N003-P"
	case 2:
		r.Price = "31506"
	case 3:
		r.Quantity = "50000"
	default:
		r.Buyer.Account = "M009-P"
	}
	return r
}

// deal is a trade between two dealers at the last price.
func (t *traders) deal(c *market.Contract) riskcore.Report {
	// The NDF is one contract among a hundred, so it takes some of the options' turns.
	if c.Kind.IsOption() && t.random.IntN(3) == 0 {
		c = t.contract("NDF")
	}
	var quotes []market.Quote
	for _, q := range t.market.Quotes {
		if q.Symbol == c.Symbol {
			quotes = append(quotes, q)
		}
	}
	quote, parties := quotes[t.random.IntN(len(quotes))], t.random.Perm(len(dealers))
	size := (0.5 + t.random.Float64()) * dealPesos / (max(*quote.Close, c.Strike).Float() * c.Multiplier.InexactFloat64())
	r := riskcore.Report{
		Venue: "BVC", TradeDate: t.market.Settings.BusinessDate, Symbol: c.Symbol,
		Quantity: numeral(roundLot(size)), Price: market.Numeral(max(c.Tick, *quote.Close/c.Tick*c.Tick).String()),
		Buyer: riskcore.Side{Account: dealers[parties[0]]}, Seller: riskcore.Side{Account: dealers[parties[1]]},
	}
	switch group := slices.IndexFunc(t.market.Groups, func(g market.Group) bool { return g.ID == c.Group }); t.market.Groups[group].Segment {
	case market.FixedIncome:
		r.Venue, r.EndDate = "SEN", r.TradeDate+1
	case market.Equity:
		r.EndDate = r.TradeDate + 28
	default:
		if c.Kind == market.Forward {
			r.Venue, r.Maturity = "SND", quote.Expiry
		}
	}
	return r
}

func (t *traders) contract(symbol market.Symbol) *market.Contract {
	return &t.market.Contracts[slices.IndexFunc(t.market.Contracts, func(c market.Contract) bool { return c.Symbol == symbol })]
}

// roundLot keeps one significant figure, as traders do.
func roundLot(size float64) market.Quantity {
	step := math.Pow10(int(math.Log10(max(size, 1))))
	return market.Quantity(math.Ceil(size/step) * step)
}

func numeral(q market.Quantity) market.Numeral {
	return market.Numeral(strconv.FormatInt(int64(q), 10))
}
