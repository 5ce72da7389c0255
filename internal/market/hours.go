package market

import (
	"cmp"
	"fmt"
	"sync"
	"time"
	_ "time/tzdata" // so that acceptance hours work on a machine with no zone files
)

const defaultZone = "America/Bogota"

// Hours is a contract's daily acceptance session (art. 2.6.1.1), from Opens up to but not
// including Closes. The zero value is open all day.
//
// The two ends have a zone each because the session of the equity derivatives opens
// by Bogotá's clock and closes by New York's.
type Hours struct {
	Opens      time.Duration `json:"opens,omitzero"`  // since midnight
	Closes     time.Duration `json:"closes,omitzero"` // since midnight; zero is the end of the day
	Zone       string        `json:"time_zone,omitzero"`
	ClosesZone string        `json:"closes_time_zone,omitzero"` // Zone if empty
}

func (h *Hours) columns() []Column {
	return []Column{
		asOpeningTime(&h.Opens, KeepsMargins, "opens | Opens | Abre | apertura, hora de apertura").withExample("08:00"),
		asClosingTime(&h.Closes, KeepsMargins, "closes | Closes | Cierra | cierre, hora de cierre").
			withExample("16:30"),
		asText(&h.Zone, KeepsMargins, "time_zone | Time zone | Zona horaria | zona horaria").withExample(defaultZone),
		asText(&h.ClosesZone, KeepsMargins,
			"closes_time_zone | Closing time zone | Zona horaria del cierre | zona horaria de cierre"),
	}
}

// Window returns a function that tells whether a time is within the hours. It fails if a zone is unknown.
func (h Hours) Window() (func(time.Time) bool, error) {
	if h == (Hours{}) {
		return func(time.Time) bool { return true }, nil
	}
	opensIn, err := loadZone(cmp.Or(h.Zone, defaultZone))
	if err != nil {
		return nil, err
	}
	closesIn, err := loadZone(cmp.Or(h.ClosesZone, h.Zone, defaultZone))
	if err != nil {
		return nil, err
	}
	closes := cmp.Or(h.Closes, 24*time.Hour)
	return func(t time.Time) bool {
		// Both ends are taken on the opening zone's day, so that midnight in the other zone reopens nothing.
		year, month, day := t.In(opensIn).Date()
		from := time.Date(year, month, day, 0, 0, int(h.Opens/time.Second), 0, opensIn)
		until := time.Date(year, month, day, 0, 0, int(closes/time.Second), 0, closesIn)
		return !t.Before(from) && t.Before(until)
	}, nil
}

// zones caches time zones by name, since thousands of contracts name the same two.
var zones sync.Map

func loadZone(name string) (*time.Location, error) {
	if zone, ok := zones.Load(name); ok {
		return zone.(*time.Location), nil
	}
	zone, err := time.LoadLocation(name)
	// "Local" would make a decision depend on the machine that makes it.
	if err != nil || name == "Local" {
		return nil, fmt.Errorf("%.40q is not a time zone such as %s", name, defaultZone)
	}
	zones.Store(name, zone)
	return zone, nil
}
