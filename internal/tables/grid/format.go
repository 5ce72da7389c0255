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

// format is what a cell's number format says of its meaning.
type format struct {
	percent, moment bool
	digits          int // that it is padded to with zeros, as the account 007 is
}

// literal is the parts of a format that are only shown, such as "%" in quotes. [h] counts hours, and is not one.
var literal = regexp.MustCompile(`"[^"]*"|[\\_*].|\[(?:[^hms\]][^\]]*|magenta)\]|general`)

// maxStyles is four times what Excel allows.
const maxStyles = 1 << 18

// readFormats returns the format of each style. A workbook need not have any.
func readFormats(styles *zip.File) (formats []format, err error) {
	if styles == nil {
		return nil, nil
	}
	custom := map[int]format{}
	var ids []int // by style
	err = scan(styles, func(d *decoder, e xml.StartElement) error {
		id, _ := strconv.Atoi(strings.TrimSpace(attribute(e, "numFmtId"))) // with none, it is 0, the general format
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
		if !isCustom { // ECMA-376, part 1, 18.8.30
			f = format{percent: id == 9 || id == 10, moment: id >= 14 && id <= 22 || id >= 45 && id <= 47}
		}
		formats = append(formats, f)
	}
	return formats, err
}

func parseFormat(code string) format {
	if strings.Trim(code, "0") == "" && len(code) <= 64 {
		return format{digits: len(code)}
	}
	code = literal.ReplaceAllString(strings.ToLower(code), "")
	return format{percent: strings.Contains(code, "%"), moment: strings.ContainsAny(code, "dmyhs")}
}

func (f format) cell(stored string, from1904 bool) Cell {
	value, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil || !(math.Abs(value) < 1e20): // which NaN is not either
		return Cell{Kind: Flaw, Text: fmt.Sprintf("%.40q is not a number of at most 20 digits", stored)}
	case f.moment:
		return moment(value, from1904)
	case f.percent:
		return Cell{Kind: Percent, Text: withoutNoise(value * 100)}
	case strings.Trim(stored, "0123456789") == "":
		return Cell{Kind: Number, Text: strings.Repeat("0", max(0, f.digits-len(stored))) + stored}
	}
	return Cell{Kind: Number, Text: withoutNoise(value)}
}

// withoutNoise keeps the 15 digits that Excel shows. A subtraction leaves noise in those too, as in
// 0.0999999999767169, so what is within a billionth of a number with six decimals is that number.
func withoutNoise(value float64) string {
	if math.Abs(value) < 1e-15 {
		return "0"
	}
	d := decimal.RequireFromString(strconv.FormatFloat(value, 'e', 14, 64))
	if short := d.Round(6); !short.IsZero() && d.Sub(short).Abs().LessThan(decimal.New(1, -9)) && !d.Equal(d.Round(9)) {
		d = short
	}
	return d.String()
}

// lastSerial is 31 December 9999.
const lastSerial = 2958465

func moment(serial float64, from1904 bool) Cell {
	const secondsPerDay = 24 * 60 * 60
	seconds := int64(math.Round(serial * secondsPerDay))
	switch {
	case serial >= 0 && serial < 2 && seconds <= secondsPerDay: // A huge serial overflows seconds.
		return Cell{Kind: Moment, Text: fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)}
	case serial < 61 || serial > lastSerial: // before March 1900, Excel counts a day that never was
		return Cell{
			Kind: Flaw, Text: fmt.Sprintf("has the format of a date, but %v is none; change its format", serial),
		}
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	text := time.Unix(epoch.Unix()+seconds, 0).UTC().Format(time.DateTime)
	return Cell{Kind: Moment, Text: strings.TrimSuffix(text, " 00:00:00")}
}

// SerialDate returns the date that a cell shows as Excel's count of days, because it has lost its format.
// Only those from 1982 to 2119 are taken, so that few other numbers pass for one.
func (s *Sheet) SerialDate(text string) (date string, ok bool) {
	if len(text) != len("43481") {
		return "", false
	}
	serial, err := strconv.Atoi(text)
	return moment(float64(serial), s.from1904).Text, err == nil && serial >= 30_000 && serial <= 80_000
}
