package grid

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

// numberFormat is what a cell's number format says of its meaning.
type numberFormat struct {
	percent, dateTime bool
	digits            int // the width to which a number is padded with zeros, as in the account 007
}

// literal matches the parts of a format code that are only displayed, such as "%" in quotes, or a colour. It does not
// match [h], which counts hours.
var literal = regexp.MustCompile(`"[^"]*"|[\\_*].|\[(?:[^hms\]][^\]]*|magenta)\]|general`)

// maxStyles is four times what Excel allows.
const maxStyles = 1 << 18

// readFormats returns the format of each style. A workbook need not have any.
func readFormats(styles *zip.File) (formats []numberFormat, err error) {
	if styles == nil {
		return nil, nil
	}
	custom := map[int]numberFormat{}
	var ids []int // by style
	err = scan(styles, func(d *decoder, e xml.StartElement) error {
		id, _ := strconv.Atoi(strings.TrimSpace(attribute(e, "numFmtId"))) // A missing id gives 0, the general format.
		switch {
		case d.isAt("styleSheet", "numFmts", "numFmt"):
			custom[id] = parseFormat(attribute(e, "formatCode"))
		case d.isAt("styleSheet", "cellXfs", "xf"):
			ids = append(ids, id)
		}
		if max(len(custom), len(ids)) > maxStyles {
			return fmt.Errorf("it has more than %d styles", maxStyles)
		}
		return nil
	})
	for _, id := range ids {
		f, isCustom := custom[id]
		if !isCustom { // The built-in formats are in ECMA-376, part 1, 18.8.30.
			f = numberFormat{percent: id == 9 || id == 10, dateTime: id >= 14 && id <= 22 || id >= 45 && id <= 47}
		}
		formats = append(formats, f)
	}
	return formats, err
}

func parseFormat(code string) numberFormat {
	if strings.Trim(code, "0") == "" && len(code) <= 64 {
		return numberFormat{digits: len(code)}
	}
	code = literal.ReplaceAllString(strings.ToLower(code), "")
	return numberFormat{percent: strings.Contains(code, "%"), dateTime: strings.ContainsAny(code, "dmyhs")}
}

// cell returns the cell for a number as a workbook stores it.
func (f numberFormat) cell(stored string, from1904 bool) Cell {
	value, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil || !(math.Abs(value) < 1e20): // The negation also catches NaN.
		return invalidCell("%.40q is not a number of at most 20 digits", stored)
	case f.dateTime:
		return dateTimeCell(value, from1904)
	case f.percent:
		return Cell{Kind: Percent, Text: withoutNoise(value * 100)}
	case strings.Trim(stored, "0123456789") == "":
		return Cell{Kind: Number, Text: strings.Repeat("0", max(0, f.digits-len(stored))) + stored}
	}
	return Cell{Kind: Number, Text: withoutNoise(value)}
}

// withoutNoise formats a number without its floating-point error. It keeps the 15 digits that Excel shows. A
// subtraction leaves errors in those too, as in 0.0999999999767169, so a number within a billionth of one with six
// decimals is rounded to that.
func withoutNoise(value float64) string {
	if math.Abs(value) < 1e-15 {
		return "0"
	}
	d := decimal.RequireFromString(strconv.FormatFloat(value, 'e', 14, 64))
	short := d.Round(6)
	isNearShort := !short.IsZero() && d.Sub(short).Abs().LessThan(decimal.New(1, -9))
	if isNearShort && !d.Equal(d.Round(9)) {
		return short.String()
	}
	return d.String()
}

// lastSerial is 31 December 9999.
const lastSerial = 2958465

// dateTimeCell converts a serial, which is Excel's count of days, to a time of day or a date.
func dateTimeCell(serial float64, from1904 bool) Cell {
	const secondsPerDay = 24 * 60 * 60
	seconds := int64(math.Round(serial * secondsPerDay))
	switch {
	case serial >= 0 && serial < 2 && seconds <= secondsPerDay: // A huge serial overflows seconds.
		return Cell{Kind: DateTime, Text: fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)}
	case serial < 61 || serial > lastSerial: // Serials before March 1900 are off by one, as Excel counts a 29 February.
		return invalidCell("has the format of a date, but %v is none; change its format", serial)
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	text := time.Unix(epoch.Unix()+seconds, 0).UTC().Format(time.DateTime)
	return Cell{Kind: DateTime, Text: strings.TrimSuffix(text, " 00:00:00")}
}

// SerialDate reads a date that has lost its format, and so shows as Excel's count of days. It accepts only the years
// from 1982 to 2119, so that few other numbers pass for dates.
func (s *Sheet) SerialDate(text string) (date string, ok bool) {
	if len(text) != len("43481") {
		return "", false
	}
	serial, err := strconv.Atoi(text)
	return dateTimeCell(float64(serial), s.from1904).Text, err == nil && serial >= 30_000 && serial <= 80_000
}
