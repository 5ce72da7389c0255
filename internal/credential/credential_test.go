package credential

import (
	"bytes"
	"crypto/sha256"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/testkit"
)

// These tests check the file of credentials, which holds the hashes of the venues' passwords and the operators' tokens.

var viewer = Access{Role: "viewer"}

var must = testkit.Must

// create adds a credential, and returns it with its secret. An operator gets the role of viewer.
func create(t *testing.T, f *File, kind Kind, name string) (Credential, string) {
	t.Helper()
	c, secret, err := f.Create(kind, name, map[Kind]Access{Operator: viewer}[kind])
	must(t, err)
	return c, secret
}

// authenticates reports whether the file accepts a secret.
func authenticates(t *testing.T, f *File, kind Kind, secret string) bool {
	t.Helper()
	_, ok, err := f.Check(kind, secret)
	must(t, err)
	return ok
}

func withID(id ID) func(Credential) bool { return func(c Credential) bool { return c.ID == id } }

func TestASecretMatchesOnlyItsOwnCredential(t *testing.T) {
	t.Parallel()
	f := In(t.TempDir())
	if authenticates(t, f, Venue, "") {
		t.Error("a folder with no credentials lets an empty password in")
	}
	venue, password := create(t, f, Venue, "BVC")
	operator, token := create(t, f, Operator, "BVC")
	for _, c := range []struct {
		name   string
		kind   Kind
		secret string
		want   ID
	}{
		{"a password", Venue, password, venue.ID},
		{"a token", Operator, token, operator.ID},
		{"a password as a token", Operator, password, ""},
		{"a token as a password", Venue, token, ""},
		{"nothing", Venue, "", ""},
		{"a password cut short", Venue, password[:len(password)-1], ""},
		{"a password with more after it", Venue, password + "A", ""},
		{"the stored hash", Venue, string(venue.Hash), ""},
		{"the id", Venue, string(venue.ID), ""},
	} {
		if got, ok, err := f.Check(c.kind, c.secret); err != nil || got.ID != c.want || ok != (c.want != "") {
			t.Errorf("%s: got %q, %t, %v; want %q", c.name, got.ID, ok, err, c.want)
		}
	}
}

func TestOnlyAHashIsStoredAndOnlyItsOwnerCanReadIt(t *testing.T) {
	t.Parallel()
	f := In(filepath.Join(t.TempDir(), "data"))
	_, secret := create(t, f, Venue, "BVC")

	all, err := In(f.dir).List()
	must(t, err)
	if sum := sha256.Sum256([]byte(secret)); len(all) != 1 || !bytes.Equal(all[0].Hash, sum[:]) {
		t.Errorf("stored %+v, want one credential with the secret's SHA-256", all)
	}
	text, err := os.ReadFile(f.path())
	must(t, err)
	if bytes.Contains(text, []byte(secret)) {
		t.Errorf("the secret is stored in clear:\n%s", text)
	}
	for path, want := range map[string]fs.FileMode{f.dir: 0o700, f.path(): 0o600} {
		info, err := os.Stat(path)
		must(t, err)
		if info.Mode().Perm() != want {
			t.Errorf("%s has mode %v, want %v", path, info.Mode().Perm(), want)
		}
	}
}

func TestRevokingOneOfAVenuesSecretsLeavesTheOther(t *testing.T) {
	t.Parallel()
	f := In(t.TempDir())
	old, oldSecret := create(t, f, Venue, "BVC")
	fresh, freshSecret := create(t, f, Venue, "BVC")
	if !authenticates(t, f, Venue, oldSecret) || !authenticates(t, f, Venue, freshSecret) {
		t.Fatal("a venue cannot have two secrets")
	}

	revoked, err := f.Revoke(withID(old.ID))
	must(t, err)
	if !reflect.DeepEqual(revoked, []Credential{old}) {
		t.Errorf("revoked %+v, want %+v", revoked, old)
	}
	if authenticates(t, f, Venue, oldSecret) || !f.Revoked(old.ID) {
		t.Error("the revoked secret still works")
	}
	if !authenticates(t, f, Venue, freshSecret) || f.Revoked(fresh.ID) {
		t.Error("the other secret went with it")
	}
}

func TestACachedReaderSeesAChangeAtOnce(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	gateway := In(dir) // the reader
	command := In(dir) // the writer
	old, oldSecret := create(t, command, Venue, "BVC")
	// Only a file that has not changed for a while is cached.
	must(t, os.Chtimes(command.path(), time.Time{}, time.Now().Add(-time.Hour)))
	if !authenticates(t, gateway, Venue, oldSecret) || gateway.cached.Credentials == nil {
		t.Fatal("the credential was not read and cached")
	}

	// Adding one credential and revoking another leaves the file the same size.
	_, freshSecret := create(t, command, Venue, "BVC")
	_, err := command.Revoke(withID(old.ID))
	must(t, err)
	if authenticates(t, gateway, Venue, oldSecret) || !authenticates(t, gateway, Venue, freshSecret) {
		t.Error("the reader goes by the file as it was")
	}
}

func TestAnUnreadableFileLetsNobodyInAndIsLeftAlone(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		spoil func(text string) string
		want  string
	}{
		"cut short": {func(text string) string { return text[:len(text)-5] }, "is damaged; restore it"},
		"empty":     {func(string) string { return "" }, "is damaged; restore it"},
		"newer": {
			strings.NewReplacer(`"format": 1`, `"format": 2`).Replace, "has format 2 and this program reads format 1",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := In(t.TempDir())
			credential, secret := create(t, f, Venue, "BVC")
			text, err := os.ReadFile(f.path())
			must(t, err)
			spoilt := c.spoil(string(text))
			must(t, os.WriteFile(f.path(), []byte(spoilt), 0o600))

			_, ok, checkErr := f.Check(Venue, secret)
			_, _, createErr := f.Create(Venue, "SEN", Access{})
			_, revokeErr := f.Revoke(withID(credential.ID))
			for _, err := range []error{checkErr, createErr, revokeErr} {
				if err == nil || !strings.Contains(err.Error(), f.path()+" "+c.want) {
					t.Errorf("got %v, want the file's name and %q", err, c.want)
				}
			}
			if ok {
				t.Error("the secret still works")
			}
			if f.Revoked(credential.ID) {
				t.Error("a venue that is trading would be logged out")
			}
			if text, err := os.ReadFile(f.path()); err != nil || string(text) != spoilt {
				t.Errorf("the file is now %q, %v", text, err)
			}
		})
	}
}

func TestBadNamesAreRefused(t *testing.T) {
	t.Parallel()
	f := In(t.TempDir())
	create(t, f, Operator, strings.Repeat("n", maxNameBytes))
	for _, name := range []string{"", strings.Repeat("n", maxNameBytes+1), "two\nlines", "B\x01VC"} {
		_, _, err := f.Create(Operator, name, viewer)
		if err == nil || !strings.Contains(err.Error(), "a name must be") {
			t.Errorf("%q: got %v", name, err)
		}
	}
}

func TestTheNumberOfCredentialsIsBounded(t *testing.T) {
	t.Parallel()
	f := In(t.TempDir())
	must(t, f.update(func(s *Set) error {
		*s = Set{Credentials: make([]Credential, maxCredentials-1)}
		return nil
	}))
	create(t, f, Operator, "last")
	_, _, err := f.Create(Operator, "one more", viewer)
	if err == nil || !strings.Contains(err.Error(), "revoke some") {
		t.Errorf("got %v", err)
	}
}
