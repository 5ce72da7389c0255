package market

import (
	"fmt"
	"strings"
)

// FIXVersion is the version of FIX that a venue speaks. The zero value is FIX 4.4.
type FIXVersion string

// The versions. Their values are stored in the journal.
const (
	FIX44    FIXVersion = ""
	FIX50SP2 FIXVersion = "5.0SP2"
)

// String returns the version as venues.csv has it.
func (v FIXVersion) String() string {
	if v == FIX44 {
		return "4.4"
	}
	return string(v)
}

func parseFIXVersion(text string) (FIXVersion, error) {
	switch strings.ToUpper(text) {
	case "4.4", "4,4": // A spreadsheet takes 4.4 for a number, and saves it with its own decimal mark.
		return FIX44, nil
	case "5.0SP2":
		return FIX50SP2, nil
	}
	return FIX44, fmt.Errorf("%.40q is not one of 4.4, 5.0SP2", text)
}
