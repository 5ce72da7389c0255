package gateway

import (
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/riskcore"
)

// fakeAPI is a backend.Server that listens nowhere.
type fakeAPI struct {
	address             string
	onServe, onShutdown func()
}

func (fakeAPI) Scheme() string           { return "https" }
func (a fakeAPI) Address() string        { return a.address }
func (a fakeAPI) Serve(backend.Services) { a.onServe() }
func (a fakeAPI) Shutdown()              { a.onShutdown() }

func TestTheAPIStartsBeforeRecoveryAndStopsAfterTheJournal(t *testing.T) {
	t.Parallel()
	var g *Gateway
	var steps []string
	server := fakeAPI{onServe: func() { steps = append(steps, "serve") }}
	server.onShutdown = func() {
		if g.current.Load().journal.Err() != nil {
			steps = append(steps, "journal closed")
		}
		steps = append(steps, "shutdown")
	}
	listen := func(backend.Config) (backend.Server, error) {
		steps = append(steps, "listen")
		return server, nil
	}
	seed := func() (*riskcore.Market, error) {
		steps = append(steps, "recover")
		return sample.Load()
	}
	const loopback = "127.0.0.1:0"
	g, err := Start(Config{
		DataDir: t.TempDir(), Seed: seed, FIXAddress: loopback, API: backend.API{Address: loopback, Listen: listen},
	})
	must(t, err)
	must(t, g.Shutdown())
	if want := []string{"listen", "recover", "serve", "journal closed", "shutdown"}; !slices.Equal(steps, want) {
		t.Errorf("got %q, want %q", steps, want)
	}
}

func TestANodeAdvertisesAURLThatOthersCanReach(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		api     backend.Server
		cluster Cluster
		want    string
	}{
		{nil, Cluster{Address: "a.example:7000"}, ""},
		{fakeAPI{address: "127.0.0.1:8443"}, Cluster{Address: "a.example:7000"}, "https://127.0.0.1:8443"},
		{fakeAPI{address: "[::]:8443"}, Cluster{Address: "a.example:7000"}, "https://a.example:8443"},
		{fakeAPI{address: "[::]:8443"}, Cluster{Address: ":7000", Advertise: "b.example:7"}, "https://b.example:8443"},
	} {
		g := &Gateway{api: c.api, config: Config{Cluster: &c.cluster}}
		if got := g.apiURL(); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
