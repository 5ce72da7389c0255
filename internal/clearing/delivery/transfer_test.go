package delivery_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// This test checks the instructions that move securities and cash through the clearing house on a day of delivery. Its
// markets come from randomExpiry, in pairing_test.go.

// confirmation returns the market's confirmation for a party and an asset, and adds one if there is none.
func confirmation(m *market.Market, party market.Party, asset market.Symbol) *market.Confirmation {
	at := slices.IndexFunc(m.Confirmations, func(c market.Confirmation) bool {
		return c.Party == party && c.Asset == asset
	})
	if at < 0 {
		at = len(m.Confirmations)
		m.Confirmations = append(m.Confirmations, market.Confirmation{Due: due, Party: party, Asset: asset})
	}
	return &m.Confirmations[at]
}

// The instructions are followed in any order, whole or in part, netted or by account, and some sellers fail.
func TestFollowingTheInstructionsSettlesEverythingWithoutOverdraft(t *testing.T) {
	for seed := range uint64(slow.Count(150, 3)) {
		random := rand.New(rand.NewPCG(seed, 1))
		m, e := randomExpiry(random)
		pairing, _ := e.Pair(m)
		m.Pairs = pairing.Pairs
		if m.Pairs == nil {
			continue
		}
		held := map[market.Symbol]decimal.Decimal{} // by the clearing house
		for step := 0; ; step++ {
			transfers := settlement.Sessions(m)[0].Transfers(step < 60 && random.IntN(2) == 0)
			if len(transfers) == 0 {
				break
			}
			balance := map[market.Symbol]decimal.Decimal{}
			for _, tr := range transfers {
				balance[tr.Asset] = balance[tr.Asset].Add(signed(tr.Direction, tr.Amount))
			}
			for asset, outstanding := range balance {
				if !outstanding.Add(held[asset]).IsZero() {
					t.Fatalf("seed %d: the clearing house holds %s of %s, and the instructions add %s",
						seed, held[asset], asset, outstanding)
				}
			}
			ready := slices.DeleteFunc(transfers, func(tr settlement.Transfer) bool { return tr.Ready.IsZero() })
			if len(ready) == 0 || step > 1000 {
				t.Fatalf("seed %d: stuck at step %d", seed, step)
			}
			tr := ready[random.IntN(len(ready))]
			c := confirmation(m, tr.Party, tr.Asset)
			amount := tr.Ready
			if random.IntN(3) == 0 {
				amount = amount.Div(decimal.NewFromInt(3)).Floor()
			}
			if tr.Direction == settlement.Out {
				c.Sent = c.Sent.Add(amount)
			} else {
				c.Received = c.Received.Add(amount)
				if tr.Asset != market.Pesos && random.IntN(4) == 0 {
					c.FailedPrice = market.PriceUnit
				}
			}
			held[tr.Asset] = held[tr.Asset].Add(signed(tr.Direction, amount))
			if held[tr.Asset].IsNegative() {
				t.Fatalf("seed %d: %+v overdraws the clearing house", seed, tr)
			}
		}
		for asset, amount := range held {
			if !amount.IsZero() {
				t.Errorf("seed %d: the clearing house is left with %s of %s", seed, amount, asset)
			}
		}
		for _, p := range settlement.Sessions(m)[0].Pairs {
			fromSeller, fromBuyer := p.Retained()
			sellerReleased := fromSeller == 0 || p.FailedPrice != 0 // A failed seller is released only by the close.
			if fromBuyer != 0 || !sellerReleased || p.Sent != p.Delivered {
				t.Errorf("seed %d: %+v is not released", seed, p)
			}
		}
	}
}

// signed returns an amount as a change in what the clearing house holds.
func signed(d settlement.Direction, amount decimal.Decimal) decimal.Decimal {
	if d == settlement.Out {
		return amount.Neg()
	}
	return amount
}
