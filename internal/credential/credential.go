// Package credential keeps a data folder's venue passwords and operator tokens.
//
// Secrets are generated, never chosen, and have 130 bits of entropy. Nobody can guess one from its
// SHA-256, so there is no need for a slow hash, which a stranger could use to tie up the processor.
package credential

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

const (
	maxCredentials = 1000
	maxNameBytes   = 64
)

// Kind says what a credential opens.
type Kind string

// A venue's password opens its FIX session, and an operator's token the HTTP API.
const (
	Venue    Kind = "venue"
	Operator Kind = "operator"
)

// ID names a credential. It is no secret.
type ID string

// Credential is what is kept of a secret. A holder may have several, so that one can be replaced with no gap.
type Credential struct {
	ID   ID     `json:"id"`
	Kind Kind   `json:"kind"`
	Name string `json:"name"`
	Access
	Created time.Time `json:"created"`
	Hash    []byte    `json:"sha256"` // of the secret, followed by the expiry if there is one
}

// Access is what an operator may do. A venue has none.
type Access struct {
	Role   operator.Role   `json:"role,omitzero"`
	Member market.MemberID `json:"member,omitzero"` // for the member role
}

func (a Access) check(kind Kind) error {
	switch {
	case kind == Venue && a != Access{}:
		return errors.New("a venue has no role")
	case kind == Operator && !slices.Contains(operator.Roles, a.Role):
		return fmt.Errorf("the role %.40q is not one of %v", a.Role, operator.Roles)
	case (a.Role == operator.Member) != (a.Member != ""):
		return errors.New("the member role, and no other, needs the id of its member")
	}
	return nil
}

func hashOf(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// CheckName refuses what cannot be a holder's name.
func CheckName(name string) error {
	if name == "" || len(name) > maxNameBytes || !utf8.ValidString(name) ||
		strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("a name must be 1 to %d bytes of text with no control characters", maxNameBytes)
	}
	return nil
}

// Create adds a credential and returns its secret, which is kept nowhere.
func (f *File) Create(kind Kind, name string, access Access) (c Credential, secret string, err error) {
	return f.CreateUntil(kind, name, access, time.Time{})
}

// CreateUntil is Create for a credential that expires, unless the time is zero.
func (f *File) CreateUntil(
	kind Kind, name string, access Access, expires time.Time,
) (c Credential, secret string, err error) {
	if err := cmp.Or(CheckName(name), access.check(kind)); err != nil {
		return c, "", err
	}
	secret = rand.Text()
	id := ID(strings.ToLower(rand.Text()[:10]))
	c = Credential{id, kind, name, access, time.Now().UTC().Truncate(time.Second), withExpiry(hashOf(secret), expires)}
	return c, secret, f.update(func(s Set) (Set, error) {
		if len(s.Credentials) >= maxCredentials {
			s.revoke(Credential.Expired)
		}
		if len(s.Credentials) >= maxCredentials {
			return s, fmt.Errorf("there are already %d credentials; revoke some", maxCredentials)
		} else if len(s.Revoked) >= maxRevoked {
			return s, fmt.Errorf("%d credentials have been revoked, which is all that can be remembered; start the "+
				"file afresh", maxRevoked)
		}
		s.Credentials = append(s.Credentials, c)
		return s, nil
	})
}

// Revoke removes the credentials that match, and returns them.
func (f *File) Revoke(match func(Credential) bool) (revoked []Credential, err error) {
	err = f.update(func(s Set) (Set, error) {
		revoked = s.revoke(match)
		return s, nil
	})
	return revoked, err
}

// Check returns the credential of a kind that has a secret, if there is one, and whether it is in force.
// How long it takes does not depend on the secret's content.
func (f *File) Check(kind Kind, secret string) (match Credential, ok bool, err error) {
	all, err := f.List()
	hash := hashOf(secret)
	for _, c := range all {
		stored, _ := c.split()
		if subtle.ConstantTimeCompare(stored, hash) == 1 && c.Kind == kind {
			match, ok = c, !c.Expired()
		}
	}
	return match, ok, err
}

// Revoked reports whether a credential is known to be gone or to have expired.
// A file that cannot be read just now revokes nothing.
func (f *File) Revoked(id ID) bool {
	all, err := f.List()
	return err == nil && !slices.ContainsFunc(all, func(c Credential) bool { return c.ID == id && !c.Expired() })
}

// CheckHolder returns an error if a credential is of a venue or a member that a market does not have.
func (c Credential) CheckHolder(m *market.Market) error {
	if c.Kind == Venue && !slices.Contains(m.VenueIDs(), market.VenueID(c.Name)) {
		return fmt.Errorf("the market has no venue %q", c.Name)
	}
	if c.Member != "" &&
		!slices.ContainsFunc(m.Members, func(other market.Member) bool { return other.ID == c.Member }) {
		return fmt.Errorf("the market has no member %q", c.Member)
	}
	return nil
}
