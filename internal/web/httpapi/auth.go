package httpapi

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/operator"
)

// user is the operator who makes a request. It is the zero value on a public route.
type user struct {
	operator.Identity
	revoked func() bool // reports whether the token has been revoked since the request began
}

// These are the context keys of a request's user and of its TCP connection.
type (
	userKey   struct{}
	socketKey struct{}
)

func userOf(ctx context.Context) user {
	u, _ := ctx.Value(userKey{}).(user)
	return u
}

// isPublic reports whether a path needs no token. The console's files hold no data, and include the sign-in page.
func isPublic(path string) bool {
	return path == "/healthz" || path == "/readyz" || path == "/" || strings.HasPrefix(path, "/console/")
}

// withAuthentication authenticates every request before mux sees it, even one for a path that does not exist. So a new
// route needs a token unless isPublic says otherwise.
func (s *Server) withAuthentication(mux *http.ServeMux) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		if !isPublic(r.URL.Path) {
			u, err := s.authenticate(r)
			if err != nil {
				refuseAndClose(w, err)
				return
			}
			r = r.WithContext(context.WithValue(r.Context(), userKey{}, u))
		}
		if origins.Check(r) != nil {
			refuseAndClose(w, refuse(http.StatusForbidden, "a page from another origin may not change anything"))
			return
		}
		if _, pattern := mux.Handler(r); pattern == "" {
			w = noRouteWriter{w}
		}
		mux.ServeHTTP(w, r)
	})
}

// authenticate finds out who makes a request, and applies that operator's rate limit.
func (s *Server) authenticate(r *http.Request) (u user, err error) {
	var rateKey operator.Name // without credentials anybody can claim any name, so all share one rate
	if s.config.Authenticate == nil {
		u, err = claimedUser(r)
	} else {
		u, err = s.tokenUser(r)
		rateKey = u.Name
	}
	if err != nil {
		return u, err
	}
	// If the limiter has no room, the connection is still served, but it may be evicted.
	s.conns.Admit(r.Context().Value(socketKey{}).(net.Conn))
	return u, s.rates.wait(rateKey)
}

// tokenUser returns the owner of a request's bearer token.
func (s *Server) tokenUser(r *http.Request) (user, error) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	identity, revoked, ok := s.config.Authenticate(token)
	if !ok || !strings.EqualFold(scheme, "Bearer") {
		s.sampledLog.Warn().Str("peer", r.RemoteAddr).Msg("HTTP request refused: no valid token")
		return user{}, refuse(http.StatusUnauthorized,
			"this route needs the header Authorization: Bearer TOKEN, with an operator's token")
	}
	return user{identity, revoked}, nil
}

// claimedUser returns an administrator with the name that a request claims. It is for a gateway with no credentials.
func claimedUser(r *http.Request) (user, error) {
	// Without this check any web page could reach the gateway, by pointing a DNS name of its own at loopback.
	if host := (&url.URL{Host: r.Host}).Hostname(); host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return user{}, refuse(http.StatusForbidden, "without credentials, the gateway answers only to localhost")
	}
	name, err := url.PathUnescape(cmp.Or(r.Header.Get("Riskgate-Operator"), "anonymous"))
	if err := cmp.Or(err, credential.CheckName(name)); err != nil {
		return user{}, refuse(http.StatusBadRequest, "the header Riskgate-Operator: %v", err)
	}
	identity := operator.Identity{Name: operator.Name(name), Role: operator.Administrator, Unchecked: true}
	return user{identity, func() bool { return false }}, nil
}

// refuseAndClose writes a refusal and ends the connection, so that an unauthenticated client cannot keep one open.
func refuseAndClose(w http.ResponseWriter, err error) {
	w.Header().Set("Connection", "close")
	writeProblem(w, err)
}

// noRouteWriter replaces the plain-text 404 or 405 of http.ServeMux with a problem in JSON.
type noRouteWriter struct{ http.ResponseWriter }

func (w noRouteWriter) WriteHeader(status int) {
	refuseAndClose(w.ResponseWriter,
		refuse(status, "no route has this method and path; /api/v1/openapi.json lists them"))
}

func (noRouteWriter) Write(p []byte) (int, error) { return len(p), nil }
