package gateway

import (
	"errors"
	"fmt"
	"net"
)

// ErrVenueCAsNeedTLS says that a Config has VenueCAs and no Certificate.
var ErrVenueCAsNeedTLS = errors.New("venues' certificates need TLS")

// ExposureError refuses an address other than loopback, because the gateway would be unprotected on it.
type ExposureError struct {
	Address string
	// NoAuth is set if the cause is Config.NoAuth. Otherwise there is neither a Certificate nor AllowPlaintext.
	NoAuth bool
}

func (e *ExposureError) Error() string {
	if e.NoAuth {
		return fmt.Sprintf("%q is not loopback, so credentials must be asked for", e.Address)
	}
	return fmt.Sprintf("%q is not loopback, so passwords would cross the network in clear", e.Address)
}

// checkExposure refuses to put the gateway on a network by accident. It replaces each address in c with its resolved
// form, so that the gateway listens on exactly the address that was checked.
func (c *Config) checkExposure() error {
	if c.VenueCAs != nil && c.Certificate == nil {
		return ErrVenueCAsNeedTLS
	}
	addresses := []*string{&c.FIXAddress}
	if c.API.Address != "" {
		addresses = append(addresses, &c.API.Address)
	}
	isProtected := !c.NoAuth && (c.Certificate != nil || c.AllowPlaintext)
	for _, address := range addresses {
		tcp, err := net.ResolveTCPAddr("tcp", *address)
		if err != nil {
			return err
		}
		if !isProtected && !tcp.IP.IsLoopback() {
			return &ExposureError{*address, c.NoAuth}
		}
		*address = tcp.String()
	}
	return nil
}
