package api

import (
	"time"

	"github.com/riskgate/riskgate/internal/cluster"
)

// Cluster is the nodes that keep one journal, as seen by the node that answers. A member is told only the first three
// fields.
type Cluster struct {
	Node      string `json:"node" doc:"The one that answers"`
	Leader    string `json:"leader" doc:"Empty during an election, or without a majority"`
	LeaderURL string `json:"leader_url"`
	ID        string `json:"id,omitempty" doc:"The same on every node of one cluster"`
	Spare     int    `json:"spare" doc:"How many more nodes can be lost with no wait for another to catch up; below zero, no majority can be reached"`
	Nodes     []Node `json:"nodes"`
}

// Node is the state of one node of a cluster.
type Node struct {
	Name      string            `json:"name"`
	Role      cluster.Role      `json:"role" enum:"leader,follower,learner"`
	Reachable bool              `json:"reachable"`
	Hindrance cluster.Hindrance `json:"hindrance,omitempty" enum:"disk_stalled,silent,restoring,behind" doc:"Why it could not take the lead and serve at once, though it is in reach"`
	Heard     time.Time         `json:"heard,omitzero" doc:"When it last answered; the rest is of then"`
	Address   string            `json:"address"`
	FIX       string            `json:"fix"`
	URL       string            `json:"url"`
	Version   string            `json:"version"`
	Entry     uint64            `json:"entry" doc:"The last of its journal"`

	State      cluster.Agreement `json:"state" enum:"agrees,differs,not_compared" doc:"Its state against that of the node that answers"`
	ComparedAt uint64            `json:"compared_at" doc:"The entry at which both were hashed"`
	Hash       string            `json:"hash"`
}
