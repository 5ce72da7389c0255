package httpapi

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/operator"
)

// isPublic opens the console's own files too: they hold no data, and have the sign-in page.
func isPublic(path string) bool {
	return path == "/healthz" || path == "/readyz" || path == "/" || strings.HasPrefix(path, "/console/")
}

// visitor is who makes a request. On a public route it is nobody.
type visitor struct {
	operator.Identity
	revoked func() bool
}

type (
	visitorKey struct{}
	socketKey  struct{}
)

func visitorOf(ctx context.Context) visitor {
	v, _ := ctx.Value(visitorKey{}).(visitor)
	return v
}

// guard stands in front of every route, those that do not exist too, so that a new one is closed unless isPublic opens
// it.
func (s *Server) guard(mux *http.ServeMux) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		if !isPublic(r.URL.Path) {
			v, ok := s.identify(w, r)
			if !ok {
				return
			}
			r = r.WithContext(context.WithValue(r.Context(), visitorKey{}, v))
		}
		if fallback, pattern := mux.Handler(r); origins.Check(r) != nil {
			refuse(w, http.StatusForbidden, "a page from another origin may not change anything")
		} else if pattern == "" {
			fallback.ServeHTTP(&unrouted{w}, r)
		} else {
			mux.ServeHTTP(w, r)
		}
	})
}

// identify answers the request itself if it may not go on.
func (s *Server) identify(w http.ResponseWriter, r *http.Request) (v visitor, ok bool) {
	var account operator.Name // whose rate it counts against
	if s.config.Authenticate == nil {
		if v, ok = trust(w, r); !ok {
			return v, false
		}
	} else {
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		if v.Identity, v.revoked, ok = s.config.Authenticate(token); !ok || !strings.EqualFold(scheme, "Bearer") {
			s.strangersLog.Warn().Str("peer", r.RemoteAddr).Msg("HTTP request refused: no valid token")
			w.Header().Set("WWW-Authenticate", "Bearer")
			refuse(w, http.StatusUnauthorized,
				"this route needs the header Authorization: Bearer TOKEN, with an operator's token")
			return v, false
		}
		account = v.Name
	}
	s.conns.Admit(r.Context().Value(socketKey{}).(net.Conn)) // with no room, it is served but may be evicted
	if ok = s.quotas.pace(account); !ok {
		refuse(w, http.StatusTooManyRequests,
			fmt.Sprintf("an operator may make %d requests a second", requestsPerSecond))
	}
	return v, ok
}

// trust takes a visitor at their word, for a gateway with no credentials.
func trust(w http.ResponseWriter, r *http.Request) (v visitor, ok bool) {
	// Otherwise any web page could reach an open gateway, by pointing a name of its own at loopback.
	if host := (&url.URL{Host: r.Host}).Hostname(); host != "localhost" && !net.ParseIP(host).IsLoopback() {
		refuse(w, http.StatusForbidden, "without credentials, the gateway answers only to localhost")
		return v, false
	}
	name, err := url.PathUnescape(cmp.Or(r.Header.Get("Riskgate-Operator"), "anonymous"))
	if err = cmp.Or(err, credential.CheckName(name)); err != nil {
		refuse(w, http.StatusBadRequest, "the header Riskgate-Operator: "+err.Error())
		return v, false
	}
	return visitor{
		operator.Identity{Name: operator.Name(name), Role: operator.Administrator, Unchecked: true}, func() bool {
			return false
		},
	}, true
}

// refuse also ends the connection, so that a stranger cannot keep one.
func refuse(w http.ResponseWriter, status int, detail string) {
	w.Header().Set("Connection", "close")
	writeProblem(w, status, detail)
}

func writeProblem(w http.ResponseWriter, status int, detail string) {
	w.Header().Set("Content-Type", "application/problem+json")
	if status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(huma.NewError(status, detail))
}

// unrouted turns the router's own plain answer into a problem.
type unrouted struct{ http.ResponseWriter }

func (u *unrouted) WriteHeader(status int) {
	refuse(u.ResponseWriter, status, "no route has this method and path; /api/v1/openapi.json lists them")
}

func (*unrouted) Write(p []byte) (int, error) { return len(p), nil }
