package cli

import (
	"bytes"
	"io"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
)

// testCluster is the processes of a cluster. The nodes reach each other through proxies, which can cut one off.
type testCluster struct {
	t     *testing.T
	dir   string // holds the nodes' data folders
	key   string // the path of the cluster's key
	flags []string

	mu      sync.Mutex
	servers map[string]*server
	proxies map[string]string // the address of each node's proxy
	cut     string            // the node that is isolated, if any
}

// newTestCluster returns a cluster with no node started. Every node will be served with the given flags.
func newTestCluster(t *testing.T, flags ...string) *testCluster {
	dir := t.TempDir()
	return &testCluster{
		t: t, dir: dir, key: filepath.Join(dir, "key"), flags: flags,
		servers: map[string]*server{}, proxies: map[string]string{},
	}
}

// found founds a cluster on the data folder of a, and starts a, b and c.
func (n *testCluster) found(initFlags ...string) {
	run(n.t, append([]string{"cluster", "init", "--data", n.data("a"), "--key", n.key}, initFlags...)...)
	for _, name := range []string{"a", "b", "c"} {
		n.start(name)
	}
}

// data returns the path of a node's data folder.
func (n *testCluster) data(name string) string { return filepath.Join(n.dir, name) }

// args returns the arguments that serve a node.
func (n *testCluster) args(name string) []string {
	args := serveArgs(n.data(name), "--node", name, "--cluster-key", n.key, "--cluster-address", "127.0.0.1:0",
		"--cluster-advertise", n.proxy(name))
	return append(append(args, "--join", n.proxy("a")+","+n.proxy("b")), n.flags...)
}

// start starts or restarts a node. If the test fails, the end of its log is shown, without the lines about trades.
func (n *testCluster) start(name string) {
	s := launch(n.t, riskgate(n.t, n.args(name)...))
	n.t.Cleanup(func() {
		if log := s.log(); n.t.Failed() {
			lines := slices.DeleteFunc(strings.Split(log, "\n"), func(line string) bool {
				return strings.Contains(line, `"symbol"`)
			})
			n.t.Logf("the log of %s ends:\n%s", name, strings.Join(lines[max(0, len(lines)-20):], "\n"))
		}
	})
	n.mu.Lock()
	defer n.mu.Unlock()
	n.servers[name] = s
}

func (n *testCluster) server(name string) *server {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.servers[name]
}

func (n *testCluster) fixAddresses() []string {
	return []string{n.server("a").FIX, n.server("b").FIX, n.server("c").FIX}
}

// urls returns the value of --url with which a command finds any of the named nodes.
func (n *testCluster) urls(names ...string) string {
	var urls []string
	for _, name := range names {
		urls = append(urls, "http://"+n.server(name).HTTP)
	}
	return strings.Join(urls, ",")
}

// client returns an API client that tries the named nodes.
func (n *testCluster) client(token string, names ...string) *client.Client {
	c, err := client.New(client.Config{URL: n.urls(names...), Token: token})
	must(n.t, err)
	return c
}

// await polls a node until its view of the cluster satisfies wanted, and returns that view.
func (n *testCluster) await(name, token, what string, wanted func(api.Cluster) bool) (c api.Cluster) {
	n.t.Helper()
	eventually(n.t, what, func() bool {
		var err error
		c, err = n.client(token, name).Cluster(n.t.Context())
		return err == nil && wanted(c)
	})
	return c
}

// hasVoters returns a condition: the cluster has a leader and size nodes, which are all reachable and all vote.
func hasVoters(size int) func(api.Cluster) bool {
	return func(c api.Cluster) bool {
		return c.Leader != "" && len(c.Nodes) == size && !slices.ContainsFunc(c.Nodes, func(n api.Node) bool {
			return !n.Reachable || n.Role == cluster.Learner
		})
	}
}

// isolate silently drops all that goes between one node and the others, until it is called with "".
func (n *testCluster) isolate(name string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.cut = name
}

// proxy returns the address at which the others reach a node. It starts the proxy on first use.
func (n *testCluster) proxy(name string) string {
	if n.proxies[name] == "" {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(n.t, err)
		n.t.Cleanup(func() { _ = listener.Close() })
		n.proxies[name] = listener.Addr().String()
		go func() {
			for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
				go n.forward(conn, name)
			}
		}()
	}
	return n.proxies[name]
}

// forward carries a connection to the named node, and drops its data while either end is isolated.
func (n *testCluster) forward(from net.Conn, name string) {
	defer from.Close()
	hello := make([]byte, 16<<10) // the TLS ClientHello, which has the dialling node's name
	size, err := from.Read(hello)
	if err != nil || n.server(name) == nil {
		return
	}
	to, err := net.Dial("tcp", n.server(name).Cluster)
	if err != nil {
		return
	}
	defer to.Close()
	isCut := func() bool {
		n.mu.Lock()
		defer n.mu.Unlock()
		return n.cut != "" && (n.cut == name || bytes.Contains(hello, []byte("from-"+n.cut)))
	}
	go func() {
		defer from.Close()
		_, _ = io.Copy(lossyWriter{from, isCut}, to)
	}()
	_, _ = io.Copy(lossyWriter{to, isCut}, io.MultiReader(bytes.NewReader(hello[:size]), from))
}

// lossyWriter discards what is written while it is cut. TLS then breaks the connection, once anything gets through
// again.
type lossyWriter struct {
	io.Writer
	isCut func() bool
}

func (l lossyWriter) Write(p []byte) (int, error) {
	if l.isCut() {
		return len(p), nil
	}
	return l.Writer.Write(p)
}
