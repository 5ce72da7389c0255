package client

import (
	"context"
	"net/url"
	"time"

	"github.com/riskgate/riskgate/internal/web/api"
)

// Cluster returns the nodes, as the first to answer sees them.
func (c *Client) Cluster(ctx context.Context) (api.Cluster, error) {
	return call[api.Cluster](ctx, c, get("/cluster", nil))
}

// RemoveNode takes a node out of the cluster.
func (c *Client) RemoveNode(ctx context.Context, name string) (api.Cluster, error) {
	return call[api.Cluster](ctx, c, post("/cluster/nodes/"+url.PathEscape(name)+"/remove", nil, struct{}{}))
}

// HandOver has the leader pass the lead to another node, and waits up to three seconds for that node to take it.
// A retry may pass it on once more.
func (c *Client) HandOver(ctx context.Context) (api.Cluster, error) {
	status, err := call[api.Cluster](ctx, c, post("/cluster/hand-over", nil, struct{}{}))
	old := status.Node
	for range 30 {
		handedOver := status.Leader != "" && status.Leader != old
		if err != nil || handedOver || !pause(ctx, 100*time.Millisecond) {
			break
		}
		status, err = c.Cluster(ctx)
	}
	return status, err
}
