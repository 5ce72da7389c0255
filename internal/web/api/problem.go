package api

import "fmt"

// Problem is a request that is refused, with the HTTP status that says how. Nothing has changed.
type Problem struct {
	Status int    `json:"status"`
	Detail string `json:"detail"`
}

// Refuse returns a Problem.
func Refuse(status int, format string, args ...any) error {
	return &Problem{status, fmt.Sprintf(format, args...)}
}

func (p *Problem) Error() string { return p.Detail }
