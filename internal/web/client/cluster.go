package client

import (
	"context"
	"time"

	"github.com/riskgate/riskgate/internal/web/api"
)

// Cluster returns the cluster's status, as seen by the first node that answers.
func (c *Client) Cluster(ctx context.Context) (api.Cluster, error) {
	return get[api.Cluster](ctx, c, "/cluster")
}

// RemoveNode takes a node out of the cluster.
func (c *Client) RemoveNode(ctx context.Context, name string) (api.Cluster, error) {
	return post[api.Cluster](ctx, c, pathOf("/cluster/nodes/%v/remove", name), nil)
}

// HandOver has the leader pass the lead to another node, and waits up to three seconds for that node to take it.
// A retry may pass it on once more.
func (c *Client) HandOver(ctx context.Context) (api.Cluster, error) {
	status, err := post[api.Cluster](ctx, c, "/cluster/hand-over", nil)
	old := status.Node
	for range 30 {
		handedOver := status.Leader != "" && status.Leader != old
		if err != nil || handedOver || !sleep(ctx, 100*time.Millisecond) {
			break
		}
		status, err = c.Cluster(ctx)
	}
	return status, err
}
