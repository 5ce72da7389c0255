package present

import (
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Status converts a status snapshot. Of its alerts, payments and decisions it gives only the counts.
func Status(s *monitor.StatusSnapshot) api.Status {
	warningPct, criticalPct := s.Market.Settings.AlertLevels()
	out := api.Status{
		Time: s.Time, BusinessDate: date(s.Date()), Halted: s.Market.Settings.Halted, PricesAt: s.PricesAt,
		Revision: s.Revision, WarningPct: number(warningPct), CriticalPct: number(criticalPct),
		OpenAlerts: len(s.Alerts), PendingCommands: s.PendingCommands, OfferedGiveUps: s.OfferedGiveUps,
		WebhookBacklog: s.WebhookBacklog, Accepted: s.Tape.Accepted(), Rejected: int(s.Tape.Len()) - s.Tape.Accepted(),

		Cluster:       optional(s.Cluster, Cluster),
		Venues:        Each(s.Venues, func(v monitor.Venue) api.Venue { return api.Venue(v) }),
		Latency:       Each(s.Latency, func(l monitor.Latency) api.Latency { return api.Latency(l) }),
		RefusedLogons: Each(s.RefusedLogons, refusedLogon),
	}
	for _, p := range s.Payments {
		if p.Unpaid.IsPositive() {
			out.UnpaidPayments++
		}
	}
	return out
}

func refusedLogon(r monitor.RefusedLogon) api.RefusedLogon {
	return api.RefusedLogon{
		Venue: r.Venue, Cause: string(r.Cause), Detail: r.Detail, Peer: r.Peer, At: r.At, Count: r.Count,
	}
}

// Cluster converts a node's view of its cluster.
func Cluster(s cluster.Status) api.Cluster {
	return api.Cluster{
		ID: s.ID, Node: s.Node, Leader: s.Leader, LeaderURL: s.LeaderURL, Spare: s.Spare,
		Nodes: Each(s.Nodes, func(n cluster.NodeStatus) api.Node { return api.Node(n) }),
	}
}
