package analysis

import (
	"cmp"
	"fmt"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/stored"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "convolve", Aliases: []string{"convle"}, Family: family,
		Doc: "Convolves a sound with an impulse response that cvanal has transformed. The result is late by the length of the response, " +
			"rounded up to whole control periods; or, if that is shorter than one, by a period rounded up to whole responses.",
		Params: `
			ares: a signal for each channel of the response, or for the chosen one
			ain: the sound
			Tfile: the file: its name, or the N of convolve.N
			ichannel: the channel of the response, from 1; 0 for all`,
		Example: "aroom convolve mpulse(0.5, 0.1), \"example.cv\"\nout aroom",
		Forms:   []builtin.Form{{Signature: "ares... <- ain, Tfile, ichannel=0", New: ugens.New[convolve]}},
	})
}

// convolve transforms blocks as long as the response, and adds up their results where they overlap.
type convolve struct {
	responses           [][]float64
	transform           workspace.Packed
	block, wave, re, im []float64
	sums                [][]float64 // by channel; they start with the samples that go out beside the block
	length, filled      int
	wait                int // the latency beyond a block
}

func (u *convolve) Init(c *ugens.Init) error {
	file, err := stored.Load(c, 1, "convolve", "", analysis.ReadResponse)
	if err != nil {
		return err
	}
	*u = convolve{responses: file.Channels, length: file.Length}
	if c.Float(2) != 0 {
		channel, err := numbered(c.Float(2), len(file.Channels), "channel")
		if err != nil {
			return err
		}
		u.responses = file.Channels[channel : channel+1]
	}
	if results := len(builtin.Setup(c).Results); results != len(u.responses) {
		return fmt.Errorf("the statement has %d results, but needs one for each of %d channels", results, len(u.responses))
	}
	short, long := min(c.Ksmps, u.length), max(c.Ksmps, u.length)
	u.wait, u.sums = (long+short-1)/short*short-u.length, make([][]float64, len(u.responses))
	for i := range u.sums {
		err = cmp.Or(err, workspace.Zeros(c, u.wait+file.Size, &u.sums[i]))
	}
	return cmp.Or(err, u.transform.Init(c, file.Size), workspace.Zeros(c, file.Size, &u.block, &u.wave), workspace.Zeros(c, file.Size/2+1, &u.re, &u.im))
}

func (u *convolve) Process(b *ugens.Block) {
	for at, in := 0, b.In(0); at < len(in); {
		n := copy(u.block[u.filled:u.length], in[at:])
		for i, sum := range u.sums {
			copy(b.Out(i)[at:at+n], sum[u.filled:])
		}
		if at, u.filled = at+n, u.filled+n; u.filled == u.length {
			u.addBlock()
			u.filled = 0
		}
	}
}

func (u *convolve) addBlock() {
	t := &u.transform
	t.Forward(u.re, u.im, u.block)
	for i, response := range u.responses {
		for k, re := range u.re {
			t.Re[k], t.Im[k] = simd.ComplexProduct(re, u.im[k], response[2*k], response[2*k+1])
		}
		t.Inverse(u.wave, t.Re, t.Im)
		sum := u.sums[i]
		clear(sum[copy(sum, sum[u.length:]):])
		simd.Add(sum[u.wait:], sum[u.wait:], u.wave)
	}
}
