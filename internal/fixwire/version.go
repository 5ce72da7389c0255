package fixwire

import "github.com/quickfixgo/quickfix"

// Version is a version of FIX that the gateway speaks.
type Version uint8

// The versions. FIX 5.0 SP2 is carried by the session protocol FIXT.1.1.
const (
	FIX44 Version = iota
	FIX50SP2
)

// BeginString returns the value of BeginString(8).
func (v Version) BeginString() string {
	if v == FIX50SP2 {
		return quickfix.BeginStringFIXT11
	}
	return quickfix.BeginStringFIX44
}
