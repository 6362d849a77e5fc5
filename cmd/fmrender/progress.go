package main

import (
	"fmt"
	"io"
	"strings"
	"time"
)

// progressBar is one line that appears once the work has taken a while. The zero value is ready for use.
// It is drawn here because the usual library links an HTTP server into the program.
type progressBar struct {
	start, next time.Time
	shown       int // characters on the screen
}

func (p *progressBar) show(w io.Writer, done, total float64) {
	const cells, patience, interval = 30, 300 * time.Millisecond, 100 * time.Millisecond
	now := time.Now()
	if p.start.IsZero() {
		p.start, p.next = now, now.Add(patience)
	}
	if now.Before(p.next) || done <= 0 {
		return
	}
	share := min(done/total, 0.99) // releases and scheduled notes can run past the total
	line := fmt.Sprintf("%3d%% [%-*s]", int(100*share), cells, strings.Repeat("=", int(cells*share))+">")
	if done < total {
		left := time.Duration(min(float64(now.Sub(p.start))*(total-done)/done, 1e18))
		line += fmt.Sprintf(" %v left", left.Round(time.Second))
	}
	fmt.Fprintf(w, "\r%-*s", p.shown, line)
	p.next, p.shown = now.Add(interval), max(p.shown, len(line))
}

func (p *progressBar) clear(w io.Writer) {
	if p.shown > 0 {
		fmt.Fprintf(w, "\r%*s\r", p.shown, "")
		p.shown = 0
	}
}
