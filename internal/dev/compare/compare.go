package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fmrender/fmrender/internal/audio/sounddiff"
	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/conformance"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// outcome is a sounddiff.Verdict, or the reason that there is none.
type outcome string

const (
	noReference outcome = "no reference"
	refused     outcome = "refused"
	different           = outcome(sounddiff.Different)
)

type comparer struct {
	csound  conformance.Csound
	sounds  string
	timeout time.Duration
}

// compare judges one piece. An error is the fault of neither program.
func (c *comparer) compare(ctx context.Context, files []string) (result outcome, detail string, err error) {
	dir, err := os.MkdirTemp("", "fmrender-compare-")
	if err != nil {
		return "", "", err
	}
	defer os.RemoveAll(dir)
	theirs, ours := filepath.Join(dir, "csound.wav"), filepath.Join(dir, "fmrender.wav")
	if err := c.renderTheirs(ctx, files, theirs); err != nil {
		return noReference, "csound: " + err.Error(), ctx.Err()
	}
	p, said := piece.Open(files...)
	if err = said; !said.Failed() {
		err = c.renderOurs(ctx, p, ours)
	}
	if err != nil {
		errors := slices.DeleteFunc(source.Diagnose(err), func(d *source.Diagnostic) bool { return d.Warning })
		return refused, errors[0].Error(), ctx.Err()
	}
	l, err := sounddiff.JudgeFiles(theirs, ours)
	if err != nil {
		return different, err.Error(), nil
	}
	if !l.Audible() {
		return noReference, "csound renders silence, or samples that are not numbers", nil
	}
	if result = outcome(l.Verdict()); l.Verdict() == sounddiff.Alike && !drawsRandomNumbers(p) {
		result = different
	}
	detail = fmt.Sprintf("residual %.0f dB, spectrogram %.1f dB, spectrum %.1f dB", l.Residual(), l.Spectrogram, l.Spectrum)
	if l.GotFrames != l.WantFrames {
		detail += fmt.Sprintf(", %d frames to Csound's %d", l.GotFrames, l.WantFrames)
	}
	return result, detail, nil
}

func (c *comparer) renderTheirs(ctx context.Context, files []string, output string) error {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	var args []string
	for _, file := range files {
		args = append(args, "./"+filepath.Base(file))
	}
	if c.sounds != "" {
		args = append(args, "--env:SSDIR="+c.sounds)
	}
	_, err := c.csound.Render(ctx, filepath.Dir(files[0]), output, args...)
	return err
}

func (c *comparer) renderOurs(ctx context.Context, p *piece.Piece, output string) error {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	var s settings.Settings
	if s.Engine.BlockTiming = true; c.sounds != "" {
		s.Folders = map[string][]string{"SSDIR": {c.sounds}}
	}
	compiled, said := p.Compile(s, nil)
	if said.Failed() {
		return said
	}
	file, err := os.Create(output)
	if err != nil {
		return err
	}
	defer file.Close()
	w, err := soundfile.NewWriter(file, soundfile.Format{Rate: compiled.Rate(), Channels: compiled.Program.Header.Channels, Encoding: soundfile.Float64})
	if err != nil {
		return err
	}
	if _, err := compiled.Play(ctx, s, piece.Hooks{}, w.Write); err != nil {
		return err
	}
	return w.Close()
}

var word = regexp.MustCompile(`\w+`)

// drawsRandomNumbers looks for an opcode of the random or the granular family, or a plucked string.
func drawsRandomNumbers(p *piece.Piece) bool {
	opcodes := builtin.All()
	text, _ := source.Expand(p.Orchestra, source.Orchestra, source.Env{})
	return slices.ContainsFunc(word.FindAllString(text.Content, -1), func(name string) bool {
		op := opcodes[name]
		return op != nil && (op.Family == "random" || op.Family == "granular" || strings.Contains(name, "pluck"))
	})
}
