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
	if match := clock.FindStringSubmatch(plainSigns.Replace(strings.ToLower(text))); match != nil {
		hour, _ := strconv.Atoi(match[1])
		minutes, half := match[2], match[3] // half is "a", "p", or "" on the 24-hour clock
		isValid := half == "" || hour >= 1 && hour <= 12
		switch half {
		case "a":
			hour %= 12
		case "p":
			hour = hour%12 + 12
		}
		if isValid {
			return fmt.Sprintf("%02d:%s", hour, minutes), nil
		}
	}
	return "", fmt.Errorf("%.40q is not a time written as HH:MM", text)
}
