package gateway

import (
	"slices"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// access answers the listeners' question of who is at the door.
type access struct {
	credentials *credential.File
	log         zerolog.Logger
}

func (a access) check(kind credential.Kind, secret string) (credential.Credential, bool) {
	c, ok, err := a.credentials.Check(kind, secret)
	if err != nil {
		a.log.Error().Err(err).Msg("cannot read the credentials, so nobody is let in")
	} else if c.Expired() {
		a.log.Warn().Str("id", string(c.ID)).Str(string(c.Kind), c.Name).Time("expired", c.Expires()).
			Msg("a credential that has expired was shown")
	}
	return c, ok
}

func (a access) venue(venue market.VenueID, password string) (revoked func() bool, ok bool) {
	c, ok := a.check(credential.Venue, password)
	return func() bool { return a.credentials.Revoked(c.ID) }, ok && c.Name == string(venue)
}

func (a access) operator(token string) (who operator.Identity, revoked func() bool, ok bool) {
	c, ok := a.check(credential.Operator, token)
	return operator.Identity{Name: operator.Name(c.Name), Role: c.Role, Member: c.Member}, func() bool {
		return a.credentials.Revoked(c.ID)
	}, ok
}

// review reads the credentials once, and points out the venues that could not log on and the holders that do not exist.
func (a access) review(m *market.Market) error {
	all, err := a.credentials.List()
	if err != nil {
		return err
	}
	inForce := slices.DeleteFunc(slices.Clone(all), credential.Credential.Expired)
	for _, c := range inForce {
		if err := c.CheckHolder(m); err != nil {
			a.log.Warn().Str("id",
				string(c.ID)).Err(err).Msg("a credential is for a venue or a member that does not exist")
		}
	}
	for _, venue := range m.VenueIDs() {
		isItsPassword := func(c credential.Credential) bool {
			return c.Kind == credential.Venue && c.Name == string(venue)
		}
		if !slices.ContainsFunc(inForce, isItsPassword) {
			a.log.Warn().Str("venue",
				string(venue)).Msg("the venue has no password and cannot log on; see riskgate credential create --help")
		}
	}
	return nil
}
