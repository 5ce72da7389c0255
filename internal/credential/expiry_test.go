package credential

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// These tests check credentials that expire. Their helpers are in credential_test.go.

func TestACredentialStopsWorkingWhenItExpires(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := In(t.TempDir())
		expires := time.Now().Add(time.Hour)
		c, token, err := f.CreateUntil(Operator, "night-shift", viewer, expires)
		must(t, err)
		_, lasting := create(t, f, Operator, "night-shift")
		time.Sleep(time.Hour - time.Second)
		if !authenticates(t, f, Operator, token) || f.Revoked(c.ID) || !c.Expires().Equal(expires) {
			t.Errorf("it does not last until %v", c.Expires())
		}
		time.Sleep(time.Second)
		if authenticates(t, f, Operator, token) || !f.Revoked(c.ID) {
			t.Error("it outlives its expiry")
		}
		if !authenticates(t, f, Operator, lasting) {
			t.Error("a credential with no expiry has expired")
		}
	})
}

// The first release knows nothing of expiries, and may share a cluster with this one. It must not accept an expiring
// token, and must pass the credential on to other nodes with its expiry intact.
func TestTheFirstReleaseNeitherHonoursNorDropsAnExpiry(t *testing.T) {
	t.Parallel()
	f := In(t.TempDir())
	expires := time.Now().Add(time.Hour).Truncate(time.Second)
	_, token, err := f.CreateUntil(Operator, "night-shift", viewer, expires)
	must(t, err)

	// That release keeps these fields and no others, and compares the whole of sha256 with a secret's hash.
	var old struct {
		Format      int
		Credentials []struct {
			ID, Kind, Name, Role, Member string
			Created                      time.Time
			SHA256                       []byte
		}
	}
	text, err := os.ReadFile(f.path())
	must(t, err)
	must(t, json.Unmarshal(text, &old))
	if old.Format != 1 || bytes.Equal(old.Credentials[0].SHA256, hashOf(token)) {
		t.Errorf("it would refuse the file, or honour the token for ever:\n%s", text)
	}
	text, err = json.Marshal(old)
	must(t, err)
	var relayed Set
	must(t, json.Unmarshal(text, &relayed))
	third := In(t.TempDir())
	must(t, third.Merge(relayed))
	if c, ok, err := third.Check(Operator, token); err != nil || !ok || !c.Expires().Equal(expires) {
		t.Errorf("passed on by that release, it gives %t and %v, and expires at %v", ok, err, c.Expires())
	}
}

func TestExpiredCredentialsMakeRoom(t *testing.T) {
	t.Parallel()
	f := In(t.TempDir())
	var full Set
	for i := range maxCredentials {
		full.Credentials = append(full.Credentials, Credential{
			ID: ID(fmt.Sprint(i)), Hash: withExpiry(hashOf(""), time.Now().Add(time.Hour)),
		})
	}
	full.Credentials[7].Hash = withExpiry(hashOf(""), time.Now().Add(-time.Hour))
	must(t, f.Merge(full))
	create(t, f, Venue, "BVC")
	if s, err := f.Set(); err != nil || len(s.Credentials) != maxCredentials || fmt.Sprint(s.Revoked) != "[7]" {
		t.Errorf("%d are left, %v were revoked: %v", len(s.Credentials), s.Revoked, err)
	}
}

func TestParseExpiry(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // The bubble's clock starts at midnight on 2000-01-01.
		for text, want := range map[string]string{
			"90m":                       "2000-01-01 01:30:00",
			"31d":                       "2000-02-01 00:00:00",
			"2000-01-31T18:00:00-05:00": "2000-01-31 23:00:00",
			"0s":                        "already passed",
			"-1h":                       "already passed",
			"1999-12-31T00:00:00Z":      "already passed",
			"":                          "such as 12h",
			"2000-02-01":                "such as 12h",
			"1.5d":                      "such as 12h",
			"999999d":                   "at most 65535d",
		} {
			if got := fmt.Sprint(ParseExpiry(text)); !strings.Contains(got, want) {
				t.Errorf("%q gives %s, want %s", text, got, want)
			}
		}
	})
}
