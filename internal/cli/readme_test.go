package cli

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// checkout is the root of the repository.
const checkout = "../.."

// TestTheREADMEsCommands runs the README's commands in order, with the installed binary and outside the checkout. It
// changes only the ports.
func TestTheREADMEsCommands(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	readme, err := os.ReadFile(filepath.Join(checkout, "README.md"))
	must(t, err)
	bin := t.TempDir()
	home := t.TempDir()
	environment := append(os.Environ(), "GOBIN="+bin, "RISKGATE_FIX=127.0.0.1:0", "RISKGATE_HTTP=127.0.0.1:0")
	var shown strings.Builder
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(readme), -1) {
		for line := range strings.Lines(block[1]) {
			line, _, _ = strings.Cut(line, "#")
			words := strings.Fields(line)
			cmd := exec.CommandContext(t.Context(), filepath.Join(bin, words[0]), words[1:]...)
			cmd.Dir = home
			if words[0] == "go" {
				cmd = exec.CommandContext(t.Context(), "go", words[1:]...)
				cmd.Dir = checkout
			}
			cmd.Env = environment
			switch {
			case words[1] == "test": // that would run this test again
				continue
			case words[1] == "serve":
				s := launch(t, cmd)
				environment = append(environment, "RISKGATE_FIX="+s.FIX, "RISKGATE_URL=http://"+s.HTTP)
				continue
			case slices.Contains(words, "demo"):
				cmd.Args = append(cmd.Args, "--duration", "1s")
			}
			out, err := cmd.CombinedOutput()
			shown.Write(out)
			if err != nil || strings.Contains(string(out), "warning:") {
				t.Fatalf("%s: %v\n%s", line, err, out)
			}
		}
	}
	for _, want := range []string{
		"Summary: ", "It was rejected for LRI: clearing member M007", "riskgate desk deposit accounts", "2019-01-17",
		"The journal is whole",
	} {
		if !strings.Contains(shown.String(), want) {
			t.Errorf("want %q in:\n%s", want, &shown)
		}
	}
}

func TestEveryLinkInTheDocsLeadsSomewhere(t *testing.T) {
	t.Parallel()
	root := os.DirFS(checkout)
	pages, err := fs.Glob(root, "docs/*.md")
	must(t, err)
	link := regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`) // its submatches are the file and the anchor
	heading := regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor := regexp.MustCompile(`[^\pL\d _-]`)
	for _, page := range append(pages, "README.md") {
		text, err := fs.ReadFile(root, page)
		must(t, err)
		for _, to := range link.FindAllStringSubmatch(string(text), -1) {
			file, anchor := to[1], to[2]
			target := text
			if file != "" {
				target, err = fs.ReadFile(root, filepath.Join(filepath.Dir(page), file))
			}
			isNamed := func(h []string) bool {
				return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
			}
			headings := heading.FindAllStringSubmatch(string(target), -1)
			lacksAnchor := anchor != "" && !slices.ContainsFunc(headings, isNamed)
			if target == nil || lacksAnchor {
				t.Errorf("%s: %s leads nowhere (%v)", page, to[0], err)
			}
		}
	}
}
