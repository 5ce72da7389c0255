package fixwire

import "time"

// MaxClockSkew is how far SendingTime(52) may be from the gateway's clock.
const MaxClockSkew = 2 * time.Minute

// ParseTimestamp reads a UTCTimestamp, whose seconds may have any number of decimals and may be a leap second.
func ParseTimestamp[T ~string | ~[]byte](value T) (time.Time, bool) {
	const wholeSeconds = len("20060102-15:04:05")
	if len(value) < wholeSeconds || value[8] != '-' || value[11] != ':' || value[14] != ':' {
		return time.Time{}, false
	}
	valid := true
	part := func(start, end, highest int) int {
		n, ok := Number(value[start:end])
		valid = valid && ok && n <= highest
		return n
	}
	year, month, day := part(0, 4, 9999), time.Month(part(4, 6, 12)), part(6, 8, 31)
	clock := time.Duration(part(9, 11, 23))*time.Hour +
		time.Duration(part(12, 14, 59))*time.Minute +
		time.Duration(part(15, 17, 60))*time.Second
	if len(value) > wholeSeconds {
		valid = valid && value[wholeSeconds] == '.' && len(value) > wholeSeconds+1
		unit := time.Second
		for i := wholeSeconds + 1; i < len(value); i++ {
			unit /= 10
			clock += time.Duration(part(i, i+1, 9)) * unit
		}
	}
	date := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	return date.Add(clock), valid && date.Month() == month // a day that the month lacks falls in another
}
