package ugens_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fmrender/fmrender/orchestra"
	"github.com/fmrender/fmrender/render"
	"github.com/fmrender/fmrender/score"
	"github.com/fmrender/fmrender/ugens"
)

// walker plays the points of a table one after another, forward or backward.
type walker struct {
	table    *ugens.Table
	at, step int
}

func (w *walker) Init(c *ugens.Init) (err error) {
	if w.at, w.step = 0, 1; c.Text(2) == "backward" {
		w.step = -1
	}
	w.table, err = c.Table(c.Float(1))
	return err
}

func (w *walker) Process(b *ugens.Block) {
	out, size := b.Out(0), w.table.Len()
	for i, amplitude := range b.In(0) {
		w.at = (w.at%size + size) % size
		out[i] = amplitude * w.table.Data[w.at]
		w.at += w.step
	}
}

func Example() {
	walk := ugens.Opcode{Name: "walk", Signature: "ares <- xamp, ifn, Sdirection", New: ugens.New[walker]}
	program, err := orchestra.Compile("0dbfs = 1\ninstr 1\n out walk(0.1, 1, \"backward\")\nendin", orchestra.Options{Opcodes: []ugens.Opcode{walk}})
	if err != nil {
		log.Fatal(err)
	}
	notes, err := score.New(score.Table(1, 0, 4, -2, 1, 2, 3, 4), score.Note(1, 0, 1))
	if err != nil {
		log.Fatal(err)
	}
	piece, err := render.New(program, notes)
	if err != nil {
		log.Fatal(err)
	}
	frames, _, err := piece.Frames(context.Background(), render.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", frames[0][:6])
	// Output: [0.1 0.4 0.3 0.2 0.1 0.4]
}
