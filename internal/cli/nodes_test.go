package cli

import (
	"bytes"
	"io"
	"net"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
)

// nodes are a cluster's processes. Each is reached by the others through a proxy, which can cut it off.
type nodes struct {
	t        *testing.T
	dir, key string
	flags    []string

	mu      sync.Mutex
	servers map[string]*server
	proxies map[string]string
	cut     string
}

func newNodes(t *testing.T, flags ...string) *nodes {
	dir := t.TempDir()
	return &nodes{
		t: t, dir: dir, key: filepath.Join(dir, "key"), flags: flags, servers: map[string]*server{},
		proxies: map[string]string{},
	}
}

// found starts a, b and c on the data folder of a, and returns once all vote.
func (n *nodes) found(initFlags ...string) {
	run(n.t, append([]string{"cluster", "init", "--data", n.data("a"), "--key", n.key}, initFlags...)...)
	for _, name := range []string{"a", "b", "c"} {
		n.start(name)
	}
}

func (n *nodes) data(name string) string { return filepath.Join(n.dir, name) }

func (n *nodes) args(name string) []string {
	args := serveArgs(n.data(name), "--node", name, "--cluster-key", n.key, "--cluster-address", "127.0.0.1:0",
		"--cluster-advertise", n.proxy(name))
	return append(append(args, "--join", n.proxy("a")+","+n.proxy("b")), n.flags...)
}

func (n *nodes) start(name string) {
	s := launch(n.t, exec.CommandContext(n.t.Context(), "riskgate", n.args(name)...))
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

func (n *nodes) server(name string) *server {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.servers[name]
}

func (n *nodes) fixAddresses() []string {
	return []string{n.server("a").FIX, n.server("b").FIX, n.server("c").FIX}
}

// urls is the flag with which a command finds any of the named nodes.
func (n *nodes) urls(names ...string) string {
	var urls []string
	for _, name := range names {
		urls = append(urls, "http://"+n.server(name).HTTP)
	}
	return strings.Join(urls, ",")
}

func (n *nodes) client(token string, names ...string) *client.Client {
	c, err := client.New(client.Config{URL: n.urls(names...), Token: token})
	must(n.t, err)
	return c
}

// await waits for a node to see the cluster as wanted.
func (n *nodes) await(name, token, what string, wanted func(api.Cluster) bool) (c api.Cluster) {
	n.t.Helper()
	eventually(n.t, what, func() bool {
		var err error
		c, err = n.client(token, name).Cluster(n.t.Context())
		return err == nil && wanted(c)
	})
	return c
}

func whole(size int) func(api.Cluster) bool {
	return func(c api.Cluster) bool {
		return c.Leader != "" && len(c.Nodes) == size && !slices.ContainsFunc(c.Nodes, func(n api.Node) bool {
			return !n.Reachable || n.Role == cluster.Learner
		})
	}
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

// isolate silently drops all that goes between one node and the others, until it is called with "".
func (n *nodes) isolate(name string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.cut = name
}

func (n *nodes) proxy(name string) string {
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

func (n *nodes) forward(from net.Conn, name string) {
	defer from.Close()
	hello := make([]byte, 16<<10) // it has the dialler's name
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
		_, _ = io.Copy(lossy{from, isCut}, to)
	}()
	_, _ = io.Copy(lossy{to, isCut}, io.MultiReader(bytes.NewReader(hello[:size]), from))
}

// lossy swallows what is written while it is cut. TLS then breaks the connection, once anything gets through again.
type lossy struct {
	io.Writer
	isCut func() bool
}

func (l lossy) Write(p []byte) (int, error) {
	if l.isCut() {
		return len(p), nil
	}
	return l.Writer.Write(p)
}
