package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests show that a revoked credential stays revoked whichever node leads, because a revocation is confirmed only
// once a majority has it. cluster_test.go explains the nodes a, b and c.

// sharedToken creates a token on the first node, and returns once all have it.
func sharedToken(t *testing.T, nodes []testNode) credential.ID {
	t.Helper()
	access := credential.Access{Role: operator.Officer}
	c, _, err := nodes[0].credentials.Create(credential.Operator, "night-shift", access)
	must(t, err)
	for _, n := range nodes {
		eventually(t, n.config.Name+" has the token", func() bool { return !n.credentials.Revoked(c.ID) })
	}
	return c.ID
}

// revoke revokes a credential in one node's file.
func revoke(t *testing.T, file *credential.File, id credential.ID) {
	t.Helper()
	_, err := file.Revoke(func(c credential.Credential) bool { return c.ID == id })
	must(t, err)
}

func TestARevocationIsConfirmedOnlyOnceAMajorityHasIt(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	nodes, _ := startThreeNodes(t, NewKey())
	first := sharedToken(t, nodes)
	second := sharedToken(t, nodes)
	nodes[2].stop()
	revoke(t, nodes[1].credentials, first)
	must(t, ConfirmRevocations(t.Context(), nodes[1].config.DataDir))
	if !nodes[0].credentials.Revoked(first) {
		t.Error("it was confirmed before a second node had it")
	}

	nodes[1].stop()
	revoke(t, nodes[0].credentials, second)
	err := ConfirmRevocations(t.Context(), nodes[0].config.DataDir)
	for _, part := range []string{"1 of the 3 voters is no majority", "node b: ", "node c: "} {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want %q in it", err, part)
		}
	}
	if left, _ := os.ReadDir(filepath.Join(nodes[0].config.DataDir, confirmationsDir)); len(left) > 0 {
		t.Errorf("the command has left %v", left)
	}
}

func TestAnElectedNodeLeadsOnlyWithTheCredentialsOfAMajority(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	nodes, _ := startThreeNodes(t, NewKey())
	id := sharedToken(t, nodes)
	nodes[2].stop()

	// Corrupt b's credentials. It goes on voting, but cannot say what it has revoked.
	path := filepath.Join(nodes[1].config.DataDir, "credentials.json")
	var lock io.Closer
	eventually(t, "no merge is about to write the file whole again", func() bool {
		var err error
		lock, err = vfs.Default.Lock(filepath.Join(nodes[1].config.DataDir, "credentials.LOCK"))
		return err == nil
	})
	whole, err := os.ReadFile(path)
	must(t, errors.Join(err, os.WriteFile(path, []byte("{"), 0o600), lock.Close()))
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if _, err := nodes[0].AwaitLead(ctx); err == nil {
		t.Error("a leads without having heard from b")
	}

	must(t, os.WriteFile(path, whole, 0o600))
	revoke(t, nodes[1].credentials, id)
	_, err = nodes[0].AwaitLead(t.Context())
	must(t, err)
	if !nodes[0].credentials.Revoked(id) {
		t.Error("a leads with a token that b had revoked")
	}
}

func TestAStoppedNodeConfirmsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		err := ConfirmRevocations(t.Context(), t.TempDir())
		if err == nil || !strings.Contains(err.Error(), "it is stopped") {
			t.Errorf("got %v", err)
		}
	})
}

func TestTheLeaderMustBeAmongTheMajority(t *testing.T) {
	t.Parallel()
	servers := []raft.Server{{ID: "a"}, {ID: "b"}, {ID: "c"}, {ID: "learner", Suffrage: raft.Nonvoter}}
	down := errors.New("down")
	unreached := map[raft.ServerID]error{"a": down}
	for leader, confirmed := range map[raft.ServerID]bool{"a": false, "b": true, "": true} {
		if err := checkMajority(servers, leader, unreached); (err == nil) != confirmed {
			t.Errorf("without a, and led by %q: %v", leader, err)
		}
	}
	unreached["b"] = down
	if checkMajority(servers, "c", unreached) == nil {
		t.Error("a learner was counted")
	}
}

// A node of the first release cannot be sent credentials, and only polls for them. The server here stands in for one.
func TestANodeOfTheFirstReleaseCountsOnceItShowsTheRevocation(t *testing.T) {
	t.Parallel()
	theirs := credential.In(t.TempDir())
	mux := http.NewServeMux()
	handle(mux, "/status", func(_ statusRequest, w http.ResponseWriter) error {
		set, err := theirs.Set()
		status := map[string]any{"name": "old", "started": true, "credentials": set}
		return errors.Join(err, json.NewEncoder(w).Encode(status))
	})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	server := &http.Server{Handler: mux}
	defer server.Close()
	go func() { _ = server.Serve(listener) }()

	n := &Node{credentials: credential.In(t.TempDir()), client: new(http.Client)}
	old := raft.Server{ID: "old", Address: raft.ServerAddress(listener.Addr().String())}
	revoked := credential.Set{Revoked: []credential.ID{"gone"}}
	must(t, n.credentials.Merge(revoked))
	err = n.exchangeCredentials(t.Context(), old)
	if err == nil || !strings.Contains(err.Error(), "not yet taken") {
		t.Errorf("before its poll: %v", err)
	}
	must(t, theirs.Merge(revoked))
	must(t, n.exchangeCredentials(t.Context(), old))
	old.ID = "another"
	if n.exchangeCredentials(t.Context(), old) == nil {
		t.Error("it was counted under another node's name")
	}
}
