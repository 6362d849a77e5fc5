package spatial

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// listener filters sound for two ears a block at a time, by overlap and add. It is one block late.
type listener struct {
	*head
	input       delayline.Line
	sums        [2][]float64 // of two blocks: the one that plays, and what rings on
	hop, filled int

	short, long         *fft.Real // of one block and of two
	block, wave, faded  []float64
	magnitude           []float64
	response            spectrum // of one block
	transformed, factor kernel
}

// kernel is a spectrum over two blocks: its real parts, and then its imaginary parts.
type kernel []float64

func (k kernel) parts() (re, im []float64) { return k[:len(k)/2], k[len(k)/2:] }

// product sets k to a times b, and returns its parts.
func (k kernel) product(a, b kernel) (re, im []float64) {
	re, im = k.parts()
	simd.Products(re, im, a, a[len(re):], b, b[len(re):], 1)
	return re, im
}

// open reads the head, and makes room for a block of input and so many frames before it.
func (l *listener) open(c *ugens.Init, files int, rate, history float64) error {
	h, err := openHead(c, files, rate)
	if err != nil {
		return err
	}
	if err = builtin.HostOf(c).Reserve(float64(8*48*h.size), "the ears' filters"); err != nil {
		return err
	}
	memory, err := c.Alloc(history+float64(h.size+2), "the delay line")
	if err != nil {
		return err
	}
	double := func() []float64 { return make([]float64, 2*h.size) }
	*l = listener{
		head: h, input: delayline.Over(memory), sums: [2][]float64{double(), double()}, hop: h.size, short: fft.NewReal(h.size), long: fft.NewReal(2 * h.size),
		block: double(), wave: double(), faded: double(), magnitude: make([]float64, h.bins()), response: newSpectrum(h.bins()),
	}
	l.transformed, l.factor = l.newKernel(), l.newKernel()
	return nil
}

func (l *listener) newKernel() kernel { return make(kernel, 2*(l.size+1)) }

// play takes in and fills the ears. After each hop, step adds to the sums; it is told the frame that ended the hop.
func (l *listener) play(left, right, in []float64, step func(frame int)) {
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = min(lo+l.hop-l.filled, len(in))
		l.input.Write(in[lo:hi])
		copy(left[lo:hi], l.sums[0][l.filled:])
		copy(right[lo:hi], l.sums[1][l.filled:])
		if l.filled += hi - lo; l.filled == l.hop {
			for _, sum := range l.sums {
				clear(sum[copy(sum, sum[l.hop:]):])
			}
			l.filled = 0
			step(hi - 1)
		}
	}
}

// latest returns the last block of input.
func (l *listener) latest() []float64 {
	l.input.Read(l.block[:l.size], l.size)
	return l.block[:l.size]
}

// delayed returns the last block of input, at a delay in frames that glides from one value to another.
func (l *listener) delayed(from, to float64) []float64 {
	block, longest := l.block[:l.size], float64(l.input.Len()-l.size-2)
	from, to = clamp(from, 0, longest), clamp(to, 0, longest)
	step := (to - from) / float64(l.size)
	if whole := int(from); step == 0 {
		l.input.Read(l.wave[:l.size+1], l.size+whole+1)
		simd.Weigh(block, l.wave[1:], l.wave, 1-(from-float64(whole)), from-float64(whole))
		return block
	}
	for i := range block {
		block[i] = l.input.LinearAt(max(float64(l.size-i)+from+float64(float64(i+1)*step), 1))
	}
	return block
}

// take transforms the block that latest or delayed has returned.
func (l *listener) take() {
	re, im := l.transformed.parts()
	l.long.Forward(re, im, l.block)
}

// design makes a kernel of the response. Centred, it is delayed by half a block.
func (l *listener) design(k kernel, centred bool) {
	for bin := 1; centred && bin < l.bins(); bin += 2 {
		l.response.re[bin], l.response.im[bin] = -l.response.re[bin], -l.response.im[bin]
	}
	l.short.Inverse(l.wave[:l.size], l.response.re, l.response.im)
	clear(l.wave[l.size:])
	re, im := k.parts()
	l.long.Forward(re, im, l.wave)
}

// convolve sets dst, two blocks long, to the block that was taken, filtered.
func (l *listener) convolve(dst []float64, k kernel) {
	re, im := l.factor.product(l.transformed, k)
	l.long.Inverse(dst, re, im)
}

// hear adds the block that was taken to an ear, filtered.
func (l *listener) hear(ear int, k kernel) {
	l.convolve(l.wave, k)
	simd.Add(l.sums[ear], l.sums[ear], l.wave)
}

// hearLatest adds the last block of input to both ears.
func (l *listener) hearLatest(kernels [2]kernel) {
	l.latest()
	l.take()
	l.hear(0, kernels[0])
	l.hear(1, kernels[1])
}

// fixedKernels returns the filters of a direction, with the phase of a sphere.
func (l *listener) fixedKernels(d direction, centimetres float64) (kernels [2]kernel) {
	for ear := range kernels {
		kernels[ear] = l.newKernel()
		l.magnitudes(l.magnitude, d.measurable(), ear)
		l.sphere(l.response, l.magnitude, d.measurable(), ear, centimetres)
		l.design(kernels[ear], true)
	}
	return kernels
}

// mover is a source whose magnitudes are interpolated and whose phase is that of the nearest measurement.
// When that changes, the sound fades from the old filters to the new (Carty and Lazzarini's phase truncation).
type mover struct {
	kernels, old [2]kernel
	towards      direction
	nearest      point
	aimed        bool
	blocks, left int // of a fade
}

func (l *listener) newMover(fade float64) mover {
	if !(fade >= 1 && fade <= 24) {
		fade = 8
	}
	return mover{kernels: [2]kernel{l.newKernel(), l.newKernel()}, old: [2]kernel{l.newKernel(), l.newKernel()}, blocks: int(fade)}
}

// play adds the block that the listener has taken, from a direction.
func (m *mover) play(l *listener, d direction) {
	if d = d.measurable(); !m.aimed || d != m.towards {
		m.aim(l, d)
	}
	if m.left == 0 {
		l.hear(0, m.kernels[0])
		l.hear(1, m.kernels[1])
		return
	}
	done, step := float64((m.blocks-m.left)*l.size), 1/float64(m.blocks*l.size)
	for ear, sum := range l.sums {
		l.convolve(l.wave, m.kernels[ear])
		l.convolve(l.faded, m.old[ear])
		for i, old := range l.faded {
			sum[i] += old + float64(min((done+float64(i))*step, 1)*(l.wave[i]-old))
		}
	}
	m.left--
}

func (m *mover) aim(l *listener, d direction) {
	nearest := d.nearest()
	if m.aimed && nearest != m.nearest {
		m.kernels, m.old, m.left = m.old, m.kernels, m.blocks
	}
	m.towards, m.nearest, m.aimed = d, nearest, true
	for ear, k := range m.kernels {
		phase := l.at(nearest, ear).phase
		l.magnitudes(l.magnitude, d, ear)
		simd.Mul(l.response.re, phase.re, l.magnitude)
		simd.Mul(l.response.im, phase.im, l.magnitude)
		l.design(k, false)
	}
}
