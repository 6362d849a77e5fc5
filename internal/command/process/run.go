package process

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// littlePitched is the share of a sound below which the user is told that the effect has little to work on.
const littlePitched = 0.5

// maxStretch bounds the search for the length that a curve implies.
const maxStretch = 1000

var errUsedUp = errors.New("the input is used up")

// Check reports values that do not go together.
func (in *Instrument) Check() error {
	c := in.tracking()
	if in.guide.table() != "" && c.Voicing != f0.DefaultVoicing {
		return errors.New("a table for --pitch says itself what is voiced; give --voicing to 'fmrender pitch' as it makes the table")
	}
	return f0.CheckRange(c.MinHz, c.MaxHz)
}

// tracking returns the parameters --min-pitch, --max-pitch and --voicing, or the defaults of those that are lacking.
func (in *Instrument) tracking() f0.Config {
	c := f0.Config{Voicing: in.guide.threshold()}
	if p := in.parameter("min-pitch"); p != nil {
		c.MinHz = p.value
	}
	if p := in.parameter("max-pitch"); p != nil {
		c.MaxHz = p.value
	}
	return c
}

// Settings returns what the flags and the piece's own options say.
func (in *Instrument) Settings(flags *settings.Flags) (settings.Settings, source.Diagnostics) {
	csd, _ := source.SplitCSD(in.file) // Parse has reported its faults
	return flags.Resolve(csd.Options)
}

// Run passes one sound through the instrument, into s.Output. The output has the sound's rate and
// channels, starts where it starts, and has its length times the declared factor.
func (in *Instrument) Run(ctx context.Context, sound Sound, s settings.Settings, h job.Hooks) (*job.Report, error) {
	if sound.Frames == 0 {
		return nil, fmt.Errorf("%s holds no sound", sound.Path)
	}
	if err := in.guide.check(sound, h); err != nil {
		return nil, err
	}
	rate := float64(sound.Rate)
	s.Input, s.SR, s.Channels, s.InputChannels, s.From = sound.Path, rate, sound.Channels, sound.Channels, 0
	facts, err := in.evaluate(ctx, sound, s)
	if err != nil {
		return nil, err
	}
	late, frames := math.Round(facts[latency]), max(math.Round(facts[stretch]*float64(sound.Frames)), 1)
	if !(late >= 0 && facts[stretch] > 0) {
		return nil, fmt.Errorf("%s declares a @latency of %g and a @length of %g; neither can be negative, nor the length 0",
			in.file.Name, late, facts[stretch])
	}
	s.From, s.To = late/rate, (late+frames)/rate
	p, said := piece.FromText(in.file.Name, in.Text())
	if said.Failed() {
		return nil, said
	}
	warnIfShort(p, s, h)
	if p, said = piece.FromText(in.file.Name, lasting(p.Score, s.To+1)); said.Failed() {
		return nil, said
	}

	h.Warn = withoutScoreAdvice(h.Warn)
	group, ctx := errgroup.WithContext(ctx)
	var report *job.Report
	group.Go(func() (err error) {
		report, err = job.Run(ctx, p, s, h)
		return err
	})
	share := 1.0
	if facts[tracked] != 0 && in.guide.table() == "" {
		group.Go(func() error {
			if measured, err := sound.pitchedShare(ctx, in.tracking()); err == nil { // the render reports a bad input
				share = measured
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if share < littlePitched {
		in.warnUnpitched(sound, share, h)
	}
	return report, nil
}

func (in *Instrument) warnUnpitched(sound Sound, share float64, h job.Hooks) {
	remedy := "it needs one voice or instrument at a time"
	if p := in.parameter("pitch"); p != nil && p.kind != path {
		remedy = "for chords, drums or noise, give a pitch with --pitch"
	}
	if in.guide.voicing != nil {
		remedy += "; for breath or a room, lower --voicing"
	}
	h.Warnf(source.Pos{}, "only %.0f%% of %s has a clear pitch, and %s changes little else; %s", 100*share, sound.Path, in.Name, remedy)
}

// withoutScoreAdvice cuts the advice on notes from the warning about silence, which here comes from the input.
func withoutScoreAdvice(warn func(*source.Diagnostic)) func(*source.Diagnostic) {
	const silent = "the output is silent"
	return func(d *source.Diagnostic) {
		if strings.HasPrefix(d.Message, silent) {
			d.Message = silent
		}
		if warn != nil {
			warn(d)
		}
	}
}

// warnIfShort catches a piece whose notes take no account of the input's length.
func warnIfShort(p *piece.Piece, s settings.Settings, h job.Hooks) {
	if strings.Contains(textOf(p.Orchestra), "filelen") {
		return
	}
	if c, _ := p.Compile(s, nil); c != nil && c.Seconds() > 0 && c.Seconds() < s.To-s.From-0.001 {
		h.Warnf(source.Pos{}, `the score of %s ends after %g of %.3f s; to last as long as the input, a note can set  p3 = filelen("-i")`,
			p.Name, c.Seconds(), s.To-s.From)
	}
}

var scoreEnd = regexp.MustCompile(`(?m)^[ \t]*e`)

// lasting returns the text of a piece whose score is kept open for so many seconds, so that the
// output never falls short. No line that counts changes its number.
func lasting(score source.Span, seconds float64) string {
	text, end := score.File.Text, score.End
	if at := scoreEnd.FindStringIndex(textOf(score)); at != nil {
		end = score.Start + at[0]
	}
	return text[:end] + "\nf0 " + format(seconds) + "\n" + text[end:]
}

// evaluate returns the instrument's facts. Their macros are expressions of the orchestra, so a
// small orchestra works them out, a channel each. They count as they are at the start, but a
// length that follows a curve is followed until it has used up the input.
func (in *Instrument) evaluate(ctx context.Context, sound Sound, s settings.Settings) (map[fact]float64, error) {
	values := map[fact]float64{latency: 0, stretch: 1, tracked: 0}
	if len(in.facts) == 0 {
		return values, nil
	}
	order, frames := []fact{latency, stretch, tracked}, int64(1)
	if in.facts[stretch] != "" && slices.ContainsFunc(in.Parameters, func(p *Parameter) bool { return p.moving }) {
		frames = sound.Frames * maxStretch
	}
	text := "<CsoundSynthesizer><CsInstruments>" + in.definitions() + "\ninstr 1\n"
	for i, f := range order {
		expression := format(values[f])
		if name := in.facts[f]; name != "" {
			expression = "$" + name
		}
		text += fmt.Sprintf("a%d = %s\noutch %d, a%[1]d\n", i, expression, i+1)
	}
	text += fmt.Sprintf("endin\n</CsInstruments><CsScore>\ni1 0 %s\n</CsScore></CsoundSynthesizer>\n", format(min(float64(frames)/s.SR, 86000)))
	p, said := piece.FromText(in.file.Name, text)
	if said.Failed() {
		return nil, said
	}
	s.Channels, s.Ksmps, s.KR, s.ZeroDBFS, s.Tempo, s.To, s.Solo = len(order), 1, 0, 1, 0, 0, nil
	compiled, said := p.Compile(s, nil)
	if said.Failed() {
		return nil, said
	}
	var made, used float64 // frames of the output, and of the input that they stand for
	_, err := compiled.Play(ctx, s, piece.Hooks{}, func(channels [][]float64) error {
		for i := 0; made == 0 && i < len(order); i++ {
			values[order[i]] = channels[i][0]
		}
		for _, factor := range channels[slices.Index(order, stretch)] {
			if made, used = made+1, used+1/factor; frames > 1 && (used > float64(sound.Frames)-0.5/factor || factor <= 0) {
				values[stretch] = math.Copysign(made/float64(sound.Frames), factor)
				return errUsedUp
			}
		}
		return nil
	})
	if errors.Is(err, errUsedUp) {
		err = nil
	}
	return values, err
}

// definitions returns only the piece's #define lines, each on the line that it had.
func (in *Instrument) definitions() string {
	var text strings.Builder
	done := 0
	for _, m := range in.macros {
		text.WriteString(strings.Repeat("\n", strings.Count(in.file.Text[done:m.line.Start], "\n")) + m.rewritten())
		done = m.line.End
	}
	return text.String()
}
