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
)

const (
	maxBodyBytes = 4 << 20
	// A body of up to smallBodyBytes is not counted in the budget, since the limit on connections bounds those.
	smallBodyBytes  = 16 << 10
	bodyBudgetBytes = 64 << 20
	maxBodyWait     = time.Second
	// smallBodyValues is about as many values as a command of smallBodyBytes has.
	smallBodyValues = 1000

	// maxJSONEntries is the number of rows in the largest command. No other list or object of the API is as long.
	maxJSONEntries = 20_000
	// maxJSONContainers has room for that command, each of whose rows is two objects.
	maxJSONContainers = 2*maxJSONEntries + 100
)

// readBody reads a request's body, if its route expects one. A large body counts in the budget until release is called.
func (s *Server) readBody(
	w http.ResponseWriter, r *http.Request, expected *huma.RequestBody,
) (body []byte, release func(), err error) {
	if expected == nil {
		return nil, func() {}, nil
	}
	in := http.MaxBytesReader(w, r.Body, maxBodyBytes)
	start, err := io.ReadAll(io.LimitReader(in, smallBodyBytes+1))
	if err != nil || len(start) <= smallBodyBytes {
		return start, func() {}, unreadable(err)
	}

	size := maxBodyBytes
	if r.ContentLength > 0 {
		size = int(min(r.ContentLength, maxBodyBytes))
	}
	release, refusal := s.bodies.acquire(r.Context(), size, maxBodyWait)
	if refusal != nil {
		// Drain the body, or a client that is still sending would see a broken connection and not the refusal.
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

// isSmall reports whether a body is cheap to decode. A workbook never is, because it is compressed.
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
		return refuse(http.StatusRequestEntityTooLarge,
			"the request's body is too large: it may have at most %d MiB", maxBodyBytes>>20)
	case errors.Is(err, os.ErrDeadlineExceeded):
		return refuse(http.StatusRequestTimeout, "the request did not arrive within %v", readTimeout)
	}
	return refuse(http.StatusBadRequest, "the request's body cannot be read: %v", err)
}

// checkJSONCounts refuses a JSON body that has more lists, objects or entries than any route takes. huma would find
// that out only after decoding all of it twice, at some 500 bytes for each "{}". Malformed JSON is left for huma, which
// refuses it without decoding it.
func checkJSONCounts(text []byte, expected *huma.RequestBody) error {
	if expected == nil || expected.Content["application/json"] == nil {
		return nil
	}
	var entries []int // the count so far of each list or object that is open, the innermost last
	containers := 0
	inString := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			inString = !inString
		case inString && c == '\\':
			i++ // skip the escaped character
		case inString:
		case c == '[' || c == '{':
			containers++
			if containers > maxJSONContainers {
				return refuse(http.StatusUnprocessableEntity,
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
				return refuse(http.StatusUnprocessableEntity,
					"a list or an object of the request has more than %d entries, which is the most rows of a command",
					maxJSONEntries)
			}
		}
	}
	return nil
}
