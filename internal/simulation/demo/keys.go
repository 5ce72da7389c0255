package demo

import (
	"errors"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// seats are the demo's operators. There are two officers so that one can approve what the other asks for.
var seats = []struct {
	name string
	credential.Access
}{
	{"officer-1", credential.Access{Role: operator.Officer}},
	{"officer-2", credential.Access{Role: operator.Officer}},
	{"administrator", credential.Access{Role: operator.Administrator}},
	{"member-M007", credential.Access{Role: operator.Member, Member: "M007"}},
}

// keys are the secrets of one demo, which end with it.
type keys struct {
	tokens    []string // as seats
	feed      string
	passwords map[market.VenueID]string
}

func cutKeys(dir string, venues []market.Venue) (k keys, err error) {
	file := credential.In(dir)
	cut := func(kind credential.Kind, name string, access credential.Access) string {
		_, secret, failure := file.Create(kind, name, access)
		err = errors.Join(err, failure)
		return secret
	}
	for _, seat := range seats {
		k.tokens = append(k.tokens, cut(credential.Operator, seat.name, seat.Access))
	}
	k.feed, k.passwords = cut(credential.Operator, "price-feed", credential.Access{Role: operator.PriceFeed}),
		map[market.VenueID]string{}
	for _, v := range venues {
		k.passwords[v.ID] = cut(credential.Venue, string(v.ID), credential.Access{})
	}
	return k, err
}
