package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

// A cluster node's data folder of format 1 must open with nothing lost. testdata/format-1/README.md says what it holds,
// and the expected values below are what was stored in it.
func TestANodesFolderOfFormat1OpensWhole(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	n := newTestCluster(t)
	must(t, os.CopyFS(n.data("a"), os.DirFS(filepath.Join(checkout, "testdata/format-1/node"))))
	must(t, os.WriteFile(n.key, []byte(strings.Repeat("7", 64)+"\n"), 0o600))
	expectRun(t, riskgate(t, "verify", "--data", n.data("a")), 0, `whole: entries 9, .* hash e25e6afeb4e6`)

	// A node never dials itself, so its advertised address need not exist.
	s := serve(t, n.data("a"), "--no-auth", "--node", "a", "--cluster-key", n.key, "--cluster-address", "127.0.0.1:0",
		"--cluster-advertise", "node-a.invalid:9900")
	n.servers["a"] = s
	n.await("a", "", "it leads", func(c api.Cluster) bool { return c.Leader == "a" && c.Nodes[0].Entry >= 11 })
	for command, want := range map[string]string{
		"pairs": `\nA-3,N-1,2019-03-01-0003,2019-03-01,TESH19F,clearing_member,T20,DCV,20,5000000000,116.870136986,5843506849.32,5000000000,`,

		// This row follows from the confirmation that only Raft's log had.
		"transfers":                `\nC-1,DCV,2019-03-01,T22,in,1250000000,1250000000\n`,
		"report 2019-02-28 events": `\ndefault_deliverable,A-3,`,
	} {
		args := append(strings.Fields(command), "--format", "csv")
		expectRun(t, deskProcess(t, "http://"+s.HTTP, "", args...), 0, want)
	}
	s.stop(t)
	expectRun(t, riskgate(t, "verify", "--data", n.data("a")), 0, `whole: .* decisions 2 \(2 accepted\)`)
}
