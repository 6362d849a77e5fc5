package released_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"testing/fstest"

	"github.com/fmrender/fmrender/render"
)

// csd wraps an orchestra and a score as a piece.
func csd(orchestra, score string) string {
	return "<CsoundSynthesizer>\n<CsInstruments>\nsr = 8000\n0dbfs = 1\n" + orchestra +
		"\n</CsInstruments>\n<CsScore>\n" + score + "\n</CsScore>\n</CsoundSynthesizer>\n"
}

func Example() {
	piece, err := render.Compile(csd("instr 1\n out oscili:a(0.5, 1000)\nendin", "i1 0 2"), render.Config{})
	if err != nil {
		log.Fatal(err)
	}
	frames, result, err := piece.Frames(context.Background(), render.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d frames, starting %.3f\n", result.Frames, frames[0][:4])
	// Output: 16000 frames, starting [0.000 0.354 0.500 0.354]
}

func Example_compileFS() {
	files := fstest.MapFS{
		"tone.orc": {Data: []byte("sr = 8000\n0dbfs = 1\ninstr 1\n out oscili:a($LEVEL, 1000)\nendin")},
		"tone.sco": {Data: []byte("i1 0 1")},
	}
	piece, err := render.CompileFS(files, render.Config{Macros: map[string]string{"LEVEL": "0.25"}}, "tone.orc", "tone.sco")
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	result, err := piece.Write(context.Background(), &file, render.Format{Container: render.FLAC, Bits: 16}, render.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4s, peak %.2f\n", file.Bytes(), result.Peaks[0])
	// Output: fLaC, peak 0.25
}

func Example_diagnostics() {
	_, err := render.Compile(csd("instr 1\n a1 oscli 0.5, 440\nendin", "i1 0 1"), render.Config{})
	if problems, ok := errors.AsType[render.Diagnostics](err); ok {
		fmt.Println(problems[0].Line, problems[0].Column, problems[0].Message)
	}
	// Output: 6 5 no opcode named "oscli"
}

// leak is the filter y[n] = x[n] + g y[n-1].
type leak struct{ last float64 }

func (l *leak) Process(results, args [][]float64) {
	for n, x := range args[0] {
		l.last = x + args[1][n]*l.last
		results[0][n] = l.last
	}
}

func Example_opcode() {
	opcode := render.Opcode{
		Name:      "leak",
		Signature: "ares <- xin, kgain, istart=0",
		New:       func(s render.Setup) (render.Unit, error) { return &leak{last: s.Args[2]}, nil },
	}
	piece, err := render.Compile(csd("instr 1\n a1 leak 0.25, 0.5\n out a1\nendin", "i1 0 1"), render.Config{Opcodes: []render.Opcode{opcode}})
	if err != nil {
		log.Fatal(err)
	}
	frames, _, err := piece.Frames(context.Background(), render.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(frames[0][:3])
	// Output: [0.25 0.375 0.4375]
}
