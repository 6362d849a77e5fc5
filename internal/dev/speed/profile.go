package main

import (
	"context"
	"os"
	"regexp"
	"runtime/pprof"
	"time"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
)

func (s *timer) makeInput(ctx context.Context) error {
	p, said := piece.FromText("input.csd", inputPiece)
	if said.Failed() {
		return said
	}
	_, err := job.Run(ctx, p, settings.Settings{Output: s.path("in.wav"), Encoding: soundfile.Float32}, job.Hooks{})
	return err
}

var inputOpcode = regexp.MustCompile(`(?m)^[^;]*\binch\b`)

// inputOf returns the input file for a piece, or "" if it reads none.
func (s *timer) inputOf(files []string) string {
	if text, err := os.ReadFile(files[0]); err == nil && inputOpcode.Match(text) {
		return s.path("in.wav")
	}
	return ""
}

// profile renders each piece for about a second a run, so that all weigh the same.
func (s *timer) profile(ctx context.Context, pieces [][]string, path string) error {
	out, err := os.Create(path)
	if err != nil {
		return err
	}
	defer out.Close()
	if err := pprof.StartCPUProfile(out); err != nil {
		return err
	}
	defer pprof.StopCPUProfile()
	for _, files := range pieces {
		how := settings.Settings{
			Output: s.path("out.wav"), Encoding: soundfile.Float32, Input: s.inputOf(files),
			Folders: map[string][]string{"SSDIR": {s.sounds}},
		}
		for start := time.Now(); time.Since(start) < time.Duration(s.runs)*time.Second; {
			p, said := piece.Open(files...)
			if said.Failed() {
				return said
			}
			if _, err := job.Run(ctx, p, how, job.Hooks{}); err != nil {
				return err
			}
		}
	}
	return nil
}
