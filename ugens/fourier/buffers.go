package fourier

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "framebuffer", Family: family,
		Doc: "Gives the latest samples of a sound as an array, the oldest first. Given such arrays, it plays their oldest samples.",
		Params: `
			kout: the latest isize samples
			aout: the sound
			ain: the sound to gather
			kin: a frame of samples for each control period
			isize: the samples in the buffer, from ksmps to 16777216`,
		Example: "kframe[] framebuffer poscil:a(0.3, 440), 256\nout poscil:a(kframe[100], 2000)",
		Forms: []builtin.Form{
			{Signature: "kout[] <- ain, isize", New: ugens.New[gatherer]},
			{Signature: "aout <- kin[], isize", New: ugens.New[framePlayer]},
		},
	}, builtin.Opcode{
		Name: "olabuffer", Family: family,
		Doc: "Adds up overlapping frames into a sound. It takes the array once a hop, which is its size over ioverlap.",
		Params: `
			aout: the sum of the frames
			kin: the frame, usually windowed
			ioverlap: how many frames overlap; it must divide the size of the array into hops of at least ksmps`,
		Example: "kframe[] framebuffer poscil:a(0.1, 440), 256\nout olabuffer(window(kframe), 4)",
		Forms:   []builtin.Form{{Signature: "aout <- kin[], ioverlap", New: ugens.New[olabuffer]}},
	})
}

const maxFrame = 1 << 24

// ring keeps the latest samples. The oldest is at next.
type ring struct {
	data []float64
	next int
}

func (r *ring) init(c *ugens.Init, size float64) error {
	if !(size >= float64(c.Ksmps) && size <= maxFrame) {
		return fmt.Errorf("isize is %g, but must be from ksmps to %d", size, maxFrame)
	}
	r.next = 0
	return workspace.Zeros(c, int(size), &r.data)
}

func (r *ring) write(x []float64) {
	for len(x) > 0 {
		n := copy(r.data[r.next:], x)
		x, r.next = x[n:], (r.next+n)%len(r.data)
	}
}

// oldest fills dst from the oldest sample on.
func (r *ring) oldest(dst []float64) { copy(dst[copy(dst, r.data[r.next:]):], r.data[:r.next]) }

type gatherer struct {
	recent ring
	out    *wire.Array
}

func (g *gatherer) Init(c *ugens.Init) error {
	if err := g.recent.init(c, c.Float(1)); err != nil {
		return err
	}
	g.out = workspace.Result(c, 0)
	return workspace.Size(c, g.out, len(g.recent.data))
}

func (g *gatherer) Process(b *ugens.Block) {
	g.recent.write(b.In(0))
	g.recent.oldest(g.out.Numbers)
}

type framePlayer struct{ recent ring }

func (p *framePlayer) Init(c *ugens.Init) error { return p.recent.init(c, c.Float(1)) }

func (p *framePlayer) Process(b *ugens.Block) {
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		p.recent.write(numbers(b, 0).Numbers)
		p.recent.oldest(b.Out(0)[lo:hi])
	}
}

// olabuffer loops over a slot for each of the overlapping frames. As in Csound, a slot is filled
// in the period in which a hop ends, so the end of a frame is heard just before its start.
type olabuffer struct {
	slots                    []float64
	size, hop, ksmps         int
	filling, gathered, place int
}

func (o *olabuffer) Init(c *ugens.Init) error {
	size, overlap := len(workspace.Argument(c, 0).Numbers), c.Float(1)
	if !(overlap >= 1 && overlap*float64(c.Ksmps) <= float64(size)) || size%int(overlap) != 0 {
		return fmt.Errorf("ioverlap is %g, but must divide the %d elements of the array into hops of at least ksmps", overlap, size)
	}
	*o = olabuffer{size: size, hop: size / int(overlap), ksmps: c.Ksmps}
	o.gathered = o.hop
	return workspace.Zeros(c, size*int(overlap), &o.slots)
}

func (o *olabuffer) Process(b *ugens.Block) {
	clear(b.Out(0))
	for k := range b.Periods() {
		if o.gathered += o.ksmps; o.gathered >= o.hop {
			copy(o.slots[o.filling:][:o.size], numbers(b, 0).Numbers)
			o.gathered, o.filling = o.gathered%o.hop, (o.filling+o.size)%len(o.slots)
		}
		lo, hi := b.Period(k)
		out := b.Out(0)[lo:hi]
		for i := range o.size / o.hop {
			slot, from := o.slots[i*o.size:][:o.size], simd.Modulo(o.place-i*o.hop, o.size)
			n := min(len(out), o.size-from)
			simd.Add(out[:n], out, slot[from:])
			simd.Add(out[n:], out[n:], slot)
		}
		o.place = (o.place + len(out)) % o.size
	}
}
