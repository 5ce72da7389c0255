package httpapi

import (
	"context"
	"encoding/json"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/lobby"
)

func isPublic(path string) bool { return path == "/healthz" || path == "/readyz" }

type (
	operatorKey struct{}
	socketKey   struct{}
)

// operatorOf returns who made a request, or "" if nobody is asked.
func operatorOf(ctx context.Context) string {
	name, _ := ctx.Value(operatorKey{}).(string)
	return name
}

// guard stands in front of every route, those that do not exist too, so that a new one is closed unless isPublic opens it.
func guard(next http.Handler, authenticate func(string) (string, bool), conns *lobby.Lobby, log zerolog.Logger) http.Handler {
	next = http.NewCrossOriginProtection().Handler(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		switch {
		case isPublic(r.URL.Path):
		case authenticate == nil:
			// Otherwise any web page could reach an open gateway, by pointing a name of its own at loopback.
			if !isLoopbackHost(r.Host) {
				refuse(w, http.StatusForbidden, "without credentials, the gateway answers only to localhost")
				return
			}
		default:
			scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
			operator, ok := authenticate(token)
			if !ok || !strings.EqualFold(scheme, "Bearer") {
				log.Warn().Str("peer", r.RemoteAddr).Msg("HTTP request refused: no valid token")
				w.Header().Set("WWW-Authenticate", "Bearer")
				refuse(w, http.StatusUnauthorized, "this route needs the header Authorization: Bearer TOKEN, with an operator's token")
				return
			}
			conns.Admit(r.Context().Value(socketKey{}).(net.Conn)) // with no room, it is served but may be evicted
			r = r.WithContext(context.WithValue(r.Context(), operatorKey{}, operator))
		}
		next.ServeHTTP(w, r)
	})
}

func isLoopbackHost(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	return name == "localhost" || net.ParseIP(name).IsLoopback()
}

// refuse also ends the connection, so that a stranger cannot keep one.
func refuse(w http.ResponseWriter, status int, detail string) {
	w.Header().Set("Content-Type", "application/problem+json")
	w.Header().Set("Connection", "close")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(huma.NewError(status, detail))
}
