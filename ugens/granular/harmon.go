package granular

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "harmon", Family: family,
		Doc: "Makes two more voices from a pitched sound, with its formants: it finds the period near an estimate, and repeats " +
			"the latest one at each voice's frequency. At most three periods sound at once.",
		Params: `
			ares: the new voices, without the input
			asig: the sound, with one pitch at a time
			kestfrq: the estimate of its pitch in Hz; 0 for silence
			kmaxvar: the share by which the pitch may differ from that, above 0 and up to 1
			kgenfreq1, kgenfreq2: the frequency of each voice; 0 turns it off
			imode: 0 takes those as factors of the input's pitch, and 1 as Hz
			iminfrq: the lowest pitch of the input in Hz, at least 16
			iprd: the time between measurements of the pitch, in seconds`,
		Example: `out 0.5 * harmon(diskin2:a("example.wav", 1, 0, 1), 230, 0.2, 0.75, 1.25, 0, 110, 0.02)`,
		Forms:   []builtin.Form{{Signature: "ares <- asig, kestfrq, kmaxvar, kgenfreq1, kgenfreq2, imode, iminfrq, iprd", New: ugens.New[harmon]}},
	})
}

// pulses repeats stretches of the recent input at the rates of several voices.
type pulses struct {
	past     []float64 // the input; the newest is at end
	end      int
	keep     int // how much of it a pulse may need
	sounding []pulse
	clocks   [4]float64 // the phase of each voice
}

// pulse is a stretch of the input under a trapezium.
type pulse struct{ at, length, rise, fall, age int } // at is its start in past

// init makes room for pulses that start up to reach frames ago, and for most of them at once.
func (p *pulses) init(c *ugens.Init, reach float64, most int) (err error) {
	*p = pulses{sounding: make([]pulse, 0, most)}
	if p.past, err = c.Alloc(2*(math.Ceil(reach)+float64(c.Ksmps)), "the recent input"); err == nil {
		p.keep = int(math.Ceil(reach))
		p.end = p.keep
	}
	return err
}

// hear adds one period of input.
func (p *pulses) hear(in []float64) {
	if p.end+len(in) > len(p.past) {
		dropped := p.end - p.keep
		p.end = copy(p.past, p.past[dropped:p.end])
		for i := range p.sounding {
			p.sounding[i].at -= dropped
		}
	}
	p.end += copy(p.past[p.end:], in)
}

// play writes one period. Each voice's clock moves by its step in a sample, and starts next when it passes 1.
func (p *pulses) play(out, steps []float64, next func() pulse) {
	clear(out)
	played := 0
	for n := range out {
		for voice, step := range steps {
			if p.clocks[voice] >= 1 {
				p.add(out[played:n])
				if played, p.clocks[voice] = n, p.clocks[voice]-1; len(p.sounding) < cap(p.sounding) {
					p.sounding = append(p.sounding, next())
				}
			}
			p.clocks[voice] += step
		}
	}
	p.add(out[played:])
}

func (p *pulses) add(out []float64) {
	for i := range p.sounding {
		s := &p.sounding[i]
		n := min(len(out), s.length-s.age)
		up, down := 1/float64(s.rise), 1/float64(s.fall)
		for k, x := range p.past[s.at+s.age:][:n] {
			if age := s.age + k; age < s.rise {
				x *= float64(age+1) * up
			} else if left := s.length - age; left < s.fall {
				x *= float64(left) * down
			}
			out[k] += float64(x)
		}
		s.age += n
	}
	p.sounding = slices.DeleteFunc(p.sounding, func(s pulse) bool { return s.age == s.length })
}

const (
	harmonPulses   = 3
	harmonLowestHz = 16
	clockSteps     = 1 << 16 // the steps in a turn of a voice's clock
)

type harmon struct {
	pulses
	sr                 float64
	inHertz            bool
	longest            float64 // the longest period, in frames
	every, wait        int     // control periods between measurements, and until the next
	period             int
	estimate, variance float64
}

func (h *harmon) Init(c *ugens.Init) error {
	if !(c.Float(6) >= harmonLowestHz) {
		return fmt.Errorf("iminfrq is %g, but must be at least %d Hz", c.Float(6), harmonLowestHz)
	}
	*h = harmon{sr: c.SR, inHertz: c.Float(5) != 0, longest: max(math.Floor(c.SR/c.Float(6)), 2)}
	h.every = int(within(c.Float(7)*c.KR()+0.5, 1, math.MaxInt32))
	h.wait = h.every
	return h.init(c, 4*h.longest+2, harmonPulses)
}

// lags returns the shortest and the longest period that the estimate allows.
func (h *harmon) lags() (low, high int) {
	return int(within(h.sr/h.estimate/(1+h.variance), 2, h.longest)), int(within(h.sr/h.estimate*(1+h.variance), 2, h.longest))
}

func (h *harmon) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		h.hear(in[lo:hi])
		if h.estimate, h.variance = b.At(1, lo), b.At(2, lo); !(h.estimate > 0 && h.variance > 0) {
			h.play(out[lo:hi], nil, nil)
			continue
		}
		if h.period == 0 {
			h.period, _ = h.lags()
		}
		if h.wait--; h.wait == 0 {
			h.wait, h.period = h.every, h.measure()
		}
		var steps [2]float64
		for voice := range steps {
			step := b.At(3+voice, lo) / float64(h.period)
			if h.inHertz {
				step = b.At(3+voice, lo) / h.sr
			}
			steps[voice] = math.Floor(within(step, 0, 1)*clockSteps) / clockSteps
		}
		h.play(out[lo:hi], steps[:], h.latest)
	}
}

// measure returns the lag at which the last period differs least, on average, from the one before.
func (h *harmon) measure() (period int) {
	low, high := h.lags()
	least, period := math.Inf(1), low
	var part [256]float64
	for lag := low; lag <= high; lag++ {
		sum := 0.0
		for at := h.end - lag; at < h.end && sum < least*float64(lag); at += len(part) {
			x := part[:min(len(part), h.end-at)]
			simd.Sub(x, h.past[at:], h.past[at-lag:])
			for _, difference := range x {
				sum += math.Abs(difference)
			}
		}
		if sum < least*float64(lag) {
			least, period = sum/float64(lag), lag
		}
	}
	return period
}

// latest returns the last whole period that starts where the input rises through 0 toward its peak.
func (h *harmon) latest() pulse {
	at, _ := h.onset(h.end-h.period, h.period, 1)
	return pulse{at: at, length: h.period, rise: max(h.period/5, 1), fall: h.period - h.period*4/5}
}

// onset finds the greatest peak with a sign in the period before frame last, and returns it with the frame
// before it at which the input last crossed 0, at most half a period earlier.
func (p *pulses) onset(last, period int, sign float64) (at, peak int) {
	peak = last
	for i := last - 1; i > last-period; i-- {
		if sign*p.past[i] > sign*p.past[peak] {
			peak = i
		}
	}
	at = peak
	for at > peak-period/2 && sign*p.past[at] > 0 {
		at--
	}
	return at, peak
}
