package credential

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// An expiry is stored after the hash, in the same field, as seconds since 1970. This is for the sake of older releases,
// which know nothing of expiry. They would drop a separate field and honour the secret for ever. With the expiry in
// the hash, they accept no secret for the credential, but still list it, revoke it and relay it to other nodes intact.
const expiryBytes = 8

// withExpiry returns the value of Credential.Hash for a secret's hash and an expiry, which may be zero.
func withExpiry(hash []byte, expires time.Time) []byte {
	if expires.IsZero() {
		return hash
	}
	return binary.BigEndian.AppendUint64(hash, uint64(expires.Unix()))
}

// Expires returns when the credential expires, or the zero time if it never does.
func (c Credential) Expires() time.Time {
	if len(c.Hash) != sha256.Size+expiryBytes {
		return time.Time{}
	}
	return time.Unix(int64(binary.BigEndian.Uint64(c.Hash[sha256.Size:])), 0).UTC()
}

// Expired reports whether the credential has expired, by this machine's clock.
func (c Credential) Expired() bool {
	expires := c.Expires()
	return !expires.IsZero() && !time.Now().Before(expires)
}

// ParseExpiry reads a time in RFC 3339, or a duration from now such as 12h or 90d. The expiry must be in the future.
func ParseExpiry(text string) (time.Time, error) {
	now := time.Now()
	expires, err := time.Parse(time.RFC3339, text)
	if err != nil {
		lifetime, err := time.ParseDuration(text)
		if days, inDays := strings.CutSuffix(text, "d"); inDays {
			var count uint64
			count, err = strconv.ParseUint(days, 10, 16)
			lifetime = time.Duration(count) * 24 * time.Hour
		}
		if err != nil {
			return time.Time{}, fmt.Errorf("an expiry is a time from now, such as 12h or 90d (at most %dd), "+
				"or an instant such as 2030-01-31T18:00:00-05:00", math.MaxUint16)
		}
		expires = now.Add(lifetime)
	}
	expires = expires.UTC().Truncate(time.Second)
	if !expires.After(now) {
		return time.Time{}, errors.New("the expiry has already passed")
	}
	return expires, nil
}
