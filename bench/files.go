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

// WriteFiles puts the result in a folder, which it makes if need be, and returns the names of the files:
// result.json, latency.hlog, and the charts percentiles.svg and load.svg if the runs had anything for them.
func (r *Result) WriteFiles(dir string) (names []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for _, file := range []struct {
		name string
		make func() ([]byte, error)
	}{
		{"result.json", r.JSON}, {"latency.hlog", r.histogramLog}, {"percentiles.svg", r.drawPercentiles},
		{"load.svg", r.drawLoad},
	} {
		path := filepath.Join(dir, file.name)
		content, err := file.make()
		if err == nil && content == nil {
			_ = os.Remove(path) // an earlier run's would pass for this one's
		} else if err == nil {
			names, err = append(names, file.name), os.WriteFile(path, content, 0o666)
		}
		if err != nil {
			return nil, err
		}
	}
	return names, nil
}

// JSON returns the result as result.json has it.
func (r *Result) JSON() ([]byte, error) {
	text, err := json.MarshalIndent(r, "", "  ")
	return append(text, '\n'), err
}

var asTag = strings.NewReplacer(", ", "-", " ", "-")

// histogramLog has one interval, in nanoseconds, for each latency of each run, tagged as in "paced:round-trip".
func (r *Result) histogramLog() ([]byte, error) {
	var out bytes.Buffer
	log, start := hdrhistogram.NewHistogramLogWriter(&out), r.Started.Unix()*1000
	log.SetBaseTime(start)
	err := errors.Join(log.OutputLogFormatVersion(), log.OutputStartTime(start), log.OutputBaseTime(start),
		log.OutputLegend())
	for _, m := range r.Runs {
		for _, l := range m.latencies() {
			l.histogram.SetTag(asTag.Replace(m.Name + ":" + l.name))
			l.histogram.SetStartTimeMs(m.started.UnixMilli())
			l.histogram.SetEndTimeMs(m.started.Add(m.elapsed).UnixMilli())
			err = errors.Join(err, log.OutputIntervalHistogram(l.histogram))
		}
	}
	return out.Bytes(), err
}
