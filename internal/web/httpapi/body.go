package httpapi

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/riskgate/riskgate/internal/fast/tuning"
	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/web/api"
)

const (
	maxBodyBytes = 4 << 20
	// A body of up to smallBodyBytes needs no room in the budget, since the limit on connections bounds them.
	smallBodyBytes  = 16 << 10
	bodyBudgetBytes = 64 << 20
	maxBodyWait     = time.Second
	// smallBodyValues is about what a command of smallBodyBytes has.
	smallBodyValues = 1000

	// maxJSONEntries is the rows of the largest command, and no other list or object of the API is as long.
	maxJSONEntries = 20_000
	// maxJSONContainers has room for that command, each of whose rows is two objects.
	maxJSONContainers = 2*maxJSONEntries + 100
)

// receive returns the body that a route expects, if any. A large one has room in the budget until release is called.
func (s *Server) receive(
	w http.ResponseWriter, r *http.Request, expected *huma.RequestBody,
) (body []byte, release func(), err error) {
	if expected == nil {
		return nil, func() {}, nil
	}
	body, release, err = s.readBody(w, r)
	if err != nil || expected.Content["application/json"] == nil {
		return body, release, err
	}
	if err := checkJSONCounts(body); err != nil {
		release()
		return nil, nil, err
	}
	return body, release, nil
}

func (s *Server) readBody(w http.ResponseWriter, r *http.Request) (body []byte, release func(), err error) {
	in := http.MaxBytesReader(w, r.Body, maxBodyBytes)
	start, err := io.ReadAll(io.LimitReader(in, smallBodyBytes+1))
	if err != nil {
		return nil, nil, unreadable(err)
	}
	if len(start) <= smallBodyBytes {
		return start, func() {}, nil
	}

	size := maxBodyBytes
	if r.ContentLength > 0 {
		size = int(min(r.ContentLength, maxBodyBytes))
	}
	release, refusal := s.bodies.take(r.Context(), visitorOf(r.Context()).Name, size, maxBodyWait)
	if refusal != nil {
		// A client that is still sending would see a broken connection, and not the refusal.
		_, err := io.Copy(io.Discard, in)
		return nil, nil, cmp.Or(unreadable(err), refusal)
	}
	tuning.AwaitCollector()
	whole := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	whole.Write(start)
	if _, err := whole.ReadFrom(in); err != nil {
		release()
		return nil, nil, unreadable(err)
	}
	return whole.Bytes(), release, nil
}

// isSmall reports whether a body is cheap to decode. A workbook never is, because it inflates.
func isSmall(body []byte) bool {
	if len(body) > smallBodyBytes || grid.IsWorkbook(body) {
		return false
	}
	separators := 0
	for _, c := range body {
		if c == ',' || c == '\n' || c == '\r' {
			separators++
		}
	}
	return separators <= smallBodyValues
}

// unreadable returns the refusal for an error in reading a body, or nil if there was none.
func unreadable(err error) error {
	_, isTooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case err == nil:
		return nil
	case isTooLarge:
		return api.Refuse(http.StatusRequestEntityTooLarge,
			"the request's body is too large: it may have at most %d MiB", maxBodyBytes>>20)
	case errors.Is(err, os.ErrDeadlineExceeded):
		return api.Refuse(http.StatusRequestTimeout, "the request did not arrive within %v", readTimeout)
	}
	return api.Refuse(http.StatusBadRequest, "the request's body cannot be read: %v", err)
}

// checkJSONCounts refuses JSON that has more in it than any route takes. huma would find that out only after decoding
// all of it twice, at some 500 bytes for each "{}". What is not JSON is left for huma, which refuses it undecoded.
func checkJSONCounts(text []byte) error {
	var entries []int // of each list and object that is open
	containers := 0
	inString := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			inString = !inString
		case inString && c == '\\':
			i++
		case inString:
		case c == '[' || c == '{':
			containers++
			if containers > maxJSONContainers {
				return api.Refuse(http.StatusUnprocessableEntity,
					"the request has more than %d lists and objects; a command has at most %d rows",
					maxJSONContainers, maxJSONEntries)
			}
			entries = append(entries, 1)
		case len(entries) == 0:
		case c == ']' || c == '}':
			entries = entries[:len(entries)-1]
		case c == ',':
			entries[len(entries)-1]++
			if entries[len(entries)-1] > maxJSONEntries {
				return api.Refuse(http.StatusUnprocessableEntity,
					"a list or an object of the request has more than %d entries, which is the most rows of a command", maxJSONEntries)
			}
		}
	}
	return nil
}
