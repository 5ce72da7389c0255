// Package delivery decides who delivers what to whom when a future expires (art. 5.3 of 2013). Sellers choose from the
// contract's basket of securities by giving notice, and the close of day then pairs them with buyers.
//
// The package is pure calculation. Package settlement follows the pairs from there.
package delivery

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Expiry is a contract that goes to delivery, with the positions in it.
type Expiry struct {
	Contract *market.Contract
	Price    market.Price // the settlement price
	Due      market.Date
	Holdings []Holding
}

// Pairing is the result of pairing an Expiry.
type Pairing struct {
	Pairs []market.Pair // without ids, which the caller assigns
	// Defaulted has the contracts that their sellers gave no notice for, and that so deliver the basket's default.
	Defaulted []Holding
	// Unpaired has the contracts with nobody on the other side, which only an unbalanced book can have.
	Unpaired []Holding
}

// maxCash keeps a pair's cash within market.Money. The market's validation bounds the sum over all pairs.
var maxCash = decimal.New(1, 15)

// Pair pairs buyers with sellers, and shares each seller's securities among its buyers. The pairing is not valid if
// there is an error.
func (e Expiry) Pair(m *market.Market) (pairing Pairing, err error) {
	contract := e.Contract
	groups := m.GroupsInForce()
	group := groups[slices.IndexFunc(groups, func(g market.Group) bool { return g.ID == contract.Group })]
	basket := Basket(m, contract, e.Due)
	notices := map[market.AccountID][]market.Notice{}
	for _, n := range m.Notices {
		if n.Symbol == contract.Symbol {
			notices[n.Account] = append(notices[n.Account], n)
		}
	}

	holdings := ranked(e.Holdings)
	bySeller, unpaired := assignBuyers(holdings)
	pairing.Unpaired = unpaired
	for rank, assignments := range bySeller {
		seller := holdings[rank]
		slices.SortFunc(assignments, func(a, b assignment) int { return cmp.Compare(a.buyer, b.buyer) })
		var bought []*lot
		var sold market.Quantity
		for i, a := range assignments {
			bought = append(bought, &lot{i, a.volume})
			sold += a.volume
		}
		offered, depositories, defaulted := applyNotices(basket, notices[seller.Account], sold)
		if defaulted > 0 && len(basket) > 1 {
			pairing.Defaulted = append(pairing.Defaulted, Holding{seller.Place, -defaulted})
		}
		for _, f := range match(bought, offered) {
			buyer := holdings[assignments[f.buy].buyer]
			entry := basket[f.sell]
			// art. 2.4.4.18
			cashPerContract := entry.ConversionFactor.Mul(e.Price.Decimal()).Mul(contract.Multiplier).Add(entry.Accrued)
			cash := f.volume.Decimal().Mul(cashPerContract)
			units := f.volume.Decimal().Mul(contract.DeliveryUnits.Decimal())
			if cash.GreaterThan(maxCash) || units.GreaterThan(market.MaxQuantity.Decimal()) {
				return pairing, fmt.Errorf(
					"the delivery of %s by account %s passes 10^15 pesos or units; check its price and size",
					contract.Symbol, seller.Account)
			}
			pairing.Pairs = append(pairing.Pairs, market.Pair{
				Due:         e.Due,
				Symbol:      contract.Symbol,
				Underlying:  group.Underlying,
				Level:       assignments[f.buy].level,
				Seller:      seller.Account,
				Buyer:       buyer.Account,
				SellerPayer: seller.Payer(),
				BuyerPayer:  buyer.Payer(),
				Security:    entry.Security,
				Depository:  depositories[f.sell],
				Quantity:    f.volume,
				Units:       market.Quantity(units.IntPart()),
				Price:       market.PriceOf(cashPerContract.Div(contract.Multiplier)),
				Cash:        market.MoneyOf(cash),
				MarginPct:   group.FluctuationPct,
			})
		}
	}
	return pairing, nil
}

// applyNotices returns, for each entry of the basket, how many contracts a seller delivers in it and at which
// depository. Contracts that it gave no notice for are counted in defaulted, and deliver the first entry (art. 5.3.7 of
// 2013). Notices beyond what it has sold are cut from the end of the basket.
func applyNotices(
	basket []BasketEntry, notices []market.Notice, sold market.Quantity,
) (offered []*lot, depositories []market.Depository, defaulted market.Quantity) {
	defaulted = sold
	for rank, entry := range basket {
		var notice market.Notice
		for _, n := range notices {
			if n.Security == entry.Security && n.Quantity > 0 {
				notice = n
			}
		}
		volume := min(notice.Quantity, defaulted)
		defaulted -= volume
		offered = append(offered, &lot{rank, volume})
		depositories = append(depositories, cmp.Or(notice.Depository, entry.Depository))
	}
	offered[0].volume += defaulted
	return offered, depositories, defaulted
}
