package cli

import (
	"encoding/json"
	"flag"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests compare the program with its last release, as .ci/record-release has recorded it in testdata/released.
// Anything may be added, and nothing removed or changed.

var recordRelease = flag.String("record-release", "", "record this `PROGRAM` as the last release")

// releasedAndCurrent returns a recorded file, and what describe makes of this build in the same form.
func releasedAndCurrent(
	t *testing.T, file string, describe func(*testing.T, string) []byte,
) (released, current []byte) {
	path := casetest.Testdata(t, "released", file)
	if *recordRelease != "" {
		must(t, os.WriteFile(path, describe(t, *recordRelease), 0o644))
	}
	released, err := os.ReadFile(path)
	must(t, err)
	return released, describe(t, "riskgate")
}

func TestReleasedFlagsStand(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	released, current := releasedAndCurrent(t, "flags.txt", func(t *testing.T, program string) []byte {
		return []byte(strings.Join(describeCommand(t, program), "\n") + "\n")
	})
	lines := strings.Split(string(current), "\n")
	for _, line := range strings.Split(string(released), "\n") {
		if !slices.Contains(lines, line) {
			t.Errorf("removed or changed since the release: %s", line)
		}
	}
}

var (
	subcommandLine = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*) +[A-Z][a-z]`)
	flagLine       = regexp.MustCompile(`(?m)^ +((?:-\w, )?--[a-z-]+)( \S+)?  .*?( \(default [^)]*\))?$`)
)

// describeCommand reads a command's help. It returns a line for the command, one for each of its flags with whether
// it takes a value and its default, and the same for its subcommands.
func describeCommand(t *testing.T, program string, words ...string) []string {
	help, err := exec.CommandContext(t.Context(), program, slices.Concat(words, []string{"--help"})...).Output()
	must(t, err)
	name := strings.Join(slices.Concat([]string{"riskgate"}, words), " ")
	_, reference, _ := strings.Cut(string(help), "Usage:\n")
	if !strings.HasPrefix(reference, "  "+name) {
		t.Fatalf("%s is not a command", name)
	}
	lines := []string{name}
	for _, match := range flagLine.FindAllStringSubmatch(reference, -1) {
		value := ""
		if match[2] != "" {
			value = " VALUE"
		}
		lines = append(lines, name+" "+match[1]+value+match[3])
	}
	for _, match := range subcommandLine.FindAllStringSubmatch(reference, -1) {
		if match[1] != "riskgate" && match[1] != "help" {
			lines = append(lines, describeCommand(t, program, slices.Concat(words, match[1:])...)...)
		}
	}
	return lines
}

func TestReleasedRoutesStand(t *testing.T) {
	t.Parallel()
	released, current := releasedAndCurrent(t, "openapi.json", fetchOpenAPI)
	var before, after any
	must(t, json.Unmarshal(released, &before))
	must(t, json.Unmarshal(current, &after))
	for _, difference := range breakingChanges(before, after) {
		t.Errorf("since the release: %s", difference)
	}
}

// fetchOpenAPI starts a program as a gateway, and returns the OpenAPI document that it serves.
func fetchOpenAPI(t *testing.T, program string) []byte {
	args := serveArgs(filepath.Join(t.TempDir(), "data"), "--no-auth",
		"--market", casetest.Testdata(t, "cases", "decisions", "market"))
	s := launch(t, exec.CommandContext(t.Context(), program, args...))
	defer s.kill(t)
	answer, err := http.Get("http://" + s.HTTP + "/api/v1/openapi.json")
	must(t, err)
	defer answer.Body.Close()
	document, err := io.ReadAll(answer.Body)
	must(t, err)
	return document
}
