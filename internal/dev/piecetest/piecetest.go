// Package piecetest renders small pieces for tests, and measures the result.
//
// It links every opcode, so the tests of a family use it from an external test package.
package piecetest

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// Rate is the sample rate of a piece that sets none.
const Rate = 44100

// Header holds the values that an orchestra gets unless it sets them itself.
type Header struct {
	SR, ZeroDBFS    float64
	Ksmps, Channels int
}

// DefaultHeader is mono at full scale 1.
var DefaultHeader = Header{SR: Rate, ZeroDBFS: 1, Ksmps: 32, Channels: 1}

var instrument = regexp.MustCompile(`(?m)^\s*instr\s`)

// CSD returns the text of a piece. An orchestra without an instr line is the body of instrument 1.
func (h Header) CSD(orchestra, score string) string {
	if !instrument.MatchString(orchestra) {
		orchestra = "instr 1\n" + orchestra + "\nendin"
	}
	var header strings.Builder
	unlessSet := func(names, format string, value any) {
		if !regexp.MustCompile(`(?m)^\s*(` + names + `)\s*=`).MatchString(orchestra) {
			fmt.Fprintf(&header, format, value)
		}
	}
	unlessSet("sr", "sr = %v\n", h.SR)
	unlessSet("ksmps|kr", "ksmps = %v\n", h.Ksmps)
	unlessSet("nchnls", "nchnls = %v\n", h.Channels)
	unlessSet("0dbfs", "0dbfs = %v\n", h.ZeroDBFS)
	return "<CsoundSynthesizer>\n<CsInstruments>\n" + header.String() + orchestra + "\n</CsInstruments>\n<CsScore>\n" + score + "\n</CsScore>\n</CsoundSynthesizer>\n"
}

// Setup is what the options of a render change.
type Setup struct {
	Header   Header
	Settings settings.Settings
	Files    fstest.MapFS // all that the piece can open
}

// Option changes how a piece is rendered.
type Option func(*Setup)

// Ksmps sets the length of a control period.
func Ksmps(n int) Option { return func(s *Setup) { s.Header.Ksmps = n } }

// Channels sets nchnls.
func Channels(n int) Option { return func(s *Setup) { s.Header.Channels = n } }

// BlockTiming rounds notes to control periods, as Csound does.
func BlockTiming(s *Setup) { s.Settings.Engine.BlockTiming = true }

// Lockstep runs period by period on one thread.
func Lockstep(s *Setup) { s.Settings.Engine.Lockstep = true }

// File puts a file beside the piece.
func File(name string, data []byte) Option {
	return func(s *Setup) { s.Files[name] = &fstest.MapFile{Data: data} }
}

// Input gives the piece its input sound, at Rate.
func Input(channels ...[]float64) Option {
	return func(s *Setup) {
		s.Settings.Input = "input.wav"
		File(s.Settings.Input, WAV(Rate, channels...))(s)
	}
}

// WAV returns a file that holds the samples exactly.
func WAV(rate int, channels ...[]float64) []byte {
	var file bytes.Buffer
	w, err := soundfile.NewWriter(&file, soundfile.Format{Rate: rate, Channels: len(channels), Encoding: soundfile.Float64})
	if err == nil {
		err = w.Write(channels)
	}
	if err == nil {
		err = w.Close()
	}
	if err != nil {
		panic(err)
	}
	return file.Bytes()
}

// Output is all that a render produced.
type Output struct {
	Rate     int
	Channels [][]float64
	Printed  string
	Warnings source.Diagnostics
}

// Song returns a MIDI file of one track, given in hexadecimal, with a tick a millisecond.
func Song(track string) []byte {
	body, err := hex.DecodeString(strings.Join(strings.Fields(track), ""))
	if err != nil {
		panic(err)
	}
	const head = "MThd\x00\x00\x00\x06\x00\x00\x00\x01\x01\xf4MTrk"
	return append(binary.BigEndian.AppendUint32([]byte(head), uint32(len(body))), body...)
}

// Try renders a piece whose orchestra may be just the body of instrument 1; see Header.CSD.
func Try(orchestra, score string, opts ...Option) (Output, error) {
	setup := Setup{Header: DefaultHeader, Files: fstest.MapFS{}}
	for _, option := range opts {
		option(&setup)
	}
	p, said := piece.FromTextFS(setup.Files, "test.csd", setup.Header.CSD(orchestra, score))
	if said.Failed() {
		return Output{}, said
	}
	return Record(p, setup.Settings)
}

// Record compiles and plays a piece into memory. A seed from the clock is 1 unless s sets another.
func Record(p *piece.Piece, s settings.Settings) (Output, error) {
	s.Engine.Seed = max(s.Engine.Seed, 1)
	if s.Engine.Limits.Seconds == 0 {
		s.Engine.Limits.Seconds = 600 // a piece that never ends must not fill the memory
	}
	compiled, said := p.Compile(s, nil)
	if said.Failed() {
		return Output{}, said
	}
	out := Output{Rate: compiled.Rate(), Channels: make([][]float64, compiled.Program.Header.Channels), Warnings: said}
	var printed strings.Builder
	hooks := piece.Hooks{Print: &printed, Warn: func(d *source.Diagnostic) { out.Warnings = append(out.Warnings, d) }}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	_, err := compiled.Play(ctx, s, hooks, func(channels [][]float64) error {
		for c, samples := range channels {
			out.Channels[c] = append(out.Channels[c], samples...)
		}
		return nil
	})
	out.Printed = printed.String()
	return out, err
}

// Explain returns an error as a user would see it.
func Explain(err error) string {
	var text strings.Builder
	for _, d := range source.Diagnose(err) {
		text.WriteString(d.Render(false))
	}
	return text.String()
}

// Run is like Try for a piece that must succeed.
func Run(t testing.TB, orchestra, score string, opts ...Option) Output {
	t.Helper()
	out, err := Try(orchestra, score, opts...)
	if err != nil {
		t.Fatal(Explain(err))
	}
	return out
}

// Render returns the samples of a piece, a slice a channel.
func Render(t testing.TB, orchestra, score string, opts ...Option) [][]float64 {
	t.Helper()
	return Run(t, orchestra, score, opts...).Channels
}

// Play returns the first channel of one note of instrument 1.
func Play(t testing.TB, body string, seconds float64, opts ...Option) []float64 {
	t.Helper()
	return Render(t, body, fmt.Sprint("i1 0 ", seconds), opts...)[0]
}

// Refused checks that a piece fails with a message that matches pattern.
func Refused(t testing.TB, orchestra, score, pattern string, opts ...Option) {
	t.Helper()
	if _, err := Try(orchestra, score, opts...); err == nil {
		t.Errorf("this renders, but should fail with /%s/:\n%s", pattern, orchestra)
	} else if message := Explain(err); !regexp.MustCompile("(?s)" + pattern).MatchString(message) {
		t.Errorf("the message lacks /%s/:\n%s", pattern, message)
	}
}
