package market

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// Limit names one of a clearing member's limits.
type Limit string

// The limits on intraday risk, on a margin call, and on latent delivery.
const (
	LRI  Limit = "LRI"
	LMC  Limit = "LMC"
	LOLE Limit = "LOLE"
)

// Limits lists the limits in the order in which a trade is checked against them.
var Limits = [...]Limit{LRI, LMC, LOLE}

// Index returns the limit's position in Limits.
func (l Limit) Index() int { return slices.Index(Limits[:], l) }

// key is the limit's name in stored JSON and in column names.
func (l Limit) key() string { return strings.ToLower(string(l)) }

// modeColumn names the setting, and the column of the members, that holds the limit's mode.
func (l Limit) modeColumn() string { return l.key() + "_mode" }

// Mode says what happens to a trade that exceeds a limit. A member's empty mode follows the market's settings, and in
// the settings an empty mode means Reject.
type Mode string

// The modes. Alert accepts the trade and raises a call for collateral.
const (
	Reject Mode = "reject"
	Alert  Mode = "alert"
)

var modes = newChoices("mode", Reject, Alert)

// Modes holds a Mode for each limit, in the order of Limits.
type Modes [len(Limits)]Mode

// columns returns a column for each limit's mode. An empty mode is written as byDefault.
func (m *Modes) columns(byDefault Mode) (columns []Column) {
	laxer := towardsLastOf(Reject, "", Alert) // a member's blank mode follows the settings, so it may be either
	for i, limit := range Limits {
		names := fmt.Sprintf("%s | %s mode | Modo del %[2]s | modo %s", limit.modeColumn(), limit, limit.key())
		column := asChoice(&m[i], modes, ByOfficer|KeepsMargins, names)
		columns = append(columns, column.loosensIf(laxer).withDefault(string(byDefault)))
	}
	return columns
}

// MarshalJSON writes the modes that are set as an object, such as {"lri":"alert"}.
func (m Modes) MarshalJSON() ([]byte, error) {
	var fields []string
	for i, limit := range Limits {
		if m[i] != "" {
			fields = append(fields, fmt.Sprintf("%q:%q", limit.key(), m[i]))
		}
	}
	return []byte("{" + strings.Join(fields, ",") + "}"), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (m *Modes) UnmarshalJSON(data []byte) error {
	var byKey map[string]Mode
	err := json.Unmarshal(data, &byKey)
	for i, limit := range Limits {
		m[i] = byKey[limit.key()]
	}
	return err
}
