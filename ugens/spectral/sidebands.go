package spectral

import (
	"errors"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

const (
	sfmHop       = 0.0058 // seconds
	sfmLookahead = 0.05   // seconds beyond the longest window
	sfmPartials  = 200
	// A peak that stands out by sfmProminence dB begins to count as a partial, and does so fully sfmFade dB higher.
	sfmProminence, sfmFade = 8, 4
	// Lines fade out from this frequency down to half of it. At simple ratios one lands on 0 Hz.
	lowestLineHz = 20
	// A window is centred at least these shares of its length after an attack, where it is down by 20 dB, and before the next.
	clearAfter, clearBefore = 0.3, 0.5
)

// partialModulator turns each partial a cos(p) of a sound into
//
//	a cos(p + I sin(p / ratio)) = sum over k of a J_k(I) cos(p + k p / ratio)
//
// It adds the difference to the sound, line by line, so what is no partial stays as it is. The
// lines are drawn as lobes into spectra of four hops, of which the middle two are used.
type partialModulator struct {
	survey
	finder            peakFinder
	sharp             []lens // as the survey's, but without side lobes to take for partials
	lens              int
	centre            int // of the window that the peaks come from
	hop, latency, now int
	lowest            float64 // lowestLineHz in cycles a frame

	partials, earlier []partial
	speeds            []float64 // of the peaks, in cycles a frame
	carriers          []carrier // by peak and channel, at the centre of their window
	audible           float64   // the least amplitude of a line

	fft        *fft.Real
	lines      bins
	wave, fade []float64
	depths     [][]float64 // by order: J_k over two hops, less 1 for k = 0
	effect     []strip
	chunk      [][]float64
}

type carrier struct{ amplitude, phase float64 }

// init needs m.read.
func (m *partialModulator) init(c *ugens.Init, channels int, seconds float64) error {
	shortest, longest, err := windowSizes(seconds, c.SR)
	if err != nil {
		return err
	}
	hop, _ := sizeFor(sfmHop, c.SR)
	*m = partialModulator{survey: m.survey, hop: hop, latency: longest + max(int(math.Round(sfmLookahead*c.SR)), 4*hop),
		lowest: lowestLineHz / c.SR}
	if err := errors.Join(workspace.FFT(c, 4*hop, &m.fft), m.survey.init(c, channels, shortest, longest, 2*m.latency, nil), m.finder.init(c, channels, longest),
		m.lines.init(c, 4*hop), allocate(c, 4*hop, &m.wave), allocate(c, 2*hop, &m.fade)); err != nil {
		return err
	}
	fillLobeFade(m.fade)
	m.partials, m.earlier = make([]partial, 0, sfmPartials), make([]partial, 0, sfmPartials)
	m.speeds, m.carriers = make([]float64, 0, sfmPartials), make([]carrier, 0, sfmPartials*channels)
	if m.sharp, err = newLenses(c, window.BlackmanHarris, shortest, longest); err != nil {
		return err
	}
	if m.depths, err = recording.Buffers(c, mostOrders+1, 2*hop); err != nil {
		return err
	}
	if m.effect, err = newStrips(c, channels, -hop, 8*hop); err != nil {
		return err
	}
	m.chunk, err = recording.Buffers(c, channels, hop)
	return err
}

// step adds the frame around m.now, and returns the hop of output before that. multiple is 1 / ratio,
// and index covers a hop on each side. It reads the sound no further than the latency beyond that output's start.
func (m *partialModulator) step(multiple float64, index []float64) [][]float64 {
	m.reach(m.now - m.hop + m.latency)
	m.track(m.analyse(), multiple)
	lo, hi := slices.Min(index), slices.Max(index)
	var j [mostOrders + 1]float64
	depth := j[:sidebandOrders(max(hi, -lo))+1]
	if lo == hi {
		bessels(depth, lo)
		depth[0]--
	} else {
		m.followIndex(depth, index)
	}
	gate := m.gate()
	for channel, out := range m.chunk {
		for k, d := range depth {
			if lo == hi {
				m.draw(channel, k, multiple, gate*d)
			} else { // each order has a gain for each frame, and so a transform of its own
				m.draw(channel, k, multiple, gate)
				m.play(channel, m.depths[k])
			}
		}
		if lo == hi {
			m.play(channel, m.fade)
		}
		simd.Add(out, m.whole[channel].span(m.now-m.hop, m.hop), m.effect[channel].span(m.now-m.hop, m.hop))
	}
	m.now += m.hop
	return m.chunk
}

// gate returns the gain that keeps the partials within 9 dB of the sound around m.now. A long
// window still finds them where a note has ended. Beats do not dip as far over four hops.
func (m *partialModulator) gate() float64 {
	var found, present float64
	for _, c := range m.carriers {
		found += power(c.amplitude, 0)
	}
	for i := range m.whole {
		for _, x := range m.whole[i].span(m.now-2*m.hop, 4*m.hop) {
			present += power(x, 0)
		}
	}
	return clamp(math.Sqrt(8*present/float64(4*m.hop)/(found/2)), 0, 1)
}

// followIndex fills m.depths, for as many orders as j has, with the fade included.
func (m *partialModulator) followIndex(j, index []float64) {
	for n, x := range index {
		if n == 0 || x != index[n-1] {
			bessels(j, x)
			j[0]--
		}
		for k, depth := range j {
			m.depths[k][n] = depth * m.fade[n]
		}
	}
}

// analyse finds the peaks for m.now, and returns how far before it the window was centred. That
// keeps clear of attacks, so that sidebands start with their note and not before.
func (m *partialModulator) analyse() (lag float64) {
	now := float64(m.now)
	before, after := m.attacks.from(now+1, -1), m.attacks.from(now+1, 0)
	place := func(size int) int {
		length := min(float64(size), (after-before)/(clearAfter+clearBefore))
		grid := float64(max(size/8/m.hop, 1) * m.hop) // a long window serves several frames
		return int(clamp(float64(math.Floor(now/grid)*grid)+(grid-float64(m.hop))/2, before+float64(clearAfter*length), after-float64(clearBefore*length)))
	}
	m.lens = m.choose(place(m.sharp[len(m.sharp)-1].size()/2), 0, len(m.edges)-1, m.lens, len(m.sharp)/2)
	// This window needs twice the length of the survey's to part the same partials.
	l := &m.sharp[min(m.lens+1, len(m.sharp)-1)]
	if centre := place(l.size()); centre != m.centre || l.size() != m.finder.size {
		m.centre = centre
		l.look(m.finder.channels, m.whole, centre)
		m.finder.findPeaks(l.size(), sfmProminence, math.Inf(1), sfmPartials)
		m.measure()
	}
	return float64(m.now - m.centre)
}

// measure makes a carrier of each peak in each channel.
func (m *partialModulator) measure() {
	f := &m.finder
	m.speeds, m.carriers, m.audible = m.speeds[:0], m.carriers[:0], 0
	for _, p := range f.peaks {
		speed, share := p.bin/float64(f.size), min(p.excess/sfmFade, 1)
		if speed < m.lowest || len(m.speeds) == sfmPartials { // equal peaks may be more
			continue
		}
		m.speeds = append(m.speeds, speed)
		for channel := range f.channels {
			c := carrier{amplitude: share * f.amplitude(p, channel), phase: f.phase(p, channel)}
			m.carriers, m.audible = append(m.carriers, c), max(m.audible, faintest*c.amplitude)
		}
	}
}

// carriersOf returns those of partial i, by channel.
func (m *partialModulator) carriersOf(i int) []carrier {
	return m.carriers[i*len(m.chunk):][:len(m.chunk)]
}

// track brings the carriers forward by lag frames. Each modulator turns by multiple times what its partial has turned.
func (m *partialModulator) track(lag, multiple float64) {
	m.earlier, m.partials = m.partials, m.earlier[:0]
	for i, speed := range m.speeds {
		now, carriers := partial{speed: speed}, m.carriersOf(i)
		for channel, c := range carriers {
			if c.amplitude > carriers[now.lead].amplitude {
				now.lead = channel
			}
		}
		old := claim(m.earlier, speed, float64(m.finder.size))
		if old != nil && carriers[now.lead].amplitude < 4*carriers[old.lead].amplitude {
			now.lead = old.lead
		}
		now.phase = wrap(carriers[now.lead].phase + float64(speed*lag))
		now.modulator = multiple * now.phase
		if old != nil {
			turned := float64((old.speed + speed) / 2 * float64(m.hop))
			if now.lead == old.lead {
				turned += wrap(now.phase - old.phase - turned)
			}
			now.modulator = wrap(old.modulator + float64(multiple*turned))
		}
		m.partials = append(m.partials, now)
	}
}

// draw adds the lines of the orders k and -k. J_-k is (-1)^k J_k.
func (m *partialModulator) draw(channel, k int, multiple, depth float64) {
	order := float64(k)
	for i := range m.partials {
		p, carriers := &m.partials[i], m.carriersOf(i)
		own, lead := carriers[channel], carriers[p.lead]
		if !(math.Abs(depth)*lead.amplitude > m.audible) {
			continue
		}
		amplitude, phase := depth*own.amplitude, p.phase+own.phase-lead.phase
		apart, turn := float64(order*multiple*p.speed), float64(order*p.modulator)
		m.line(p.speed+apart, amplitude, phase+turn)
		if k > 0 {
			m.line(p.speed-apart, amplitude*float64(1-2*(k&1)), phase-turn)
		}
	}
}

// line draws a cosine, unless it lies beyond half the sample rate.
func (m *partialModulator) line(speed, amplitude, phase float64) {
	if speed < 0 {
		speed, phase = -speed, -phase
	}
	if bin := speed * float64(len(m.wave)); bin < float64(len(m.wave)/2-lobeBins) {
		addLobe(m.lines, bin, amplitude*clamp(2*speed/m.lowest-1, 0, 1), phase)
	}
}

func (m *partialModulator) play(channel int, gain []float64) {
	m.fft.Inverse(m.wave, m.lines.re, m.lines.im)
	addWindowed(m.effect[channel].span(m.now-m.hop, 2*m.hop), m.wave[m.hop:3*m.hop], gain)
	clear(m.lines.re)
	clear(m.lines.im)
}
