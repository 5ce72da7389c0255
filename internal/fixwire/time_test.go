package fixwire

import (
	"testing"
	"time"
)

func TestTimestampMayHaveAnyNumberOfDecimals(t *testing.T) {
	second := time.Date(2019, time.January, 16, 14, 0, 59, 0, time.UTC)
	for value, after := range map[string]time.Duration{
		"20190116-14:00:59":              0,
		"20190116-14:00:59.1":            100 * time.Millisecond,
		"20190116-14:00:59.123":          123 * time.Millisecond,
		"20190116-14:00:59.1234567":      123456700 * time.Nanosecond,
		"20190116-14:00:59.12345678":     123456780 * time.Nanosecond,
		"20190116-14:00:59.123456789999": 123456789 * time.Nanosecond,
		"20190116-14:00:60":              time.Second, // a leap second
	} {
		if got, ok := ParseTimestamp(value); !ok || !got.Equal(second.Add(after)) {
			t.Errorf("%s: got %v, %v", value, got, ok)
		}
	}
}

func TestMalformedTimestampIsRefused(t *testing.T) {
	for _, value := range []string{
		"", "20190116", "20190116-14:00", "20190116 14:00:00", "2019-01-16T14:00:00", "20190116-14:00:00Z",
		"20190116-14:00:00.", "20190116-14:00:00,123", "20190116-14:00:00.12x", "20190116-14:00:00.1234567890x",
		"20190230-14:00:00", "20190100-14:00:00", "20190016-14:00:00", "20191316-14:00:00",
		"20190116-24:00:00", "20190116-14:60:00", "20190116-14:00:61", "20190116--4:00:00",
	} {
		if got, ok := ParseTimestamp(value); ok {
			t.Errorf("%q was read as %v", value, got)
		}
	}
}
