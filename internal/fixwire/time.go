package fixwire

import "time"

// MaxClockSkew is how far SendingTime(52) may be from the gateway's clock.
const MaxClockSkew = 2 * time.Minute

// ParseDate reads a date in the form YYYYMMDD. It is much faster than time.Parse.
func ParseDate[T ~string | ~[]byte](value T) (time.Time, bool) {
	digits, ok := Number(value)
	month := time.Month(digits / 100 % 100)
	date := time.Date(digits/10000, month, digits%100, 0, 0, 0, 0, time.UTC)
	// time.Date moves a day that does not exist, such as 30 February, into another month.
	return date, ok && len(value) == len(DateLayout) && date.Month() == month
}

// ParseTimestamp reads a UTCTimestamp, whose seconds may have any number of decimals and may be a leap second.
func ParseTimestamp[T ~string | ~[]byte](value T) (time.Time, bool) {
	const wholeSeconds = len("20060102-15:04:05")
	if len(value) < wholeSeconds || value[8] != '-' || value[11] != ':' || value[14] != ':' {
		return time.Time{}, false
	}
	date, valid := ParseDate(value[:8])
	part := func(start, end, highest int) int {
		n, ok := Number(value[start:end])
		valid = valid && ok && n <= highest
		return n
	}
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
	return date.Add(clock), valid
}
