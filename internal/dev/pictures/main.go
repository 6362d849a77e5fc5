// Command pictures draws the before-and-after pictures of the documentation from the project's own
// examples and instruments. Run it in the root of the project:
//
//	go run ./internal/dev/pictures
package main

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/fmrender/fmrender/internal/audio/plot"
	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/command/process"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/scores"
)

const folder = "docs/images"

// picture shows an example, and what `fmrender process` makes of it.
type picture struct {
	name, example, command string
	options                plot.Options
}

var (
	flute    = "adaptive-fm/flute"
	midNote  = 3.0
	pictures = []picture{
		{"adaptive-fm", flute, "dfm --index 0:0,3:1.5", plot.Options{MaxHz: 8000}},
		{"coefficient-modulation", flute, "cm --index 0.7 --stages 40", plot.Options{MaxHz: 12000, At: &midNote}},
		{"stretch", flute, "stretch --factor 3", plot.Options{MaxHz: 5000}},
		{"sfm", flute, "sfm --ratio 1:1.41 --index 0:0,3:1", plot.Options{MaxHz: 5000}},
		{"psola", flute, "psola --semitones -7", plot.Options{MaxHz: 5000, Pitch: true}},
	}
)

func main() {
	log.SetFlags(0)
	if err := drawAll(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func drawAll(ctx context.Context) error {
	scratch, err := os.MkdirTemp("", "pictures")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	for _, p := range pictures {
		if err := p.draw(ctx, scratch); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
	}
	return nil
}

func (p picture) draw(ctx context.Context, scratch string) error {
	before := plot.Sound{Path: filepath.Join(scratch, "before.wav"), Title: filepath.Base(p.example) + ".wav"}
	after := plot.Sound{Path: filepath.Join(scratch, "after.wav"), Title: "process " + p.command}
	if err := renderExample(ctx, p.example, before.Path); err != nil {
		return err
	}
	if err := runCommand(ctx, strings.Fields(p.command), before.Path, after.Path); err != nil {
		return err
	}
	path := filepath.Join(folder, p.name+".png")
	p.options.Width = 420
	if err := plot.Write(ctx, path, []plot.Sound{before, after}, p.options); err != nil {
		return err
	}
	return shrink(path)
}

func renderExample(ctx context.Context, name, output string) error {
	text, err := fs.ReadFile(scores.Files(), "examples/"+name+".csd")
	if err != nil {
		return err
	}
	p, said := piece.FromText(name+".csd", string(text))
	if said.Failed() {
		return said
	}
	_, err = job.Run(ctx, p, settings.Settings{Output: output}, job.Hooks{})
	return err
}

// runCommand takes the name of an instrument, then its flags.
func runCommand(ctx context.Context, words []string, input, output string) error {
	instrument, err := process.Load(words[0])
	if err != nil {
		return err
	}
	flags := flag.NewFlagSet(words[0], flag.ContinueOnError)
	for _, parameter := range instrument.Parameters {
		flags.Var(parameter, parameter.Flag, "")
	}
	if err := flags.Parse(words[1:]); err != nil {
		return err
	}
	sound, err := process.Inspect(input)
	if err != nil {
		return err
	}
	_, err = instrument.Run(ctx, sound, settings.Settings{Output: output}, job.Hooks{})
	return err
}
