package dayend

import "fmt"

// Event is a kind of row in the report Events: something that a close did or noticed, apart from the settlement.
type Event string

// The events.
const (
	Swept      Event = "swept"
	NotSwept   Event = "not_swept"
	Stale      Event = "stale_price"
	Fixed      Event = "fixing"
	Delisted   Event = "delisted"
	Listed     Event = "listed"
	Rebucketed Event = "rebucketed"
	Adjusted   Event = "corporate_event"

	Defaulted    Event = "default_deliverable"
	NoBasket     Event = "no_basket"
	Unpaired     Event = "unpaired"
	LateDelivery Event = "late_delivery"
	Failed       Event = "failed_delivery"
	NoFee        Event = "no_fee"
)

// logEvent adds a row to the report Events. The subject is the id or the symbol that the event is about.
func (c *closer) logEvent(e Event, subject any, format string, args ...any) {
	addRow(&c.reports.Events, EventRow{e, fmt.Sprint(subject), fmt.Sprintf(format, args...)})
}
