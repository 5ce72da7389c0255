package cli

import (
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/cluster"
)

func TestAGatewaysErrorNamesTheFlagsThatFixIt(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		err  error
		want string
	}{
		{
			&gateway.ExposureError{Address: ":1", NoAuth: true},
			`--no-auth serves only on loopback, such as 127.0.0.1, and not on ":1"`,
		},
		{
			&gateway.ExposureError{Address: ":1"},
			`":1" is not loopback, so passwords would cross the network in clear; ` +
				`give --tls-cert and --tls-key, or --allow-plaintext`,
		},
		{gateway.ErrVenueCAsNeedTLS, "venues' certificates (--fix-client-ca) need TLS (--tls-cert and --tls-key)"},
		{
			gateway.ErrClusterFolder,
			"belongs to a cluster, and alone it could lack acknowledged trades; " +
				"start it with --node, or serve a backup of it",
		},
		{
			cluster.ErrNoCluster,
			"in no cluster: give --join with another node's address or, to found a new cluster, " +
				"run riskgate cluster init",
		},
		{cluster.ErrNoPeers, "no other node is known; give --join"},
		{
			cluster.ErrNoAdvertise,
			"the node listens on every interface, so --cluster-advertise must say where the others find it",
		},
		{cluster.ErrDeposed, "this node is no longer the cluster's leader"},
	} {
		if got := withFlagAdvice(c.err).Error(); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
