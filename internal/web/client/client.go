// Package client calls a running gateway's HTTP API.
package client

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/riskgate/riskgate/internal/operator"
)

// attemptTimeout bounds one attempt, from connecting to the last byte of the answer; of a download, each wait for more.
var attemptTimeout = 20 * time.Second

// Config says where a gateway is, and who calls it.
type Config struct {
	URL            string // or those of a cluster's nodes, with commas between
	Token          string
	Operator       operator.Name  // for a gateway that asks for no token
	Authorities    *x509.CertPool // nil for the system's
	AllowPlaintext bool
}

// Client calls one gateway, or whichever of a cluster's nodes will answer.
type Client struct {
	bases  []string
	latest atomic.Int32 // which of them last answered
	header http.Header
	http   *http.Client
}

// checkURL returns a gateway's. Its errors repeat neither the URL, which may be a console link with a token in it, nor
// the token.
func (config *Config) checkURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	switch {
	case err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "":
		return nil, errors.New("the gateway's URL must be like https://HOST:PORT or http://127.0.0.1:8080")
	case u.User != nil || strings.ContainsAny(text, "?#"):
		return nil, fmt.Errorf("the gateway's URL must be only its address, %s://%s; a token goes in $RISKGATE_TOKEN",
			u.Scheme, u.Host)
	case strings.ContainsFunc(config.Token, func(r rune) bool { return r <= ' ' || r > '~' }):
		return nil, errors.New("the token must be one word, as riskgate credential create printed it")
	case config.Token != "" && u.Scheme == "http" && !isLoopback(u.Hostname()) && !config.AllowPlaintext:
		return nil, fmt.Errorf("%s is not loopback, so the token would cross the network in clear; use https, or "+
			"give --allow-plaintext", u.Hostname())
	}

	return u, nil
}

// New checks a Config. It does not connect.
func New(config Config) (*Client, error) {
	var bases []string
	for text := range strings.SplitSeq(config.URL, ",") {
		u, err := config.checkURL(strings.TrimSpace(text))
		if err != nil {
			return nil, err
		}
		bases = append(bases, strings.TrimRight(u.String(), "/")+"/api/v1")
	}
	header := http.Header{}
	if config.Token != "" {
		header.Set("Authorization", "Bearer "+config.Token)
	}
	if config.Operator != "" {
		header.Set("Riskgate-Operator", url.PathEscape(string(config.Operator)))
	}
	return &Client{bases: bases, header: header, http: &http.Client{
		Transport: &http.Transport{
			Proxy: http.ProxyFromEnvironment, TLSClientConfig: &tls.Config{RootCAs: config.Authorities},
		},
		// A redirect would take the token, and perhaps the command, to a place that nobody chose.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

func isLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }
