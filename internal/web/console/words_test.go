package console_test

import (
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/gateway"
)

// These tests check the console's scripts: that each phrase has its Spanish, that none parses text as HTML, and that
// numbers are written and read as each language does.

// scripts returns all of the console's JavaScript as one text.
func scripts(t *testing.T) string {
	t.Helper()
	var all strings.Builder
	must(t, fs.WalkDir(os.DirFS("."), "static", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".js") {
			return err
		}
		text, err := os.ReadFile(name)
		all.Write(text)
		return err
	}))
	return all.String()
}

func TestTheSpanishDictionaryHasEveryPhraseAndNoOther(t *testing.T) {
	t.Parallel()
	dictionary, err := os.ReadFile("static/words/spanish.js")
	must(t, err)
	used := map[string]bool{}
	for _, call := range regexp.MustCompile(`\bt\("([^"]+)"`).FindAllStringSubmatch(scripts(t), -1) {
		used[call[1]] = true
	}
	blanks := func(phrase string) []string {
		return slices.Sorted(slices.Values(regexp.MustCompile(`\{\w+\}`).FindAllString(phrase, -1)))
	}
	for _, entry := range regexp.MustCompile(`"([^"]+)":\s+"([^"]+)"`).FindAllStringSubmatch(string(dictionary), -1) {
		english := entry[1]
		spanish := entry[2]
		if !used[english] {
			t.Errorf("%q is not used, or is there twice", english)
		}
		if !slices.Equal(blanks(english), blanks(spanish)) {
			t.Errorf("%q and %q have different blanks", english, spanish)
		}
		delete(used, english)
	}
	for english := range used {
		t.Errorf("%q has no translation", english)
	}
}

func TestNoScriptParsesMarkup(t *testing.T) {
	t.Parallel()
	sinks := regexp.MustCompile(`(inner|outer|Adjacent|set)HTML|document\.write|DOMParser|ContextualFragment|srcdoc`)
	if found := sinks.FindString(scripts(t)); found != "" {
		t.Errorf("a script uses %s", found)
	}
}

func TestNumbersAreWrittenAndReadInEachLanguage(t *testing.T) {
	t.Parallel()
	const refused = "null"
	cases := []struct{ function, given, english, spanish string }{
		{"formatNumber", "1234567.89", "1,234,567.89", "1.234.567,89"},
		{"formatNumber", "-1000", "-1,000", "-1.000"},
		{"formatNumber", "-100.123456789", "-100.123456789", "-100,123456789"},
		{"formatNumber", "1e9", "1e9", "1e9"},
		{"formatAmount", "90071992547409931.01", "90,071,992,547,409,931.01", "90.071.992.547.409.931,01"},
		{"formatAmount", "7", "7.00", "7,00"},
		{"formatAmount", "999.995", "1,000.00", "1.000,00"},
		{"formatAmount", "-0.004", "0.00", "0,00"},
		{"formatAmount", "-0.005", "-0.01", "-0,01"},
		{"formatPercent", "90.5", "90.50%", "90,50%"},
		{"parseNumber", "1234567", "1234567", "1234567"},
		{"parseNumber", " +12 ", "12", "12"},
		{"parseNumber", "90,071,992,547,409,931.01", "90071992547409931.01", refused},
		{"parseNumber", "-1.234.567,89", refused, "-1234567.89"},
		{"parseNumber", "1.500", "1.500", "1500"},
		{"parseNumber", "1,500", "1500", "1.500"},
		{"parseNumber", "3140.5", "3140.5", refused},
		{"parseNumber", "3140,5", refused, "3140.5"},
		{"parseNumber", "0.500", "0.500", refused},
		{"parseNumber", "1234.567", "1234.567", refused},
		{"parseNumber", "12,34,567", refused, refused},
		{"parseNumber", "1 000", refused, refused},
		{"parseNumber", "1e6", refused, refused},
		{"parseNumber", "5.", refused, refused},
		{"parseNumber", ",5", refused, refused},
		{"parseNumber", "", refused, refused},
	}
	b := openTab(t, startGateway(t, gateway.Config{}).url(), "en")
	call := func(function, given string) string {
		return b.eval(`(await import("/console/core/numbers.js"))[%s](%s)`, function, given)
	}
	for _, c := range cases {
		if got := call(c.function, c.given); got != c.english {
			t.Errorf("in English %s(%q) is %s, want %s", c.function, c.given, got, c.english)
		}
	}
	b.click("button[lang=es]", "")
	b.expect("button", "Ingresar")
	for _, c := range cases {
		if got := call(c.function, c.given); got != c.spanish {
			t.Errorf("in Spanish %s(%q) is %s, want %s", c.function, c.given, got, c.spanish)
		}
	}
}
