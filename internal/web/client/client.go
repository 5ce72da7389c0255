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

// attemptTimeout bounds one attempt, from connecting to the last byte of the response. In a download it bounds each
// wait for more bytes instead.
var attemptTimeout = 20 * time.Second

// Config says where a gateway is, and who calls it.
type Config struct {
	URL            string // or the URLs of a cluster's nodes, with commas between them
	Token          string
	Operator       operator.Name  // for a gateway that asks for no token
	Authorities    *x509.CertPool // nil to trust the system's certificate authorities
	AllowPlaintext bool           // lets the token go over plain HTTP to a host that is not loopback
}

// Client calls one gateway, or whichever of a cluster's nodes will answer.
type Client struct {
	baseURLs  []string
	preferred atomic.Int32 // the index of the URL to try first, which is the one that last served a request
	header    http.Header
	http      *http.Client
}

// parseURL checks one gateway's URL, and that the token may be sent to it. Its errors never repeat the token or the
// whole URL, which may be a console link with a token in it.
func (config *Config) parseURL(text string) (*url.URL, error) {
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

// New checks a Config and returns its Client. It does not connect.
func New(config Config) (*Client, error) {
	var baseURLs []string
	for text := range strings.SplitSeq(config.URL, ",") {
		u, err := config.parseURL(strings.TrimSpace(text))
		if err != nil {
			return nil, err
		}
		baseURLs = append(baseURLs, strings.TrimRight(u.String(), "/")+"/api/v1")
	}
	header := http.Header{}
	if config.Token != "" {
		header.Set("Authorization", "Bearer "+config.Token)
	}
	if config.Operator != "" {
		header.Set("Riskgate-Operator", url.PathEscape(string(config.Operator)))
	}
	return &Client{baseURLs: baseURLs, header: header, http: &http.Client{
		Transport: &http.Transport{
			Proxy: http.ProxyFromEnvironment, TLSClientConfig: &tls.Config{RootCAs: config.Authorities},
		},
		// A redirect would take the token, and perhaps the command, to a place that nobody chose.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

func isLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }
