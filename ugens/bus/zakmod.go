package bus

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/zak"
)

func init() {
	const params = "xres: the modulated signal\nxsig: the signal to modulate\nkindex: the location, with a sign that picks the operation"
	const doc = " a positive kindex adds that location, a negative one multiplies by location -kindex, and 0 changes nothing."
	builtin.Declare(builtin.Opcode{
		Name: "zamod", Family: family, Params: params, Doc: "Modulates a signal by a zak audio location:" + doc,
		Example: "zakinit 2, 2\ninstr 1\nzaw oscili:a(1, 30), 1\nout zamod(oscili:a(.3, 440), -1)\nendin",
		Forms:   []builtin.Form{{Signature: "ares <- asig, kindex", Effects: builtin.UsesBus, New: ugens.New[zakModulator]}},
	}, builtin.Opcode{
		Name: "zkmod", Family: family, Params: params, Doc: "Modulates a signal by a zak control location:" + doc,
		Example: "zakinit 2, 2\ninstr 1\nzkw oscili:k(20, 6), 1\nout oscili:a(.3, zkmod(440, 1))\nendin",
		Forms:   []builtin.Form{{Signature: "kres <- ksig, kindex", Effects: builtin.UsesBus, New: ugens.New[zakModulator]}},
	})
}

// readable is what ports and cells have in common.
type readable interface {
	Read(b *ugens.Block, dst []float64)
}

type zakModulator struct{ locations[readable] }

func (z *zakModulator) Init(c *ugens.Init) error {
	if z.size = zak.Of(c).Control; builtin.Setup(c).Audio {
		z.size = zak.Of(c).Audio
	}
	if z.size == 0 {
		return zak.ErrMissing
	}
	z.open(c, 1, 1-z.size, z.size, func(index int, sometimes builtin.Access) readable {
		address := builtin.Address{Space: builtin.Zak, Index: max(index, -index)}
		if builtin.Setup(c).Audio {
			return builtin.HostOf(c).Port(address, builtin.Reads|sometimes)
		}
		return builtin.HostOf(c).Cell(address, builtin.Reads)
	})
	return nil
}

func (z *zakModulator) Process(b *ugens.Block) {
	z.use(b, func(location readable) {
		out := b.Out(0)
		location.Read(b, out)
		switch index := int(b.At(1, 0)); {
		case index > 0:
			simd.Add(out, out, b.In(0))
		case index < 0:
			simd.Mul(out, out, b.In(0))
		default:
			copy(out, b.In(0))
		}
	})
}
