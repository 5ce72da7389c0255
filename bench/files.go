package bench

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/HdrHistogram/hdrhistogram-go"
)

// WriteFiles saves the result in a folder, which it creates if need be, and returns the names of the files:
// result.json, latency.hlog, and the charts percentiles.svg and load.svg if the runs had anything for them.
func (r *Result) WriteFiles(dir string) (names []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	files := []struct {
		name   string
		render func() ([]byte, error)
	}{
		{"result.json", r.JSON},
		{"latency.hlog", r.histogramLog},
		{"percentiles.svg", r.drawPercentiles},
		{"load.svg", r.drawLoad},
	}
	for _, file := range files {
		path := filepath.Join(dir, file.name)
		content, err := file.render()
		if err != nil {
			return nil, err
		}
		if content == nil {
			_ = os.Remove(path) // A chart from an earlier run must not pass for this run's.
			continue
		}
		if err := os.WriteFile(path, content, 0o666); err != nil {
			return nil, err
		}
		names = append(names, file.name)
	}
	return names, nil
}

// JSON returns the result as result.json has it.
func (r *Result) JSON() ([]byte, error) {
	text, err := json.MarshalIndent(r, "", "  ")
	return append(text, '\n'), err
}

// labelToTag turns a latency's label into a tag of the histogram log, which can have no comma or space.
var labelToTag = strings.NewReplacer(": ", ":", ", ", "-", " ", "-")

// histogramLog returns a log in HdrHistogram's format. It has one interval, in nanoseconds, for each latency of each
// run, with a tag such as "paced:round-trip".
func (r *Result) histogramLog() ([]byte, error) {
	var out bytes.Buffer
	log := hdrhistogram.NewHistogramLogWriter(&out)
	start := r.Started.Unix() * 1000
	log.SetBaseTime(start)
	err := errors.Join(log.OutputLogFormatVersion(), log.OutputStartTime(start), log.OutputBaseTime(start),
		log.OutputLegend())
	for _, l := range r.latencies() {
		h := l.histogram
		h.SetTag(labelToTag.Replace(l.label))
		h.SetStartTimeMs(l.run.started.UnixMilli())
		h.SetEndTimeMs(l.run.started.Add(l.run.elapsed).UnixMilli())
		err = errors.Join(err, log.OutputIntervalHistogram(h))
	}
	return out.Bytes(), err
}
