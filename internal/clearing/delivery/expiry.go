package delivery

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Expiry is a contract that goes to delivery, and who holds it.
type Expiry struct {
	Contract *market.Contract
	Price    market.Price // its settlement price
	Due      market.Date
	Holdings []Holding
}

// Pairing is what came of an Expiry.
type Pairing struct {
	Pairs []market.Pair // with no ids yet
	// Defaulted is what the clearing house chose the deliverable of, and Unpaired what had nobody on the other side.
	Defaulted, Unpaired []Holding
}

// maxCash keeps a pair's cash within market.Money. The market's validation bounds their sum.
var maxCash = decimal.New(1, 15)

// Pair pairs buyers with sellers, and shares out each seller's deliverables.
func (e Expiry) Pair(m *market.Market) (p Pairing, err error) {
	holdings, basket, group := ranked(e.Holdings), Basket(m, e.Contract, e.Due), groupOf(m, e.Contract)
	notices := map[market.AccountID][]market.Notice{}
	for _, n := range m.Notices {
		if n.Symbol == e.Contract.Symbol {
			notices[n.Account] = append(notices[n.Account], n)
		}
	}
	couples, unpaired := pairUp(holdings)
	bySeller := make([][]couple, len(holdings))
	for _, c := range couples {
		bySeller[c.seller] = append(bySeller[c.seller], c)
	}
	for rank, couples := range bySeller {
		seller := &holdings[rank]
		slices.SortFunc(couples, func(a, b couple) int { return cmp.Compare(a.buyer, b.buyer) })
		var buyers []*lot
		var sold market.Quantity
		for i, c := range couples {
			buyers, sold = append(buyers, &lot{i, c.volume}), sold+c.volume
		}
		chosen, depositories, defaulted := choose(basket, notices[seller.Account], sold)
		if defaulted > 0 && len(basket) > 1 {
			p.Defaulted = append(p.Defaulted, Holding{seller.Place, -defaulted})
		}
		match(buyers, chosen, func(i, choice int, volume market.Quantity) {
			buyer, each := &holdings[couples[i].buyer], basket[choice].cash(e.Contract, e.Price)
			cash, units := each.Mul(volume.Decimal()), volume.Decimal().Mul(e.Contract.DeliveryUnits.Decimal())
			if cash.GreaterThan(maxCash) || units.GreaterThan(market.MaxQuantity.Decimal()) {
				err = fmt.Errorf(
					"the delivery of %s by account %s passes 10^15 pesos or units; check its price and size",
					e.Contract.Symbol, seller.Account)
			}
			p.Pairs = append(p.Pairs, market.Pair{
				Due: e.Due, Symbol: e.Contract.Symbol, Underlying: group.Underlying, Level: couples[i].level,
				Seller: seller.Account, Buyer: buyer.Account, SellerPayer: seller.Payer(), BuyerPayer: buyer.Payer(),
				Security: basket[choice].Security, Depository: depositories[choice], Quantity: volume,
				Units: market.Quantity(units.IntPart()),
				Price: market.PriceOf(each.Div(e.Contract.Multiplier)), Cash: market.MoneyOf(cash),
				MarginPct: group.FluctuationPct,
			})
		})
	}
	p.Unpaired = unpaired
	return p, err
}

// choose returns how much of each of a basket a seller delivers, and where. What it has not notified
// is the default (art. 5.3.7 of 2013), and what it has notified beyond its position is cut from the last.
func choose(
	basket []Choice, notices []market.Notice, sold market.Quantity,
) (chosen []*lot, depositories []market.Depository, defaulted market.Quantity) {
	for rank, c := range basket {
		var notice market.Notice
		if at := slices.IndexFunc(notices, func(n market.Notice) bool {
			return n.Security == c.Security && n.Quantity > 0
		}); at >= 0 {
			notice = notices[at]
		}
		volume := min(notice.Quantity, sold)
		chosen, depositories, sold = append(chosen, &lot{rank, volume}),
			append(depositories, cmp.Or(notice.Depository, c.Depository)), sold-volume
	}
	chosen[0].volume += sold
	return chosen, depositories, sold
}
