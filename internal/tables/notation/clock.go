package notation

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var clock = regexp.MustCompile(`^(\d\d?):([0-5]\d)(?::00)?(?: ?([ap])\.? ?m\.?)?$`)

// ParseClock returns a time of day, such as 4:30:00 p. m., as HH:MM.
func ParseClock(text string) (string, error) {
	if p := clock.FindStringSubmatch(plainSigns.Replace(strings.ToLower(text))); p != nil {
		hour, _ := strconv.Atoi(p[1])
		onDial := hour >= 1 && hour <= 12
		switch {
		case p[3] == "":
			return fmt.Sprintf("%02d:%s", hour, p[2]), nil
		case p[3] == "a" && onDial:
			return fmt.Sprintf("%02d:%s", hour%12, p[2]), nil
		case onDial:
			return fmt.Sprintf("%02d:%s", hour%12+12, p[2]), nil
		}
	}
	return "", fmt.Errorf("%.40q is not a time written as HH:MM", text)
}
