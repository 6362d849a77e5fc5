package spectral

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const reading = `
		fsig: the f-signal that is read, between the two nearest frames
		ktime: the place in the buffer, in seconds; it wraps round
		khandle: the buffer, as pvsbuffer numbers it; it may change between buffers of one FFT size`
	builtin.Declare(builtin.Opcode{
		Name: "pvsbuffer", Family: family,
		Doc: "Records an f-signal in a ring, which any note can read at any speed. The buffer outlasts its note, until another note of the instrument takes its place.",
		Params: `
			ihandle: the number of the buffer, from 0
			ktime: the place of the latest frame, in seconds
			fsig: the f-signal to record
			iseconds: the length of the ring; at least two hops`,
		Example: resynthesised("ibuffer, ktime pvsbuffer fsound, 2\nfnew pvsbufread ktime / 2, ibuffer"),
		Forms:   []builtin.Form{{Signature: "ihandle, ktime <- fsig, iseconds", Effects: builtin.Conducts, New: ugens.New[pvsbuffer]}},
	}, builtin.Opcode{
		Name: "pvsbufread", Family: family,
		Doc: "Reads an f-signal from the ring of a pvsbuffer. As in Csound, the band that is read lies at half of klow and khigh, and so ends at sr/4 at most.",
		Params: reading + `
			klow, khigh: twice the ends of the band in Hz; a khigh that is not above klow means sr/2
			iclear: 0 leaves the bins that a moving band has left as they were; anything else silences them`,
		Example: resynthesised("ibuffer, ktime pvsbuffer fsound, 2\nfnew pvsbufread ktime - 0.1, ibuffer, 1000, 4000"),
		Forms:   []builtin.Form{{Signature: "fsig <- ktime, khandle, klow=0, khigh=0, iclear=0", Effects: builtin.Conducts, New: ugens.New[pvsbufread]}},
	}, builtin.Opcode{
		Name: "pvsbufread2", Family: family,
		Doc: "Reads an f-signal from the ring of a pvsbuffer, with a delay of its own for each bin.",
		Params: reading + `
			kamps, kfreqs: tables with a delay in seconds for each bin, for the amplitudes and for the frequencies`,
		Example: resynthesised("idelays ftgen 0, 0, 1024, -7, 0, 100, 0.4\nibuffer, ktime pvsbuffer fsound, 2\nfnew pvsbufread2 ktime, ibuffer, idelays, idelays"),
		Forms:   []builtin.Form{{Signature: "fsig <- ktime, khandle, kamps, kfreqs", Effects: builtin.Conducts, New: ugens.New[pvsbufread2]}},
	})
}

// frameRing is the buffer of a pvsbuffer. Only units that conduct touch its frames, so they do so in order.
type frameRing struct {
	frames     wire.Spectrum
	rate       float64 // frames a second
	instrument float64
	abandoned  bool // its note has ended
}

// around returns the numbers of the frames before and after a time, and how far it is between them.
// As in Csound, the last frame is never read.
func (r *frameRing) around(seconds float64) (before, after int, along float64) {
	count, place := float64(r.frames.Depth-1), float64(seconds*r.rate)
	if place < 0 {
		place += count
	}
	if !(place >= 0 && place < count) {
		place = wrapInto(place, count)
	}
	if before = int(place); before+2 < r.frames.Depth {
		after = before + 1
	}
	return before, after, place - float64(before)
}

// delayed sets dst[k] to number first + k of the frame at delays[k] before a time. The amplitudes come first in a frame, and then the frequencies.
func (r *frameRing) delayed(dst, delays []float64, first int, seconds float64) {
	length, data, inside := r.frames.Size+2, r.frames.Data[first:], float64(r.frames.Depth-2)
	for k, delay := range delays[:len(dst)] {
		place := float64((seconds - delay) * r.rate)
		if place < 0 {
			place += inside + 1
		}
		before := int(place)
		after, along := before+1, place-float64(before)
		if !(place >= 0 && place < inside) {
			before, after, along = r.around(seconds - delay)
		}
		dst[k] = lerp(data[before*length+k], data[after*length+k], along)
	}
}

// frameRings holds the buffers of a piece by handle.
type frameRings struct {
	sync.Mutex
	list []*frameRing
}

func ringsOf(c *ugens.Init) *frameRings {
	rings, _ := builtin.HostOf(c).Shared("spectral buffers", func() (any, error) { return new(frameRings), nil })
	return rings.(*frameRings)
}

// add installs a ring in the place of old, of one that an ended note of its instrument left, or in a new one.
func (s *frameRings) add(ring, old *frameRing) (handle int) {
	s.Lock()
	defer s.Unlock()
	if handle = slices.Index(s.list, old); handle < 0 {
		handle = slices.IndexFunc(s.list, func(r *frameRing) bool { return r.abandoned && r.instrument == ring.instrument })
	}
	if handle < 0 {
		handle, s.list = len(s.list), append(s.list, nil)
	}
	s.list[handle] = ring
	return handle
}

func (s *frameRings) abandon(ring *frameRing) {
	s.Lock()
	defer s.Unlock()
	ring.abandoned = true
}

func (s *frameRings) find(handle float64) (*frameRing, error) {
	s.Lock()
	defer s.Unlock()
	if !(handle >= 0 && handle < float64(len(s.list))) {
		return nil, fmt.Errorf("no pvsbuffer has made a buffer with the handle %g; a control variable needs it from init", handle)
	}
	return s.list[int(handle)], nil
}

type pvsbuffer struct {
	in      input
	ring    *frameRing
	seconds float64
}

func (p *pvsbuffer) Init(c *ugens.Init) (err error) {
	if err := p.in.open(c, 0, ampFreq, ampPhase); err != nil {
		return err
	}
	host, rings := builtin.HostOf(c), ringsOf(c)
	instrument, _ := host.P(1)
	ring := &frameRing{frames: *p.in.Spectrum, rate: c.SR / float64(p.in.Hop), instrument: math.Floor(instrument)}
	depth := math.Floor(c.Float(1) * ring.rate)
	if !(depth >= 2) {
		return fmt.Errorf("iseconds is %g, but must be at least two hops, %.3g seconds", c.Float(1), 2/ring.rate)
	}
	if ring.frames.Data, err = c.Alloc(depth*float64(frameLength(&ring.frames)), "the buffer"); err != nil {
		return err
	}
	ring.frames.Depth, ring.frames.Count = int(depth), 0
	c.Set(0, float64(rings.add(ring, p.ring)))
	if p.ring == nil {
		host.OnEnd(func() { rings.abandon(p.ring) })
	}
	p.ring, p.seconds = ring, 0
	return nil
}

func (p *pvsbuffer) Process(b *ugens.Block) {
	for frames := &p.ring.frames; p.in.fresh() && p.in.intact(b); frames.Count = (frames.Count + 1) % frames.Depth {
		frameOf(frames, frames.Count).copyFrom(p.in.take())
		p.seconds = float64(frames.Count) / p.ring.rate
	}
	b.Out(1)[0] = p.seconds
}

// ringReader is what the two readers share.
type ringReader struct {
	rings *frameRings
	out   output
	clock frameClock
	binHz float64
}

func (r *ringReader) Init(c *ugens.Init) error {
	r.rings = ringsOf(c)
	ring, err := r.rings.find(c.Float(1))
	if err != nil {
		return err
	}
	layout := ring.frames
	layout.Depth, r.binHz = 0, c.SR/float64(layout.Size)
	r.clock.start(c, layout.Hop, true)
	return r.out.open(c, 0, layout)
}

// each calls read for every frame that is due.
func (r *ringReader) each(b *ugens.Block, read func(out frame, ring *frameRing) error) {
	for range r.clock.tick() {
		ring, err := r.rings.find(b.At(1, 0))
		if err == nil && ring.frames.Size != r.out.layout.Size {
			err = fmt.Errorf("buffer %g has the FFT size %d, but the note began with one of %d", b.At(1, 0), ring.frames.Size, r.out.layout.Size)
		}
		if err == nil {
			err = read(r.out.next(), ring)
		}
		if err != nil {
			b.Fail("%v", err)
			return
		}
	}
}

type pvsbufread struct{ ringReader }

// Process counts the band in the numbers of a frame, two to a bin, as Csound does.
func (p *pvsbufread) Process(b *ugens.Block) {
	p.each(b, func(out frame, ring *frameRing) error {
		bins := float64(len(out.amp))
		first, end := int(clamp(b.At(2, 0)/p.binHz, 0, bins)), int(clamp(b.At(3, 0)/p.binHz, 0, bins))
		if end <= first {
			end = len(out.amp)
		}
		end += (end - first) % 2
		if out.copyFrom(frameOf(p.out.Spectrum, p.out.Count-1)); b.At(4, 0) != 0 {
			clear(out.amp)
			clear(out.freq)
		}
		i, j, along := ring.around(b.At(0, 0))
		before, after := frameOf(&ring.frames, i), frameOf(&ring.frames, j)
		for k := (first + 1) / 2; 2*k < end; k++ {
			out.amp[k] = lerp(before.amp[k], after.amp[k], along)
		}
		for k := first / 2; 2*k+1 < end; k++ {
			out.freq[k] = lerp(before.freq[k], after.freq[k], along)
		}
		return nil
	})
}

type pvsbufread2 struct {
	ringReader
	find func(number float64) (*ugens.Table, error)
}

func (p *pvsbufread2) Init(c *ugens.Init) error {
	p.find = builtin.HostOf(c).AnyTable()
	return p.ringReader.Init(c)
}

func (p *pvsbufread2) Process(b *ugens.Block) {
	p.each(b, func(out frame, ring *frameRing) error {
		amps, ampsErr := p.find(b.At(2, 0))
		freqs, freqsErr := p.find(b.At(3, 0))
		if err := cmp.Or(ampsErr, freqsErr, holdsBins(amps, len(out.amp)), holdsBins(freqs, len(out.amp))); err != nil {
			return err
		}
		ring.delayed(out.amp, amps.Data, 0, b.At(0, 0))
		ring.delayed(out.freq, freqs.Data, len(out.amp), b.At(0, 0))
		return nil
	})
}
