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

// These tests show that the server bounds what requests can hold: the slots of their class, and the memory of their
// bodies and responses. They run on the fake clock of synctest. ana, bo and cy are three officers.

// admissionFixture is a server with no network and no core. Its routes /change and /lookup block, panic or answer at
// length, as the instructions in a request's query say.
type admissionFixture struct {
	t       *testing.T
	server  *Server
	mux     *http.ServeMux
	resume  chan struct{} // closed to release everything that waits
	waiting atomic.Int32  // the handlers that have waited
}

// instructions tell the fixture's handler how to behave.
type instructions struct {
	Wait    bool `query:"wait"`
	Length  int  `query:"length"`
	Panic   bool `query:"panic"`
	RawBody []byte
}

// withAdmissionFixture runs a test with a new fixture in a synctest bubble, and then releases what still waits.
func withAdmissionFixture(t *testing.T, test func(*admissionFixture)) {
	synctest.Test(t, func(t *testing.T) {
		f := &admissionFixture{t: t, resume: make(chan struct{})}
		f.server = newServer(backend.Config{Node: func() *cluster.Node { return nil }})
		f.server.Serve(backend.Services{})
		handle := func(_ *call, in *instructions) (string, error) {
			if in.Panic {
				panic("a bug")
			}
			if in.Wait {
				f.waiting.Add(1)
				<-f.resume
			}
			return strings.Repeat("x", in.Length), nil
		}
		f.mux = f.server.newMux([]route{
			{"POST /change", officers, smallChanges, serve(handle), "change", ""},
			{"POST /lookup", staff, lookups, serve(handle), "lookup", ""},
			{"GET /reports/{date}/{file}", staff, unmetered, stream(getReport), "report", ""},
		})
		defer close(f.resume)
		test(f)
	})
}

// stalledClient is a client that has stopped sending or reading. Both block until resume is closed.
type stalledClient struct {
	http.ResponseWriter
	resume <-chan struct{}
}

func (s stalledClient) Read([]byte) (int, error) {
	<-s.resume
	return 0, io.ErrUnexpectedEOF
}

func (s stalledClient) Write([]byte) (int, error) {
	<-s.resume
	return 0, io.ErrClosedPipe
}

// asOfficer returns the context of a request from an officer.
func asOfficer(who operator.Name) context.Context {
	identity := operator.Identity{Name: who, Role: operator.Officer}
	return context.WithValue(context.Background(), userKey{}, user{Identity: identity})
}

func (f *admissionFixture) send(who operator.Name, route string, body io.Reader, w http.ResponseWriter) {
	method, path, _ := strings.Cut(route, " ")
	f.mux.ServeHTTP(w, httptest.NewRequestWithContext(asOfficer(who), method, path, body))
}

// begin starts a request whose answer is never read, and returns once the request has blocked.
func (f *admissionFixture) begin(who operator.Name, route string, body io.Reader) {
	go f.send(who, route, body, stalledClient{httptest.NewRecorder(), f.resume})
	synctest.Wait()
}

// expect makes a request, and checks its status and exactly how long it took on the fake clock.
func (f *admissionFixture) expect(who operator.Name, route, body string, status int, after time.Duration) {
	f.t.Helper()
	answer := httptest.NewRecorder()
	started := time.Now()
	f.send(who, route, strings.NewReader(body), answer)
	if took := time.Since(started); answer.Code != status || took != after {
		f.t.Errorf("%s, %s: got %d after %v, want %d after %v: %.200s",
			who, route, answer.Code, took, status, after, answer.Body)
	}
	if status == http.StatusTooManyRequests && answer.Header().Get("Retry-After") == "" {
		f.t.Errorf("%s, %s: no Retry-After", who, route)
	}
}

// largeBody is one byte too long to count as small.
var largeBody = strings.Repeat("x", smallBodyBytes+1)

func TestLargeRequestsRunOneAtATimeAndLetSmallOnesBy(t *testing.T) {
	withAdmissionFixture(t, func(f *admissionFixture) {
		// A long body, a workbook and a file of many lines all count as large.
		for _, body := range []string{largeBody, "PK\x03\x04", strings.Repeat("A\n", 2000)} {
			f.begin("ana", "POST /change?wait=true", strings.NewReader(body))
			f.begin("ana", "POST /lookup?wait=true", strings.NewReader(body))
		}
		if running := f.waiting.Load(); running != 2 {
			f.t.Errorf("%d large requests run, want one that changes and one that does not", running)
		}
		f.expect("ana", "POST /change", "halt", http.StatusOK, 0)
		f.expect("ana", "POST /lookup", "x", http.StatusOK, 0)
		f.expect("bo", "POST /change", largeBody, http.StatusTooManyRequests, maxClassWait)
	})
}

func TestBodiesInFlightAreBounded(t *testing.T) {
	withAdmissionFixture(t, func(f *admissionFixture) {
		// fillShare stalls enough uploads to hold the half of the budget that one operator may have.
		fillShare := func(who operator.Name) {
			for range bodyBudgetBytes / 2 / maxBodyBytes {
				body := io.MultiReader(strings.NewReader(largeBody), stalledClient{resume: f.resume})
				f.begin(who, "POST /lookup", body)
			}
		}
		fillShare("ana")
		f.expect("ana", "POST /change", largeBody, http.StatusTooManyRequests, maxBodyWait)
		f.expect("bo", "POST /change", largeBody, http.StatusOK, 0)
		fillShare("bo")
		f.expect("cy", "POST /change", largeBody, http.StatusTooManyRequests, maxBodyWait)
		f.expect("ana", "POST /change", "halt", http.StatusOK, 0)
	})
}

func TestUnreadAnswersAreBounded(t *testing.T) {
	withAdmissionFixture(t, func(f *admissionFixture) {
		f.server.responses.total = 2 << 20
		f.begin("ana", "POST /lookup?length=1000000", strings.NewReader(largeBody))
		f.expect("ana", "POST /lookup?length=100000", "x", http.StatusTooManyRequests, 0)
		f.expect("ana", "POST /lookup?length=100", "x", http.StatusOK, 0)
		f.expect("ana", "POST /change?length=100000", "x", http.StatusOK, 0)
		// Each of these frees its room in the budget, and ana's stalled request holds no slot in their class.
		for range 3 {
			f.expect("bo", "POST /lookup?length=1000000", largeBody, http.StatusOK, 0)
		}
	})
}

func TestReportsBeingReadAreBounded(t *testing.T) {
	withAdmissionFixture(t, func(f *admissionFixture) {
		f.server.reports.total = 2
		release, _ := f.server.reports.acquire(asOfficer("ana"), 1, 0)
		defer release()
		f.expect("ana", "GET /reports/today/pairs.csv", "", http.StatusTooManyRequests, maxClassWait)
	})
}

func TestAPanicReleasesItsSlot(t *testing.T) {
	withAdmissionFixture(t, func(f *admissionFixture) {
		func() {
			defer func() { _ = recover() }()
			f.send("ana", "POST /lookup?panic=true", strings.NewReader(largeBody), httptest.NewRecorder())
		}()
		f.expect("ana", "POST /lookup", largeBody, http.StatusOK, 0)
	})
}
