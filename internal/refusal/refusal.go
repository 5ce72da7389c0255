// Package refusal defines the error for a request that is turned down with nothing changed. Any other error is a
// failure of the gateway.
//
// The HTTP API turns each Kind into a status, and the command line turns that into an exit code.
package refusal

import (
	"errors"
	"fmt"
)

// Kind says why a request is refused.
type Kind int

// The kinds.
const (
	Invalid   Kind = iota + 1 // the request is malformed, or breaks a rule
	NotFound                  // the request names something that does not exist, or that the operator may not see
	Forbidden                 // the request is beyond the operator's role
	Conflict                  // the request does not fit the present state
	Busy                      // a queue is full, so the request may be tried again later
)

// Error is a refusal. Cause may be a typed error, such as the problems of a table.
type Error struct {
	Kind  Kind
	Cause error
}

func (e *Error) Error() string { return e.Cause.Error() }
func (e *Error) Unwrap() error { return e.Cause }

// Errorf returns a refusal of this kind, with a cause formatted as by fmt.Errorf.
func (k Kind) Errorf(format string, args ...any) error { return k.Wrap(fmt.Errorf(format, args...)) }

// Wrap returns a refusal of this kind, or nil if cause is nil.
func (k Kind) Wrap(cause error) error {
	if cause == nil {
		return nil
	}
	return &Error{k, cause}
}

// KindOf returns the kind of the refusal in err's chain, or 0 if there is none.
func KindOf(err error) Kind {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Kind
	}
	return 0
}
