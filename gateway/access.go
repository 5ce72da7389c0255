package gateway

import (
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// access authenticates venues and operators by the credentials in the data folder.
type access struct {
	credentials *credential.File
	log         zerolog.Logger
}

func newAccess(dataDir string, log zerolog.Logger) access {
	// Anyone who can connect can cause these log lines, so their rate is limited.
	return access{credential.In(dataDir), log.Sample(&zerolog.BurstSampler{Burst: 100, Period: time.Second})}
}

// check looks up a secret. The function revoked reports whether the credential has since been revoked or has expired,
// so that an open connection can be ended.
func (a access) check(kind credential.Kind, secret string) (_ credential.Credential, revoked func() bool, ok bool) {
	c, ok, err := a.credentials.Check(kind, secret)
	if err != nil {
		a.log.Error().Err(err).Msg("cannot read the credentials, so nobody is let in")
	} else if c.Expired() {
		a.log.Warn().Str("id", string(c.ID)).Str(string(c.Kind), c.Name).Time("expired", c.Expires()).
			Msg("a credential that has expired was shown")
	}
	return c, func() bool { return a.credentials.Revoked(c.ID) }, ok
}

// venue authenticates a FIX Logon.
func (a access) venue(venue market.VenueID, password string) (revoked func() bool, ok bool) {
	c, revoked, ok := a.check(credential.Venue, password)
	return revoked, ok && c.Name == string(venue)
}

// operator authenticates a request to the API.
func (a access) operator(token string) (who operator.Identity, revoked func() bool, ok bool) {
	c, revoked, ok := a.check(credential.Operator, token)
	return operator.Identity{Name: operator.Name(c.Name), Role: c.Role, Member: c.Member}, revoked, ok
}

// warnOfMismatches logs the credentials whose venue or member is not in the market, and the venues that have no
// password. It returns an error if the credentials cannot be read.
func (a access) warnOfMismatches(m *market.Market) error {
	all, err := a.credentials.List()
	if err != nil {
		return err
	}
	hasPassword := map[market.VenueID]bool{}
	for _, c := range all {
		if c.Expired() {
			continue
		}
		if err := c.CheckHolder(m); err != nil {
			a.log.Warn().Str("id", string(c.ID)).Err(err).
				Msg("a credential is for a venue or a member that does not exist")
		}
		if c.Kind == credential.Venue {
			hasPassword[market.VenueID(c.Name)] = true
		}
	}
	for _, venue := range m.VenueIDs() {
		if !hasPassword[venue] {
			a.log.Warn().Str("venue", string(venue)).
				Msg("the venue has no password and cannot log on; see riskgate credential create --help")
		}
	}
	return nil
}
