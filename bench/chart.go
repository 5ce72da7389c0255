package bench

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/riskgate/riskgate/internal/web/view"
)

// palette is Okabe and Ito's, whose colours most people can tell apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {230, 159, 0, 255}, {0, 158, 115, 255}, {213, 94, 0, 255}, {204, 121, 167, 255},
	{86, 180, 233, 255}, {0, 0, 0, 255},
}

// chart is a line chart whose vertical axis is time in microseconds, on a logarithmic scale.
type chart struct {
	*plot.Plot
	legend plot.Legend
	lines  int
}

func newChart(title, xLabel string) *chart {
	c := &chart{Plot: plot.New(), legend: plot.NewLegend()}
	c.Title.Text = title
	c.Title.Padding = 10
	c.X.Label.Text = xLabel
	c.X.Min = 0
	c.Y.Scale = plot.LogScale{}
	c.Y.Tick.Marker = plot.TickerFunc(timeTicks)
	c.legend.Top, c.legend.Left = true, true
	c.legend.Padding = 5
	for _, style := range []*draw.TextStyle{
		&c.Title.TextStyle, &c.legend.TextStyle, &c.X.Label.TextStyle, &c.X.Tick.Label, &c.Y.Tick.Label,
	} {
		style.Font.Variant = "Sans"
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color = color.Gray{Y: 220}
	grid.Horizontal = grid.Vertical
	c.Add(grid)
	return c
}

// timeTicks puts a tick, labelled as a duration, at each power of ten.
func timeTicks(low, high float64) (ticks []plot.Tick) {
	for micros := low; micros <= high; micros *= 10 {
		ticks = append(ticks, plot.Tick{Value: micros, Label: time.Duration(math.Round(micros * 1e3)).String()})
	}
	return ticks
}

func (c *chart) addLine(name string, points plotter.XYs) {
	for i := range points {
		points[i].Y = max(points[i].Y, 0.1) // A logarithmic scale has no zero.
	}
	line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: palette[c.lines%len(palette)], Width: 1.5}}
	c.Add(line)
	c.legend.Add(name, line)
	c.lines++
}

// svg renders the chart, with its legend on the right. It returns nil if the chart has no lines.
func (c *chart) svg() ([]byte, error) {
	if c.lines == 0 {
		return nil, nil
	}
	c.Y.Min = powerOfTenBelow(c.Y.Min)
	c.Y.Max = 10 * powerOfTenBelow(c.Y.Max)
	const width, height, legendWidth, margin vg.Length = 760, 380, 230, 12
	image := vgsvg.New(width, height)
	page := draw.New(image)
	page.SetColor(color.White)
	page.Fill(page.Path())
	c.Draw(draw.Crop(page, margin, -legendWidth-margin, margin, -margin))
	c.legend.Draw(draw.Crop(page, width-legendWidth, 0, 0, -3*margin))
	var out bytes.Buffer
	_, err := image.WriteTo(&out)
	return out.Bytes(), err
}

func powerOfTenBelow(x float64) float64 { return math.Pow(10, math.Floor(math.Log10(x))) }

// chartedLatencies are the labels of the latencies that drawPercentiles shows.
var chartedLatencies = []string{
	"echo: round trip", "core alone: check", "core alone, dealers: check", "floor: round trip", "paced: round trip",
	"paced: check", "large, beside work: wait and check",
}

// drawPercentiles charts latency by percentile. The horizontal axis counts nines, so that 2 is the 99th percentile.
// A line stops at the highest percentile that its run has enough reports for.
func (r *Result) drawPercentiles() ([]byte, error) {
	const maxNines, stepsPerNine = 4, 20
	c := newChart("Latency by percentile", "percentile")
	c.X.Max = maxNines
	c.X.Tick.Marker = plot.ConstantTicks{
		{Value: math.Log10(2), Label: "50"}, {Value: 1, Label: "90"}, {Value: 2, Label: "99"},
		{Value: 3, Label: "99.9"}, {Value: 4, Label: "99.99"},
	}
	for _, l := range r.latencies() {
		if !slices.Contains(chartedLatencies, l.label) {
			continue
		}
		var points plotter.XYs
		for step := 1; step <= maxNines*stepsPerNine; step++ {
			nines := float64(step) / stepsPerNine
			if step > 1 && math.Pow(10, nines) > float64(l.run.Reports) {
				break
			}
			points = append(points, plotter.XY{X: nines, Y: l.Micros(100 - 100*math.Pow(10, -nines))})
		}
		c.addLine(l.label, points)
	}
	return c.svg()
}

// drawLoad charts three percentiles of the round trip against the offered rate.
func (r *Result) drawLoad() ([]byte, error) {
	c := newChart("Durable round trip against load", "reports offered a second")
	c.X.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		ticks := plot.DefaultTicks{}.Ticks(low, high)
		for i, t := range ticks {
			if t.Label != "" {
				ticks[i].Label = view.Grouped(strconv.FormatFloat(t.Value, 'f', -1, 64))
			}
		}
		return ticks
	})
	runs := slices.DeleteFunc(slices.Clone(r.Runs), func(m *Measurement) bool { return !m.onLoadCurve })
	slices.SortFunc(runs, func(a, b *Measurement) int { return a.Offered - b.Offered })
	for _, percentile := range []float64{99.9, 99, 50} {
		var points plotter.XYs
		for _, m := range runs {
			points = append(points, plotter.XY{X: float64(m.Offered), Y: m.RoundTrip.Micros(percentile)})
		}
		if len(points) > 1 {
			c.addLine(fmt.Sprint("p", percentile), points)
		}
	}
	return c.svg()
}
