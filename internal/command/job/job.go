// Package job renders a piece to a file and reports on the result.
//
// Nothing is lost on the way: outputs appear by rename once all are complete, none may replace a file
// that the piece names, and a name that the piece chose can only make or replace a sound file in the
// working folder.
package job

import (
	"context"
	"io"
	"math"
	"time"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// Hooks connect a job to its surroundings. Each may be nil.
type Hooks struct {
	piece.Hooks
	Stdout io.Writer // takes the output named "-"
	// MayReplace is asked, before the render, about each existing file that an output would replace.
	MayReplace func(path string) error
	// Claim may refuse a file that the piece writes. It reports whether an earlier render made it, so that it may be replaced.
	Claim func(path string) (made bool, err error)
	// Tap sees the frames as they are written. It must neither change nor keep them.
	Tap func(channels [][]float64)
}

// Report describes a finished job. Its Meter measured the frames that were written.
type Report struct {
	soundfile.Meter
	Format  soundfile.Format
	Outputs []string // none with NoSound; "-" for standard output
	Files   []string // the stems, and those that the piece wrote
	Notes   int64
	Seed    uint32  // if the piece asked for one from the clock; else 0
	Gain    float64 // applied by Normalize; else 1
	Elapsed time.Duration
}

// Seconds returns the length of the output.
func (r *Report) Seconds() float64 { return float64(r.Frames) / float64(r.Format.Rate) }

// Run compiles and renders a piece. Warnings go to the hooks; piece.Diagnose unpacks the error.
func Run(ctx context.Context, p *piece.Piece, s settings.Settings, h Hooks) (report *Report, err error) {
	defer source.Recover(&err)
	start := time.Now()
	compiled, said := p.Compile(s, nil)
	if said.Failed() {
		return nil, said
	}
	for _, warning := range said {
		if h.Warn != nil {
			h.Warn(warning)
		}
	}
	out, err := openOutput(p, compiled, s, h)
	if err != nil {
		return nil, err
	}
	defer out.discard()
	folder := out.place(compiled, s, h)
	defer folder.Discard()
	s.Engine.Place, s.Engine.Format, s.Engine.Stems = folder, out.format, out.stems.instruments
	if out.format.Encoding == soundfile.Float32 && s.Normalize == 0 && !s.NoSound {
		s.Engine.Ceiling = math.MaxFloat32 // the writer would refuse more, but only the engine can name the statement
	}
	report = &Report{Format: out.format, Outputs: out.paths, Gain: 1}
	write := func(channels [][]float64) error {
		if err := out.stems.write(channels[out.format.Channels:]); err != nil {
			return err
		}
		channels = channels[:out.format.Channels]
		if report.Measure(channels); h.Tap != nil {
			h.Tap(channels)
		}
		return out.write(channels, h)
	}
	if s.Normalize > 0 {
		err = report.playNormalized(ctx, compiled, s, h, out.folder(), write)
	} else {
		err = report.play(ctx, compiled, s, h, write)
	}
	if err == nil {
		report.Files, err = folder.Commit(func() error { return out.commit(ctx) })
	}
	if err != nil {
		return nil, err
	}
	stems, _, _ := out.stems.made()
	report.Files = append(stems, report.Files...)
	report.Elapsed = time.Since(start)
	report.warnOfSlips(compiled.Program.Header.ZeroDBFS, s, h)
	return report, nil
}

func (r *Report) play(ctx context.Context, c *piece.Compiled, s settings.Settings, h Hooks, sink func([][]float64) error) error {
	result, err := c.Play(ctx, s, h.Hooks, sink)
	r.Notes, r.Seed = result.Notes, result.Seed
	return err
}

func (r *Report) warnOfSlips(zeroDBFS float64, s settings.Settings, h Hooks) {
	const sixteenBit = 32768
	switch peak := r.Peak() / r.Gain; {
	case s.NoSound, peak == 0 && len(r.Files) > 0:
	case r.Frames == 0:
		h.Warnf(source.Pos{}, "the output is empty: the score has no notes; add a line such as  i1 0 1")
	case peak == 0 && r.Notes == 0:
		h.Warnf(source.Pos{}, "the output is silent: no note was played")
	case peak == 0:
		h.Warnf(source.Pos{}, "the output is silent: check that the notes reach an out statement with an amplitude above 0")
	case zeroDBFS == sixteenBit && peak*zeroDBFS <= 4:
		h.Warnf(source.Pos{}, "the output is nearly silent: it peaks at %.3g where full scale is 32768; is  0dbfs = 1  missing from the orchestra?", peak*zeroDBFS)
	case zeroDBFS == 1 && peak >= 300 && peak <= 4*sixteenBit:
		h.Warnf(source.Pos{}, "the output peaks at %g where full scale is 1; if the amplitudes are meant for 32768, remove  0dbfs = 1", math.Round(peak))
	}
}
