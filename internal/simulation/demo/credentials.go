package demo

import (
	"errors"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// operators are the people who can sign in to the demo. There are two officers so that one can approve what the
// other asks for.
var operators = []struct {
	name string
	credential.Access
}{
	{"officer-1", credential.Access{Role: operator.Officer}},
	{"officer-2", credential.Access{Role: operator.Officer}},
	{"administrator", credential.Access{Role: operator.Administrator}},
	{"member-M007", credential.Access{Role: operator.Member, Member: "M007"}},
}

// credentials are the secrets of one demo. They are deleted with its data folder.
type credentials struct {
	tokens    []string // in the order of operators
	feedToken string
	passwords map[market.VenueID]string
}

// createCredentials adds a token for each operator and for the feed, and a password for each venue, to a data folder.
func createCredentials(dir string, venues []market.Venue) (c credentials, err error) {
	create := func(kind credential.Kind, name string, access credential.Access) string {
		_, secret, createErr := credential.In(dir).Create(kind, name, access)
		err = errors.Join(err, createErr)
		return secret
	}
	for _, o := range operators {
		c.tokens = append(c.tokens, create(credential.Operator, o.name, o.Access))
	}
	c.feedToken = create(credential.Operator, "price-feed", credential.Access{Role: operator.PriceFeed})
	c.passwords = map[market.VenueID]string{}
	for _, v := range venues {
		c.passwords[v.ID] = create(credential.Venue, string(v.ID), credential.Access{})
	}
	return c, err
}
