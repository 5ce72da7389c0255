// Package credential creates, checks and revokes the venues' passwords and the operators' tokens of a data folder.
//
// Secrets are generated, never chosen, and have 130 bits of entropy. Nobody can guess one from its
// SHA-256, so there is no need for a slow hash, with which an attacker could tie up the processor.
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

// Kind says whether a credential is for a venue or for an operator.
type Kind string

// A venue logs on to its FIX session with a password, and an operator calls the API with a token.
const (
	Venue    Kind = "venue"
	Operator Kind = "operator"
)

// ID identifies a credential. It may be shown and logged.
type ID string

// Credential is the stored record of a password or a token. Its holder, a venue or an operator, may have several
// credentials, so that one can be replaced with no gap in access.
type Credential struct {
	ID   ID     `json:"id"`
	Kind Kind   `json:"kind"`
	Name string `json:"name"` // of the holder
	Access
	Created time.Time `json:"created"`
	Hash    []byte    `json:"sha256"` // of the secret, followed by the expiry if there is one
}

// Access is what an operator may do. It is zero for a venue.
type Access struct {
	Role   operator.Role   `json:"role,omitzero"`
	Member market.MemberID `json:"member,omitzero"` // for the member role
}

// check returns an error unless the access suits the kind of credential.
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

// CheckName returns an error unless a name is fit for a credential's holder.
func CheckName(name string) error {
	isText := utf8.ValidString(name) && !strings.ContainsFunc(name, unicode.IsControl)
	if !isText || name == "" || len(name) > maxNameBytes {
		return fmt.Errorf("a name must be 1 to %d bytes of text with no control characters", maxNameBytes)
	}
	return nil
}

// Create adds a credential and returns its secret. Only a hash is stored, so the secret cannot be shown again.
func (f *File) Create(kind Kind, name string, access Access) (c Credential, secret string, err error) {
	return f.CreateUntil(kind, name, access, time.Time{})
}

// CreateUntil is Create with an expiry. The zero time means that the credential never expires.
func (f *File) CreateUntil(
	kind Kind, name string, access Access, expires time.Time,
) (c Credential, secret string, err error) {
	if err := cmp.Or(CheckName(name), access.check(kind)); err != nil {
		return c, "", err
	}
	secret = rand.Text()
	c = Credential{
		ID: ID(strings.ToLower(rand.Text()[:10])), Kind: kind, Name: name, Access: access,
		Created: time.Now().UTC().Truncate(time.Second), Hash: withExpiry(hashOf(secret), expires),
	}
	return c, secret, f.update(func(s *Set) error { return s.add(c) })
}

// Revoke removes the credentials that match, and returns them.
func (f *File) Revoke(match func(Credential) bool) (revoked []Credential, err error) {
	err = f.update(func(s *Set) error {
		revoked = s.revoke(match)
		return nil
	})
	return revoked, err
}

// Check looks up the credential of this kind with this secret. If it has expired, it is returned with ok false.
// The time that Check takes does not depend on the secret's content.
func (f *File) Check(kind Kind, secret string) (match Credential, ok bool, err error) {
	all, err := f.List()
	hash := hashOf(secret)
	for _, c := range all {
		if subtle.ConstantTimeCompare(c.Hash, withExpiry(hash, c.Expires())) == 1 && c.Kind == kind {
			match = c
			ok = !c.Expired()
		}
	}
	return match, ok, err
}

// Revoked reports whether a credential has been removed or has expired. It returns false while the file cannot be
// read, so that damage to the file does not end the sessions that are open.
func (f *File) Revoked(id ID) bool {
	all, err := f.List()
	return err == nil && !slices.ContainsFunc(all, func(c Credential) bool { return c.ID == id && !c.Expired() })
}

// CheckHolder returns an error if the credential is for a venue or a member that the market does not have.
func (c Credential) CheckHolder(m *market.Market) error {
	if c.Kind == Venue && !slices.Contains(m.VenueIDs(), market.VenueID(c.Name)) {
		return fmt.Errorf("the market has no venue %q", c.Name)
	}
	isHolder := func(member market.Member) bool { return member.ID == c.Member }
	if c.Member != "" && !slices.ContainsFunc(m.Members, isHolder) {
		return fmt.Errorf("the market has no member %q", c.Member)
	}
	return nil
}
