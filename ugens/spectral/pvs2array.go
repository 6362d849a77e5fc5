package spectral

import (
	"errors"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvs2array", Aliases: []string{"pvs2tab"}, Family: family,
		Doc: "Copies the latest frame of an f-signal to one array or two, as far as they reach.",
		Params: frameArrays + `
			kframe: the number of the frame, which rises with each new one
			fsig: the f-signal to read`,
		Example: resynthesised("kpairs[] init 1026\nkframe pvs2array kpairs, fsound\nkpairs[16] = 0\nfnew pvsfromarray kpairs"),
		Forms: []builtin.Form{
			{Signature: "kframe <- kpairs[], fsig", Effects: builtin.Updates, Assigns: []int{0}, New: ugens.New[pvs2array]},
			{Signature: "kframe <- kamps[], kfreqs[], fsig", Effects: builtin.Updates, Assigns: []int{0, 1}, New: ugens.New[pvs2array]},
		},
	})
}

type pvs2array struct {
	in     input
	arrays []*wire.Array
}

func (p *pvs2array) Init(c *ugens.Init) error {
	if p.arrays = leadingArrays(c); len(p.arrays[0].Numbers) == 0 {
		return errors.New("the array is empty: give it a size with init")
	}
	return p.in.open(c, len(p.arrays), ampFreq, ampPhase)
}

func (p *pvs2array) Process(b *ugens.Block) {
	if !p.in.intact(b) {
		return
	}
	in, first := p.in.latest(), p.arrays[0].Numbers
	if b.Out(0)[0] = float64(p.in.Count); len(p.arrays) == 2 {
		copy(first, in.amp)
		copy(p.arrays[1].Numbers, in.freq)
		return
	}
	n := min(len(first)/2, len(in.amp))
	if simd.Interleave(first, in.amp[:n], in.freq[:n]); n < len(in.amp) && len(first)%2 != 0 {
		first[2*n] = in.amp[n]
	}
}
