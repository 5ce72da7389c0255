package capture

import (
	"slices"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/latin1"
)

// This file turns the values of fields into those of claims.

// reading gives the value of the claim that a field's value makes, if it makes one.
type reading func(value string) (claim.Claim, meaning)

// meaning is what a value turned out to be.
type meaning uint8

const (
	claims meaning = iota
	saysNothing
	unsupported
	malformed
)

func asText(value string) (claim.Claim, meaning) {
	if value == noSymbol {
		return claim.Claim{}, saysNothing
	}
	return claim.Claim{Text: latin1.Decode(value)}, claims
}

// asNumber takes zero for no value, since some engines write that in a field that they do not use.
func asNumber(value string) (claim.Claim, meaning) {
	switch n := market.Numeral(value); {
	case !n.Valid():
		return claim.Claim{}, malformed
	case n.Equal("0"):
		return claim.Claim{}, saysNothing
	}
	return claim.Claim{Text: value}, claims
}

func asDate(value string) (claim.Claim, meaning) {
	date, ok := readDate(value)
	if !ok {
		return claim.Claim{}, malformed
	}
	return claim.Claim{Date: date, Until: date}, claims
}

func readDate(value string) (market.Date, bool) {
	digits, ok := fixwire.Number(value)
	year, month := digits/10000, time.Month(digits/100%100)
	t := time.Date(year, month, digits%100, 0, 0, 0, 0, time.UTC)
	exists := year > 0 && t.Month() == month // A day that the month lacks falls in another.
	return market.DateOf(t), ok && len(value) == len(fixwire.DateLayout) && exists
}

// asMonthYear reads a month, which a day or a week such as w2 may follow. The day 00 stands for the whole month.
func asMonthYear(value string) (claim.Claim, meaning) {
	const monthDigits = len("200601")
	month, rest := value[:min(len(value), monthDigits)], value[min(len(value), monthDigits):]
	first, ok := readDate(month + "01")
	last := first.AddMonths(1) - 1
	switch {
	case !ok:
		return claim.Claim{}, malformed
	case rest == "" || rest == "00":
		return claim.Claim{Date: first, Until: last}, claims
	case len(rest) == 2 && rest[0] == 'w' && rest[1] >= '1' && rest[1] <= '5':
		// Weeks are counted either from the first of the month or from the Sunday before it.
		end := first + 7*market.Date(rest[1]-'0') - 1
		return claim.Claim{Date: max(first, end-12), Until: min(last, end)}, claims
	}
	return asDate(value)
}

// asCode reads a field that has a list of values. Each maps to a claim's text, or to "" if it says nothing.
func asCode(texts map[string]string) reading {
	return func(value string) (claim.Claim, meaning) {
		text, known := texts[withoutLeadingZeros(value)]
		switch {
		case !known:
			return claim.Claim{}, unsupported
		case text == "":
			return claim.Claim{}, saysNothing
		}
		return claim.Claim{Text: text}, claims
	}
}

func withoutLeadingZeros(value string) string {
	for len(value) > 1 && value[0] == '0' {
		value = value[1:]
	}
	return value
}

// isOneOf compares numbers as numbers, so that 01 and 1.0 are both 1.
func isOneOf(value string, allowed []string) bool {
	return slices.ContainsFunc(allowed, func(a string) bool { return market.Numeral(a).Equal(market.Numeral(value)) })
}

// The texts of a claim on a contract's kind.
const (
	future  = string(market.Future)
	call    = string(market.Call)
	put     = string(market.Put)
	option  = call + " " + put
	forward = string(market.Forward)
	repo    = string(market.Repo)
)

var asPutOrCall = asCode(map[string]string{"0": put, "1": call})

// asSecurityType reads SecurityType(167). Its many other values are sorts of security, on which only a repo is cleared.
func asSecurityType(value string) (claim.Claim, meaning) {
	kinds := repo
	switch value {
	case "NONE", "?":
		return claim.Claim{}, saysNothing
	case "MLEG", "FXSWAP", "FXSPOT", "CASH", "CDS", "OOC", "WAR", "SECLOAN", "SECPLEDGE":
		return claim.Claim{}, unsupported
	case "FUT":
		kinds = future
	case "OPT", "OOF", "OOP":
		kinds = option
	case "FOR", "FORWARD", "FXFWD", "FXNDF", "FWD", "NDF":
		kinds = forward
	case "IRS":
		kinds = claim.Swap
	}
	return claim.Claim{Text: kinds}, claims
}

// asCFI reads a code of ISO 10962, whose first letter is the category and in which X stands for "not known".
func asCFI(value string) (claim.Claim, meaning) {
	var kinds string
	switch value[0] {
	case 'X', 'M':
		return claim.Claim{}, saysNothing
	case 'F': // The editions before 2015 have no category for forwards and swaps.
		kinds = future + " " + forward
	case 'J':
		kinds = forward
	case 'S':
		kinds = claim.Swap
	case 'L', 'D', 'E', 'C':
		kinds = repo
	case 'H':
		kinds = option
	case 'O':
		return asListedOption(value)
	default:
		return claim.Claim{}, unsupported
	}
	return claim.Claim{Text: kinds}, claims
}

// asListedOption reads a CFI code whose second letter says call or put, and whose third says how it is exercised.
func asListedOption(value string) (claim.Claim, meaning) {
	switch {
	case len(value) > 2 && (value[2] == 'A' || value[2] == 'B'): // American or Bermudan
		return claim.Claim{}, unsupported
	case strings.HasPrefix(value, "OC"):
		return claim.Claim{Text: call}, claims
	case strings.HasPrefix(value, "OP"):
		return claim.Claim{Text: put}, claims
	}
	return claim.Claim{Text: option}, claims
}

var asSettlCode = asCode(map[string]string{
	"0": "", "1": "0", "2": "1", "C": "1", "3": "2", "4": "3", "5": "4", "9": "5", "6": claim.Dated, "B": claim.Dated,
})

// asSettlType reads SettlType(63), which may also be a tenor such as M3. The date that goes with a tenor is the term.
func asSettlType(value string) (claim.Claim, meaning) {
	if _, isNumber := fixwire.Number(value[1:]); isNumber && strings.ContainsAny(value[:1], "DWMY") {
		return claim.Claim{Text: claim.Dated}, claims
	}
	return asSettlCode(value)
}

// asTrdType reads TrdType(828). Most values say how the parties met, which changes no term. Those that are left out are
// transfers, exercises, errors, prices that are still to be fixed, and special settlements.
var asTrdType = func() reading {
	texts := map[string]string{"47": repo, "53": repo}
	for value := range strings.FieldsSeq(
		"0 1 2 4 5 6 7 8 9 10 11 12 13 14 16 17 18 22 30 38 39 40 46 49 50 51 52 54 55") {
		texts[value] = ""
	}
	return asCode(texts)
}()
