package f0

// Source fills a slice a channel with the next frames of a sound, and returns how many there were:
// fewer than asked only at the end.
type Source func(channels [][]float64) (int, error)

// Reader tracks a whole sound without lag: estimate k describes it around frame k Hop.
// Its channels share one track.
type Reader struct {
	tracker  *Tracker
	source   Source
	channels [][]float64
	signs    []float64 // polarity of each channel in the mix, from -1 to 1
	likeness []float64 // recent product of each channel with the sum of those before it
	mix      []float64
	lead     int // hops to take in before the next estimate
	frames   int64
	position int64
	ended    bool
	overhear func(mix []float64) // optional; it gets each hop that the tracker does
}

// NewReader returns a reader of source, which has so many channels.
func NewReader(c Config, channels int, source Source) *Reader {
	t := newTracker(c, true)
	r := &Reader{
		tracker: t, source: source, mix: make([]float64, t.Hop()), lead: t.difference.delay + t.path.wait,
		signs: make([]float64, channels), likeness: make([]float64, channels),
	}
	for i := range channels {
		r.channels = append(r.channels, make([]float64, t.Hop()))
		r.signs[i] = 1
	}
	return r
}

// Hop returns the number of frames between estimates.
func (r *Reader) Hop() int { return r.tracker.Hop() }

// Next returns the next estimate. Past the end of the sound, which is taken to be followed by
// silence, inside is false.
func (r *Reader) Next() (e Estimate, inside bool, err error) {
	for ; r.lead > 0; r.lead-- {
		n := 0
		if !r.ended {
			if n, err = r.source(r.channels); err != nil {
				return Estimate{}, false, err
			}
			r.frames, r.ended = r.frames+int64(n), n < len(r.mix)
		}
		r.mixDown(n)
		r.tracker.Feed(r.mix, float64(len(r.channels)))
		if r.overhear != nil {
			r.overhear(r.mix)
		}
	}
	e, inside = r.tracker.Estimate(), r.position < r.frames
	if c := &r.tracker.config; c.Given != nil {
		hz := c.Given(float64(r.position) / c.Rate)
		if e.Voiced = hz > 0; e.Voiced {
			e.Hz = min(hz, 0.45*c.Rate)
		}
	}
	r.lead, r.position = 1, r.position+int64(r.Hop())
	return e, inside, nil
}

// mixDown sums n frames. A channel that would cancel the others is slowly turned over.
func (r *Reader) mixDown(n int) {
	const memory, turn = 0.95, 0.25
	copy(r.mix, r.channels[0][:n])
	clear(r.mix[n:])
	for c := 1; c < len(r.channels); c++ {
		x := r.channels[c][:n]
		var product, power float64
		for i, v := range x {
			product += float64(v * r.mix[i])
			power += float64(v * v)
		}
		// Turning takes clear evidence, so that unrelated channels stay as they are.
		r.likeness[c] = float64(memory*r.likeness[c]) + product + float64(0.3*r.signs[c]*power)
		from, to := r.signs[c], min(r.signs[c]+turn, 1)
		if r.likeness[c] < 0 {
			to = max(from-turn, -1)
		}
		step := (to - from) / float64(len(r.mix))
		for i, v := range x {
			r.mix[i] += float64((from + float64(step*float64(i))) * v)
		}
		r.signs[c] = to
	}
}
