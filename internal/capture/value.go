package capture

import (
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/latin1"
)

// valueParser turns the value of a checked field, which is never empty, into the value of a claim.
type valueParser func(value string) parsedValue

// parsedValue is what a checked field says. At most one of the flags is set, and with none the field says nothing.
type parsedValue struct {
	isClaim, isUnsupported, isMalformed bool

	text        string
	from, until market.Date
}

var (
	noClaim     = parsedValue{}
	unsupported = parsedValue{isUnsupported: true}
	malformed   = parsedValue{isMalformed: true}
)

// textClaim returns the claim of a text. An empty text claims nothing.
func textClaim(text string) parsedValue { return parsedValue{isClaim: text != "", text: text} }

func dateClaim(from, until market.Date) parsedValue {
	return parsedValue{isClaim: true, from: from, until: until}
}

func asText(value string) parsedValue {
	if value == noSymbol {
		return noClaim
	}
	return textClaim(latin1.Decode(value))
}

// asNumber parses a number. Zero claims nothing, since some engines write it in a field that they do not use.
func asNumber(value string) parsedValue {
	switch n := market.Numeral(value); {
	case !n.Valid():
		return malformed
	case n.Equal("0"):
		return noClaim
	}
	return textClaim(value)
}

func asDate(value string) parsedValue {
	date, ok := parseDate(value)
	if !ok {
		return malformed
	}
	return dateClaim(date, date)
}

func parseDate(value string) (market.Date, bool) {
	date, ok := fixwire.ParseDate(value)
	return market.DateOf(date), ok && value[:4] != "0000"
}

// asMonthYear parses a month, which may be followed by a day or by a week such as w2. The day 00 means the whole month.
func asMonthYear(value string) parsedValue {
	month := value[:min(len(value), len("YYYYMM"))]
	rest := value[len(month):]
	first, ok := parseDate(month + "01")
	if !ok {
		return malformed
	}
	last := first.AddMonths(1) - 1
	switch rest {
	case "", "00":
		return dateClaim(first, last)
	case "w1", "w2", "w3", "w4", "w5":
		// Weeks are counted either from the first of the month or from the Sunday before it, up to six days earlier.
		end := first + 7*market.Date(rest[1]-'0') - 1
		return dateClaim(max(first, end-12), min(last, end))
	}
	return asDate(value)
}

// codes maps each supported value of an enumerated field to the text of its claim, or to "" if it claims nothing.
type codes map[string]string

// asCode returns the parser of an enumerated field.
func asCode(texts codes) valueParser {
	return func(value string) parsedValue {
		text, known := texts[withoutLeadingZeros(value)]
		if !known {
			return unsupported
		}
		return textClaim(text)
	}
}

func withoutLeadingZeros(value string) string {
	for len(value) > 1 && value[0] == '0' {
		value = value[1:]
	}
	return value
}

// isOneOf reports whether a value is among the allowed ones. It compares numbers as numbers, so 01 and 1.0 are both 1.
func isOneOf(value string, allowed []string) bool {
	return slices.ContainsFunc(allowed, func(a string) bool { return market.Numeral(a).Equal(market.Numeral(value)) })
}

// The texts of a claim on a contract's kind. Where a text lists several kinds, the contract may be of any of them.
const (
	future  = string(market.Future)
	call    = string(market.Call)
	put     = string(market.Put)
	option  = call + " " + put
	forward = string(market.Forward)
	repo    = string(market.Repo)
)

var asPutOrCall = asCode(codes{"0": put, "1": call})

// asSecurityType parses SecurityType(167).
func asSecurityType(value string) parsedValue {
	switch value {
	case "NONE", "?":
		return noClaim
	case "MLEG", "FXSWAP", "FXSPOT", "CASH", "CDS", "OOC", "WAR", "SECLOAN", "SECPLEDGE":
		return unsupported
	case "FUT":
		return textClaim(future)
	case "OPT", "OOF", "OOP":
		return textClaim(option)
	case "FOR", "FORWARD", "FXFWD", "FXNDF", "FWD", "NDF":
		return textClaim(forward)
	case "IRS":
		return textClaim(claim.Swap)
	}
	return textClaim(repo) // The many other values are types of security, and a security is cleared only in a repo.
}

// asCFI parses a CFI code (ISO 10962). Its first letter is the category, and X stands for "not known".
func asCFI(value string) parsedValue {
	switch value[0] {
	case 'X', 'M':
		return noClaim
	case 'F': // The editions before 2015 have no category for forwards and swaps.
		return textClaim(future + " " + forward)
	case 'J':
		return textClaim(forward)
	case 'S':
		return textClaim(claim.Swap)
	case 'L', 'D', 'E', 'C':
		return textClaim(repo)
	case 'H':
		return textClaim(option)
	case 'O':
		return asListedOption(value)
	}
	return unsupported
}

// asListedOption parses an option's CFI code. The second letter says call or put, and the third gives the exercise
// style.
func asListedOption(value string) parsedValue {
	switch {
	case len(value) > 2 && (value[2] == 'A' || value[2] == 'B'): // American or Bermudan
		return unsupported
	case strings.HasPrefix(value, "OC"):
		return textClaim(call)
	case strings.HasPrefix(value, "OP"):
		return textClaim(put)
	}
	return textClaim(option)
}

// asSettlCode turns a code of SettlType(63) into the number of business days to settlement.
var asSettlCode = asCode(codes{
	"0": "", "1": "0", "2": "1", "C": "1", "3": "2", "4": "3", "5": "4", "9": "5", "6": claim.Dated, "B": claim.Dated,
})

// asSettlType parses SettlType(63), which is a code or a tenor such as M3. A tenor itself is not checked, since the
// date that comes with it is what gets booked.
func asSettlType(value string) parsedValue {
	if _, isNumber := fixwire.Number(value[1:]); isNumber && strings.ContainsAny(value[:1], "DWMY") {
		return textClaim(claim.Dated)
	}
	return asSettlCode(value)
}

// asTrdType parses TrdType(828). Most values say how the parties met, which changes no term. The unsupported values
// are transfers, exercises, errors, prices that are still to be fixed, and special settlements.
var asTrdType = func() valueParser {
	const ordinary = "0 1 2 4 5 6 7 8 9 10 11 12 13 14 16 17 18 22 30 38 39 40 46 49 50 51 52 54 55"
	texts := codes{"47": repo, "53": repo}
	for value := range strings.FieldsSeq(ordinary) {
		texts[value] = ""
	}
	return asCode(texts)
}()
