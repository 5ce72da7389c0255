package api

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// Status is a summary of the gateway's state. A member is told only the fields down to Cluster, and the counts of its
// own alerts, give-ups and payments.
type Status struct {
	Time         time.Time `json:"time" doc:"The gateway's clock"`
	BusinessDate Date      `json:"business_date"`
	Halted       bool      `json:"halted" doc:"The whole market is halted"`
	PricesAt     time.Time `json:"prices_at,omitzero" doc:"When a price was last sent; absent if all are those of the open"`
	Revision     uint64    `json:"revision" doc:"Changes whenever an alert, a command or the market does"`
	WarningPct   Decimal   `json:"warning_pct"`
	CriticalPct  Decimal   `json:"critical_pct"`
	Cluster      *Cluster  `json:"cluster,omitempty" doc:"Absent for a single node. On a follower no venue is connected, and nothing is timed"`

	OpenAlerts      int       `json:"open_alerts" doc:"Not yet acknowledged"`
	PendingCommands int       `json:"pending_commands" doc:"Waiting for a second officer"`
	OfferedGiveUps  int       `json:"offered_give_ups" doc:"Waiting for the other member"`
	UnpaidPayments  int       `json:"unpaid_payments"`
	WebhookBacklog  int       `json:"webhook_backlog" doc:"Alerts that the webhook has yet to take"`
	Accepted        int       `json:"accepted" doc:"Reports today"`
	Rejected        int       `json:"rejected"`
	Venues          []Venue   `json:"venues" nullable:"false"`
	Latency         []Latency `json:"latency" nullable:"false"`

	RefusedLogons []RefusedLogon `json:"refused_logons,omitempty" doc:"The latest of each venue and cause since the gateway started, newest first"`
}

// Venue is the state of a venue's FIX session.
type Venue struct {
	Venue      market.VenueID `json:"venue"`
	Connected  bool           `json:"connected"`
	Halted     bool           `json:"halted"`
	Since      time.Time      `json:"since,omitzero" doc:"When it last logged on or dropped; absent if it has not since the gateway started"`
	LastReport time.Time      `json:"last_report,omitzero"`
}

// RefusedLogon is a connection that was not admitted to a FIX session.
type RefusedLogon struct {
	Venue  market.VenueID `json:"venue,omitempty" doc:"Absent if it named no venue of the market"`
	Cause  string         `json:"cause" enum:"no_logon,credentials,comp_id,version,invalid_logon,already_logged_on,sequence,unavailable"`
	Detail string         `json:"detail"`
	Peer   string         `json:"peer" doc:"The address that it came from"`
	At     time.Time      `json:"at"`
	Count  int            `json:"count" doc:"How many have had this venue and cause"`
}

// Latency is one stage's times over about the last minute.
type Latency struct {
	Stage      string `json:"stage" enum:"check,ack" doc:"check is the core's decision; ack is from there until the answer is synced and sent"`
	Count      int64  `json:"count"`
	P50Micros  int64  `json:"p50_micros"`
	P99Micros  int64  `json:"p99_micros"`
	P999Micros int64  `json:"p999_micros"`
}
