package piece

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// Hooks connect a render to its surroundings. Each may be nil.
type Hooks struct {
	Print io.Writer // the text that the piece prints
	Warn  func(*source.Diagnostic)
	Tell  func(line string) // what was adapted without being amiss
	// Progress gets the seconds rendered, and those expected in all, from any goroutine.
	Progress func(done, total float64)
	// Stream is read for an input named "-".
	Stream io.Reader
}

// Tellf passes a line to Tell.
func (h Hooks) Tellf(format string, args ...any) {
	if h.Tell != nil {
		h.Tell(fmt.Sprintf(format, args...))
	}
}

// Warnf passes a warning to Warn.
func (h Hooks) Warnf(pos source.Pos, format string, args ...any) {
	if h.Warn != nil {
		h.Warn(&source.Diagnostic{Warning: true, Pos: pos, Message: fmt.Sprintf(format, args...)})
	}
}

// Rate returns the sample rate as a file states it.
func (c *Compiled) Rate() int { return int(math.Round(c.Program.Header.SR)) }

// FrameAt returns the frame on which a time falls.
func (c *Compiled) FrameAt(seconds float64) int64 {
	return int64(min(math.Round(seconds*c.Program.Header.SR), 1<<62))
}

// Play renders the piece with the input, the instruments and the excerpt that s chooses.
// An excerpt is cut from the whole, so what comes before it is rendered too.
func (c *Compiled) Play(ctx context.Context, s settings.Settings, h Hooks, sink engine.Sink) (result engine.Result, err error) {
	defer source.Recover(&err)
	options := c.withSong(s)
	options.Print, options.Warn, options.Seed = h.Print, h.Warn, cmp.Or(options.Seed, c.Score.Seed)
	if options.Solo, err = c.instruments(s.Solo); err != nil {
		return result, err
	}
	in, err := c.prepareInput(ctx, s.Input, h)
	if err != nil {
		return result, err
	}
	defer in.release()
	if in.open != nil {
		options.Input = in.convert
	}
	options.Open = func(name string) (io.ReadSeekCloser, error) {
		switch {
		case name != "-i":
			return c.search.sound(name)
		case in.open == nil:
			return nil, errors.New(`the name "-i" stands for the input file, but none is given with -i`)
		}
		return in.open()
	}
	options.List = c.search.names
	total := c.Seconds()
	if s.To > 0 {
		options.Frames, total = max(c.FrameAt(s.To), 1), min(total, s.To)
	}
	first := c.FrameAt(s.From)
	result, err = engine.Run(ctx, c.Program, c.Score, options, c.excerpt(first, total, h, limited(s.Limiter, sink)))
	if result.Seed = cmp.Or(result.Seed, c.Score.Seed); err == nil && first > 0 && first >= result.Frames {
		err = fmt.Errorf("the excerpt starts at %g s, but the piece ends at %.3f s", s.From, float64(result.Frames)/c.Program.Header.SR)
	}
	return result, err
}

// rehearsalTime bounds a rehearsal, since it runs whatever the init passes ask for.
const rehearsalTime = 3 * time.Second

// Rehearse tells what will step with other notes, and whether it has seen the whole piece.
func (c *Compiled) Rehearse(ctx context.Context, s settings.Settings) (ties []plan.Tie, whole bool) {
	ctx, cancel := context.WithTimeout(ctx, rehearsalTime)
	defer cancel()
	options := c.withSong(s)
	options.Open, options.List = c.search.sound, c.search.names
	return engine.Rehearse(ctx, c.Program, c.Score, options)
}

// excerpt returns a sink that reports progress, and passes on the frames from first on.
func (c *Compiled) excerpt(first int64, total float64, h Hooks, sink engine.Sink) engine.Sink {
	var done int64
	var kept [][]float64
	return func(channels [][]float64) (err error) {
		defer source.Recover(&err)
		n := int64(len(channels[0]))
		skip := max(first-done, 0)
		if done += n; h.Progress != nil {
			h.Progress(float64(done)/c.Program.Header.SR, total)
		}
		if skip >= n {
			return nil
		}
		kept = kept[:0]
		for _, channel := range channels {
			kept = append(kept, channel[skip:])
		}
		return sink(kept)
	}
}

func (c *Compiled) instruments(names []string) (numbers []int, err error) {
	for _, name := range names {
		name = strings.TrimSpace(name)
		number, named := c.Program.Names[name]
		if !named {
			number, _ = strconv.Atoi(name)
		}
		if c.Program.Instruments[number] == nil {
			problem := source.Errorf(source.Pos{}, "there is no instrument %s to solo", name)
			problem.Hint = source.DidYouMean(name, slices.Collect(maps.Keys(c.Program.Names)))
			return nil, problem
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}
