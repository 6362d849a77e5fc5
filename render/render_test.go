package render_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/fmrender/fmrender/render"
)

const tone = "instr 1\n out oscili:a(0.5, 1000)\nendin"

func compile(t *testing.T, orchestra, score string, config render.Config) *render.Piece {
	t.Helper()
	piece, err := render.Compile(csd(orchestra, score), config)
	if err != nil {
		t.Fatal(err)
	}
	return piece
}

func TestRendersShareAProcess(t *testing.T) {
	const orchestra = "gi1 init 0\ninstr 1\n gi1 += $STEP\n out a(gi1)\nendin"
	var group sync.WaitGroup
	for step := 1; step <= 3; step++ {
		piece := compile(t, orchestra, "i1 0 1\ni1 1 1", render.Config{Macros: map[string]string{"STEP": strconv.Itoa(step)}})
		for range 3 {
			group.Go(func() {
				frames, _, err := piece.Frames(t.Context(), render.Options{})
				if err != nil || frames[0][15999] != float64(2*step) {
					t.Errorf("with a step of %d: %v, or a wrong last sample", step, err)
				}
			})
		}
	}
	group.Wait()
}

func TestStreamEndsWithItsCause(t *testing.T) {
	piece, full := compile(t, tone, "i1 0 3600", render.Config{}), errors.New("full")
	if _, err := piece.Stream(t.Context(), render.Options{}, func([][]float64) error { return full }); !errors.Is(err, full) {
		t.Errorf("a refusal gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	_, err := piece.Stream(ctx, render.Options{}, func([][]float64) error { calls++; cancel(); return nil })
	if !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("cancelling gives %v after %d calls", err, calls)
	}
	if _, _, err = piece.Frames(t.Context(), render.Options{MaxSeconds: 10}); !errors.As(err, new(render.Diagnostics)) {
		t.Errorf("a limit gives %v", err)
	}
}

func TestFilesAndInput(t *testing.T) {
	var sound bytes.Buffer
	if _, err := compile(t, tone, "i1 0 1", render.Config{}).Write(t.Context(), &sound, render.Format{Float: true}, render.Options{}); err != nil {
		t.Fatal(err)
	}
	const sum = "instr 1\n a1 diskin2 \"tone.wav\"\n out a1 + inch:a(1)\n prints \"hello\"\nendin"
	files := fstest.MapFS{"a/sum.csd": {Data: []byte(csd(sum, "i1 0 1"))}, "a/tone.wav": {Data: sound.Bytes()}}
	piece, err := render.CompileFS(files, render.Config{}, "a/sum.csd")
	if err != nil {
		t.Fatal(err)
	}
	var printed strings.Builder
	_, result, err := piece.Frames(t.Context(), render.Options{Input: &sound, Print: &printed})
	if err != nil || math.Abs(result.Peaks[0]-1) > 1e-6 || printed.String() != "hello" {
		t.Errorf("%+v, %q, %v", result, &printed, err)
	}
}

func TestTextReachesNoFile(t *testing.T) {
	if _, err := render.Compile(csd(`#include "render.go"`, ""), render.Config{}); err == nil || !strings.Contains(err.Error(), "cannot find") {
		t.Errorf("got %v", err)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	if _, err := render.Compile(csd(tone, ""), render.Config{Ksmps: -1}); err == nil {
		t.Error("a negative ksmps is accepted")
	}
	piece := compile(t, tone, "i1 0 1", render.Config{})
	if _, _, err := piece.Frames(t.Context(), render.Options{Threads: -1}); err == nil {
		t.Error("negative threads are accepted")
	}
	for _, format := range []render.Format{{Bits: 12}, {Float: true, Bits: 16}, {Container: render.FLAC, Float: true}, {Container: 9}} {
		if _, err := piece.Write(t.Context(), new(bytes.Buffer), format, render.Options{}); err == nil {
			t.Errorf("%+v is accepted", format)
		}
	}
}

type broken struct{}

func (broken) Process(_, _ [][]float64) { panic("oops") }

func TestFaultyOpcodes(t *testing.T) {
	build := func(render.Setup) (render.Unit, error) { return broken{}, nil }
	for _, signature := range []string{"ares", "<- kx", "ires <- ix", "ares, kres <- kx", "kres <- asig", "ares <- Sname"} {
		config := render.Config{Opcodes: []render.Opcode{{Name: "mine", Signature: signature, New: build}}}
		if _, err := render.Compile(csd(tone, ""), config); err == nil {
			t.Errorf("%q is accepted", signature)
		}
	}
	config := render.Config{Opcodes: []render.Opcode{{Name: "mine", Signature: "ares <- kx", New: build}}}
	_, _, err := compile(t, "instr 1\n out mine(1)\nendin", "i1 0 1", config).Frames(t.Context(), render.Options{})
	if problems, _ := errors.AsType[render.Diagnostics](err); len(problems) != 1 || problems[0].Line != 6 || !strings.Contains(problems[0].Message, "oops") {
		t.Errorf("a panic gives %v", err)
	}
	if _, err := render.Compile(csd("instr 1\n out mine(1)\nendin", ""), render.Config{}); err == nil {
		t.Error("the opcode has leaked into another piece")
	}
}

type panicking struct{}

func (panicking) Write([]byte) (int, error) { panic("mine") }
func (panicking) Read([]byte) (int, error)  { panic("mine") }

func TestAPanicInTheCallersFunctionIsTheCallers(t *testing.T) {
	piece, err := render.Compile(csd("instr 1\n prints \"la\"\n out inch:a(1)\nendin", "i1 0 1"), render.Config{})
	if err != nil {
		t.Fatal(err)
	}
	for name, options := range map[string]render.Options{"receive": {}, "Print": {Print: panicking{}}, "Input": {Input: panicking{}}} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if cause := recover(); cause != "mine" {
					t.Errorf("recovered %v", cause)
				}
			}()
			_, err := piece.Stream(t.Context(), options, func([][]float64) error {
				if name == "receive" {
					panic("mine")
				}
				return nil
			})
			t.Errorf("it returned %v", err)
		})
	}
}
