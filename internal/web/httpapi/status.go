package httpapi

import (
	"errors"
	"fmt"
	"strings"

	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
)

// health is the response of the health checks, /healthz and /readyz.
type health struct {
	Status string `json:"status"`
}

func alive(*call, *noInput) (health, error) { return health{"ok"}, nil }

func ready(c *call, _ *noInput) (health, error) {
	if !c.server.config.Ready() {
		return health{}, errors.New(strings.TrimSuffix("venues cannot log on now: "+c.server.whyNotReady(), ": "))
	}
	return health{"ok"}, nil
}

// whyNotReady names a failed disk, or the node that leads instead. It is empty for a single node whose disk is sound.
func (s *Server) whyNotReady() string {
	if err := s.config.CheckDisk(); err != nil {
		return err.Error()
	}
	node := s.config.Node()
	if node == nil {
		return ""
	}
	switch c := node.Status(); c.Leader {
	case "":
		return fmt.Sprintf("node %s knows of no leader", c.Node)
	case c.Node:
		return fmt.Sprintf("node %s is taking the lead, or giving it up", c.Node)
	default:
		return fmt.Sprintf("node %s is a follower; the leader is %s, at %s", c.Node, c.Leader, c.LeaderURL)
	}
}

func getOperator(c *call, _ *noInput) (api.Operator, error) { return api.Operator(c.Identity), nil }

func getStatus(c *call, _ *noInput) (api.Status, error) {
	return c.visibleStatus(c.Monitor.Latest()), c.Monitor.Journal.Err()
}

// visibleStatus returns the part of a status snapshot that the user may see.
func (c *call) visibleStatus(snapshot *monitor.StatusSnapshot) api.Status {
	own := c.scope()
	status := present.Status(redact.Status(own, snapshot))
	if own != nil {
		status.OfferedGiveUps = c.Desk.OfferCount(own)
	}
	return status
}
