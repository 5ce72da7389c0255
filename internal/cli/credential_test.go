package cli

import (
	"net/http"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// A revocation that succeeds has reached a majority of the cluster, so it survives the loss of the node where it was
// made. Without a majority the command fails, but its own node still refuses the token.
func TestARevocationOutlivesItsNodeOrFails(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	n := newTestCluster(t)
	token := newSecret(t, n.data("a"), "--operator", "night-shift")
	second := newSecret(t, n.data("a"), "--operator", "day-shift")
	n.found("--market", casetest.Load(t, "decisions").MarketDir())
	for _, name := range []string{"a", "b", "c"} {
		n.await(name, token, name+" sees all three vote", hasVoters(3))
	}
	refuses := func(name, token string) bool {
		status, _ := n.server(name).get(t, "/api/v1/status", token)
		return status == http.StatusUnauthorized
	}

	run(t, "credential", "revoke", "--data", n.data("a"), "--operator", "night-shift")
	n.server("a").kill(t)
	if !refuses("b", token) && !refuses("c", token) {
		t.Error("the revocation died with its node")
	}
	eventually(t, "both refuse the token", func() bool { return refuses("b", token) && refuses("c", token) })
	run(t, "credential", "confirm", "--data", n.data("c"))

	n.server("b").kill(t)
	expectRefused(t, "1 of the 3 voters is no majority",
		"credential", "revoke", "--data", n.data("c"), "--operator", "day-shift")
	if !refuses("c", second) {
		t.Error("the revocation does not stand on its own node")
	}
}
