package httpapi

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/operator"
)

// admissionRig is a server with no network and no core. Its routes wait or answer at length, as a request tells them.
type admissionRig struct {
	t       *testing.T
	server  *Server
	mux     *http.ServeMux
	resume  chan struct{} // closed to release everything that waits
	waiting atomic.Int32  // the handlers that have waited
}

// instructions tell the rig's handler how to behave.
type instructions struct {
	Wait    bool `query:"wait"`
	Length  int  `query:"length"`
	Panic   bool `query:"panic"`
	RawBody []byte
}

func withAdmissionRig(t *testing.T, test func(*admissionRig)) {
	synctest.Test(t, func(t *testing.T) {
		g := &admissionRig{t: t, resume: make(chan struct{})}
		g.server = newServer(backend.Config{Node: func() *cluster.Node { return nil }})
		g.server.Serve(backend.Services{})
		obey := func(_ *call, in *instructions) (string, error) {
			if in.Panic {
				panic("a bug")
			}
			if in.Wait {
				g.waiting.Add(1)
				<-g.resume
			}
			return strings.Repeat("x", in.Length), nil
		}
		g.mux = g.server.newMux([]route{
			{"POST /change", officers, smallChanges, serve(obey), "change", ""},
			{"POST /look", staff, lookups, serve(obey), "look", ""},
			{"GET /reports/{date}/{file}", staff, unmetered, stream(getReport), "report", ""},
		})
		defer close(g.resume)
		test(g)
	})
}

// stalled is a client that sends or reads no more.
type stalled struct {
	http.ResponseWriter
	resume <-chan struct{}
}

func (s stalled) Read([]byte) (int, error) {
	<-s.resume
	return 0, io.ErrUnexpectedEOF
}

func (s stalled) Write([]byte) (int, error) {
	<-s.resume
	return 0, io.ErrClosedPipe
}

// asOfficer returns the context of a request from an officer.
func asOfficer(who operator.Name) context.Context {
	identity := operator.Identity{Name: who, Role: operator.Officer}
	return context.WithValue(context.Background(), userKey{}, user{Identity: identity})
}

func (g *admissionRig) send(who operator.Name, route string, body io.Reader, w http.ResponseWriter) {
	method, path, _ := strings.Cut(route, " ")
	g.mux.ServeHTTP(w, httptest.NewRequestWithContext(asOfficer(who), method, path, body))
}

// begin returns once a request has got as far as it can. Its answer is never read.
func (g *admissionRig) begin(who operator.Name, route string, body io.Reader) {
	go g.send(who, route, body, stalled{httptest.NewRecorder(), g.resume})
	synctest.Wait()
}

func (g *admissionRig) expect(who operator.Name, route, body string, status int, after time.Duration) {
	g.t.Helper()
	answer := httptest.NewRecorder()
	started := time.Now()
	g.send(who, route, strings.NewReader(body), answer)
	if took := time.Since(started); answer.Code != status || took != after {
		g.t.Errorf("%s, %s: got %d after %v, want %d after %v: %.200s", who, route, answer.Code, took, status, after,
			answer.Body)
	}
	if status == http.StatusTooManyRequests && answer.Header().Get("Retry-After") == "" {
		g.t.Errorf("%s, %s: no Retry-After", who, route)
	}
}

var largeBody = strings.Repeat("x", smallBodyBytes+1)

func TestLargeRequestsRunOneAtATimeAndLetSmallOnesBy(t *testing.T) {
	withAdmissionRig(t, func(g *admissionRig) {
		for _, body := range []string{largeBody, "PK\x03\x04", strings.Repeat("A\n", 2000)} {
			g.begin("ana", "POST /change?wait=true", strings.NewReader(body))
			g.begin("ana", "POST /look?wait=true", strings.NewReader(body))
		}
		if running := g.waiting.Load(); running != 2 {
			g.t.Errorf("%d large requests run, want one that changes and one that does not", running)
		}
		g.expect("ana", "POST /change", "halt", http.StatusOK, 0)
		g.expect("ana", "POST /look", "x", http.StatusOK, 0)
		g.expect("bo", "POST /change", largeBody, http.StatusTooManyRequests, maxClassWait)
	})
}

func TestBodiesInFlightAreBounded(t *testing.T) {
	withAdmissionRig(t, func(g *admissionRig) {
		fillShare := func(who operator.Name) {
			for range bodyBudgetBytes / 2 / maxBodyBytes {
				g.begin(who, "POST /look", io.MultiReader(strings.NewReader(largeBody), stalled{resume: g.resume}))
			}
		}
		fillShare("ana")
		g.expect("ana", "POST /change", largeBody, http.StatusTooManyRequests, maxBodyWait)
		g.expect("bo", "POST /change", largeBody, http.StatusOK, 0)
		fillShare("bo")
		g.expect("cy", "POST /change", largeBody, http.StatusTooManyRequests, maxBodyWait)
		g.expect("ana", "POST /change", "halt", http.StatusOK, 0)
	})
}

func TestUnreadAnswersAreBounded(t *testing.T) {
	withAdmissionRig(t, func(g *admissionRig) {
		g.server.responses.total = 2 << 20
		g.begin("ana", "POST /look?length=1000000", strings.NewReader(largeBody))
		g.expect("ana", "POST /look?length=100000", "x", http.StatusTooManyRequests, 0)
		g.expect("ana", "POST /look?length=100", "x", http.StatusOK, 0)
		g.expect("ana", "POST /change?length=100000", "x", http.StatusOK, 0)
		for range 3 { // each gives back its room, and the reader that has stalled holds no slot in their class
			g.expect("bo", "POST /look?length=1000000", largeBody, http.StatusOK, 0)
		}
	})
}

func TestReportsBeingReadAreBounded(t *testing.T) {
	withAdmissionRig(t, func(g *admissionRig) {
		g.server.reports.total = 2
		release, _ := g.server.reports.acquire(asOfficer("ana"), 1, 0)
		defer release()
		g.expect("ana", "GET /reports/today/pairs.csv", "", http.StatusTooManyRequests, maxClassWait)
	})
}

func TestAPanicReleasesItsSlot(t *testing.T) {
	withAdmissionRig(t, func(g *admissionRig) {
		func() {
			defer func() { _ = recover() }()
			g.send("ana", "POST /look?panic=true", strings.NewReader(largeBody), httptest.NewRecorder())
		}()
		g.expect("ana", "POST /look", largeBody, http.StatusOK, 0)
	})
}
