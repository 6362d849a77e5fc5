package main

import (
	"io"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
)

// progressBar is one line that appears once the work has taken a while. The zero value is ready for use.
type progressBar struct {
	start, next time.Time
	display     *mpb.Progress // nil while the bar is off the screen
	bar         *mpb.Bar
}

// show updates the bar. Nothing else may write to the screen until clear.
func (p *progressBar) show(screen io.Writer, done, total float64) {
	const steps, cells, patience, interval = 1e6, 32, 200 * time.Millisecond, 100 * time.Millisecond
	now := time.Now()
	if p.start.IsZero() {
		p.start, p.next = now, now.Add(patience)
	}
	if now.Before(p.next) || done <= 0 {
		return
	}
	if p.display == nil {
		p.display = mpb.New(mpb.WithOutput(screen), mpb.WithAutoRefresh(), mpb.WithRefreshRate(interval))
		p.bar = p.display.AddBar(steps, mpb.BarWidth(cells),
			mpb.PrependDecorators(decor.NewPercentage("%d", decor.WC{W: 4})),
			mpb.AppendDecorators(decor.NewAverageETA(decor.ET_STYLE_GO, p.start, nil), decor.Name(" left")))
	}
	p.bar.SetCurrent(int64(steps * min(done/total, 0.99))) // releases and scheduled notes can run past the total
	p.next = now.Add(interval)
}

func (p *progressBar) clear() {
	if p.display != nil {
		p.bar.Abort(true)
		p.display.Wait()
		p.display, p.bar = nil, nil
	}
}
