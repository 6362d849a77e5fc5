package granular

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "granule", Family: family,
		Doc: "Granulates a part of a table with several voices, each of which plays a grain, rests, and moves on through the sound.",
		Params: `
			ares: the sum of the voices
			xamp: the amplitude of each voice, read once a period
			ivoice: the number of voices, from 1 to 128
			iratio: how far a voice moves on after a grain, in lengths of that grain; above 0
			imode: the direction of the grains: 1 forward, -1 backward, 0 by chance
			ithd: points of the table with a smaller magnitude are cut out first
			ifn: the table with the sound, which is played at the piece's sample rate
			ipshift: how many of the four speeds the voices take in turn; 0 gives each grain a random speed from 0.5 to 2
			igskip: where the part starts, in seconds
			igskip_os: the most by which chance moves a voice either way after a grain, in seconds
			ilength: the length of the part in seconds
			kgap: the rest after a grain, in seconds
			igap_os: the most by which chance changes the rest, in per cent
			kgsize: the length of a grain in seconds
			igsize_os: the most by which chance changes that length, in per cent
			iatt, idec: the attack and the decay, in per cent of a grain
			iseed: the seed, from 0 to 1
			ipitch1, ipitch2, ipitch3, ipitch4: speeds, above 0; 1 keeps the pitch
			ifnenv: a rising table that shapes the attack and the decay; 0 for straight lines`,
		Example: soundTable + "out granule:a(0.2, 8, 0.5, 0, 0, isound, 2, 0.05, 0.01, 0.5, 0.01, 50, 0.05, 30, 30, 30, 0.39, 1, 1.5)",
		Resumes: "ivoice", // always, for the last kgap and kgsize
		Forms: []builtin.Form{{
			Signature: "ares <- xamp, ivoice, iratio, imode, ithd, ifn, ipshift, igskip, igskip_os, ilength, kgap, igap_os, kgsize, igsize_os, " +
				"iatt, idec, iseed=0.5, ipitch1=1, ipitch2=1, ipitch3=1, ipitch4=1, ifnenv=0",
			New: ugens.New[granule],
		}},
	})
}

// The arguments of granule.
const (
	glVoices = iota + 1
	glRatio
	glMode
	glThreshold
	glSound
	glSpeedCount
	glSkip
	glSkipSpread
	glLength
	glGap
	glGapSpread
	glSize
	glSizeSpread
	glAttack
	glDecay
	glSeed
	glSpeeds
	glShape = glSpeeds + 4

	maxVoices = 128
	maxSpeed  = 1 << 10
)

type granule struct {
	sound, shape *ugens.Table
	args         []float64
	sr           float64
	first, size  int    // the part of the table
	random       uint16 // s = 15625 s + 1
	voices       []granuleVoice
	grains       []granuleVoice // copies of voices, in order of birth
	begun        bool
	last         [2]float64 // kgap and kgsize
}

type granuleVoice struct {
	place, direction int
	speed            float64
	points, gap      int     // the length of the grain in the table, and the frames of its rest
	read             float64 // how many of those points have gone by
	due              int     // the sample of its next grain
}

func (g *granule) Init(c *ugens.Init) (err error) {
	args := c.Floats(0)
	for i, arg := range [...]int{glGap, glSize} { // a variable that is still unset holds what the last note left, as in Csound
		if args[arg] == 0 && builtin.Setup(c).Kind(arg) == wire.K {
			args[arg] = g.last[i]
		}
	}
	*g = granule{args: args, sr: c.SR, random: uint16(int64(within(c.Float(glSeed)*32768, -1<<31, 1<<31)))}
	if err = g.check(); err != nil {
		return err
	}
	if g.sound, err = c.Table(g.args[glSound]); err != nil {
		return err
	}
	if g.args[glShape] > 0 {
		if g.shape, err = c.Table(g.args[glShape]); err != nil {
			return err
		}
	}
	if threshold := g.args[glThreshold]; threshold != 0 {
		loud, err := c.Alloc(float64(len(g.sound.Data)), "the loud points of the table")
		if err != nil {
			return err
		}
		copy(loud, g.sound.Data)
		kept := slices.DeleteFunc(loud, func(x float64) bool { return math.Abs(x) < threshold })
		g.sound = &ugens.Table{Number: g.sound.Number, Data: kept}
	}
	points := float64(g.sound.Len())
	first := math.Floor(g.args[glSkip] * c.SR)
	size := min(math.Floor(g.args[glLength]*c.SR), points-first)
	if !(first >= 0 && size >= 1) {
		return fmt.Errorf("igskip is %g and ilength %g, which leaves nothing of the %g seconds of table %d",
			g.args[glSkip], g.args[glLength], points/c.SR, g.sound.Number)
	}
	g.first, g.size = int(first), int(size)
	g.voices = make([]granuleVoice, int(g.args[glVoices]))
	g.drawFirst()
	return nil
}

func (g *granule) check() error {
	for _, limit := range []struct {
		name      string
		arg       int
		low, high float64
	}{
		{"ivoice", glVoices, 1, maxVoices}, {"iratio", glRatio, 0, math.MaxInt32}, {"imode", glMode, -1, 1}, {"ipshift", glSpeedCount, 0, 4},
		{"igap_os", glGapSpread, 0, 100}, {"igsize_os", glSizeSpread, 0, 100}, {"iatt", glAttack, 0, 100}, {"idec", glDecay, 0, 100},
	} {
		if x := g.args[limit.arg]; !(x >= limit.low && x <= limit.high) {
			return fmt.Errorf("%s is %g, but must be from %g to %g", limit.name, x, limit.low, limit.high)
		}
	}
	for i, speed := range g.args[glSpeeds:][:int(g.args[glSpeedCount])] {
		if !(speed > 0 && speed <= maxSpeed) {
			return fmt.Errorf("ipitch%d is %g, but must be above 0 and at most %d", i+1, speed, maxSpeed)
		}
	}
	return nil
}

// draw returns a number from -1 to 1.
func (g *granule) draw() float64 {
	g.random = g.random*15625 + 1
	return float64(int16(g.random)) / 32768
}

func frameCount(x float64) int { return int(within(x, -1<<30, 1<<30)) }

// vary moves a number of frames by up to the percentage in an argument.
func (g *granule) vary(length float64, spread int) int {
	frames := frameCount(length)
	if g.args[spread] != 0 {
		frames += int(float64(frames) * g.args[spread] / 100 * g.draw())
	}
	return max(frames, 0)
}

func (g *granule) wander(v *granuleVoice) {
	if spread := g.args[glSkipSpread]; spread != 0 {
		v.place += frameCount(math.Trunc(spread*g.sr) * g.draw())
	}
	v.place = max(v.place, 0) % g.size
}

func (g *granule) turn(v *granuleVoice) {
	direction := g.args[glMode]
	if direction == 0 {
		direction = g.draw()
	}
	if v.direction = 1; direction < 0 {
		v.direction = -1
	}
}

func (g *granule) transpose(v *granuleVoice, voice int) {
	if count := int(g.args[glSpeedCount]); count > 0 {
		v.speed = g.args[glSpeeds+voice%count]
	} else if x := g.draw(); x < 0 {
		v.speed = 1 + x/2
	} else {
		v.speed = 1 + x
	}
}

func (g *granule) measure(v *granuleVoice, seconds float64) {
	v.points = g.vary(seconds*g.sr*v.speed, glSizeSpread)
}

// drawFirst draws the first grains in Csound's order, and like it from kgap and kgsize as they are at init time.
func (g *granule) drawFirst() {
	for _, set := range []func(*granuleVoice, int){
		func(v *granuleVoice, _ int) { v.gap = g.vary(g.args[glGap]*g.sr, glGapSpread) },
		func(v *granuleVoice, _ int) { g.turn(v) },
		g.transpose,
		func(v *granuleVoice, _ int) { g.measure(v, g.args[glSize]) },
		func(v *granuleVoice, _ int) { g.wander(v) },
	} {
		for i := range g.voices {
			set(&g.voices[i], i)
		}
	}
}

func (g *granule) Process(b *ugens.Block) {
	out := b.Out(0)
	if clear(out); g.sound.Len() < g.first+g.size {
		b.Fail("table %d was replaced by one that is too short", g.sound.Number)
		return
	}
	for i := range g.grains {
		g.play(out, &g.grains[i])
	}
	g.grains = slices.DeleteFunc(g.grains, func(v granuleVoice) bool { return v.over() })
	if !g.begun {
		for i := range g.voices {
			g.start(b, &g.voices[i])
		}
		g.begun = true
	}
	for {
		next := 0
		for i := range g.voices {
			if g.voices[i].due < g.voices[next].due {
				next = i
			}
		}
		v := &g.voices[next]
		if v.due >= len(out) {
			break
		}
		v.place += frameCount(float64(v.points) / v.speed * g.args[glRatio])
		g.wander(v)
		g.turn(v)
		g.transpose(v, next)
		v.gap = g.vary(b.At(glGap, v.due)*g.sr, glGapSpread)
		g.measure(v, b.At(glSize, v.due))
		g.start(b, v)
	}
	for i := range g.voices {
		g.voices[i].due -= len(out)
	}
	g.last = [2]float64{b.At(glGap, len(out)-1), b.At(glSize, len(out)-1)}
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		simd.MulConst(out[lo:hi], out[lo:hi], b.At(0, lo))
	}
}

func (g *granule) start(b *ugens.Block, v *granuleVoice) {
	grain := *v
	if g.play(b.Out(0)[v.due:], &grain); !grain.over() {
		g.grains = append(g.grains, grain)
	}
	v.due += max(v.frames()+v.gap, 1)
}

// frames returns the length of a grain that is about to start. It ends on its last point, or on stepping over it.
func (v *granuleVoice) frames() int {
	const longestCounted = 1 << 20
	n := frameCount(math.Ceil(float64(v.points-1) / v.speed))
	count := int(float64(n) * v.speed)
	onEdge := func(points int) bool {
		return math.Abs(float64(points)-float64(v.speed*math.RoundToEven(float64(points)/v.speed))) < 1e-6
	}
	if n < longestCounted && (onEdge(v.points-1) || onEdge(v.points)) && float64(float32(v.speed)) != v.speed { // rounding decides
		read := 0.0
		for n = 0; int(read) < v.points-1; n++ {
			read += v.speed
		}
		count = int(read)
	}
	if count < v.points {
		n++
	}
	return n
}

// over reports whether a grain has reached its last point, which is silent.
func (v *granuleVoice) over() bool { return int(v.read) >= v.points-1 }

// play adds a grain to out, in stretches within which its level is a straight line and its place does not wrap.
func (g *granule) play(out []float64, v *granuleVoice) {
	x := g.sound.Data[g.first:][:g.size+1]
	attack, decay := int(float64(v.points)*g.args[glAttack]/100), int(float64(v.points)*g.args[glDecay]/100)
	for len(out) > 0 && !v.over() {
		count := int(v.read)
		s, divisor := simd.Stairs{End: v.points - decay + 1, Base: 1, Direction: v.direction}, 1.0
		if count < attack {
			s.End, s.Base, s.Slope, divisor = attack, 0, 1, float64(attack)
		} else if count >= s.End {
			s.End, s.Base, s.Slope, divisor = v.points, float64(v.points), -1, float64(decay)
		}
		i := simd.Modulo(v.place+v.direction*count, g.size)
		room := g.size - i
		if v.direction < 0 {
			if i == 0 {
				i = g.size
			}
			room = i
		}
		s.Origin, s.End = i-v.direction*count, min(s.End, count+room, v.points-1)
		var done int
		if g.shape != nil {
			done = v.addShaped(out, x, g.shape.Data, &s, divisor)
		} else {
			s.Base, s.Slope = s.Base/divisor, s.Slope/divisor
			done, v.read = s.Add(out, x, v.read, v.speed)
		}
		out = out[done:]
	}
}

// addShaped is Stairs.Add with the level, over divisor, looked up in shape.
func (v *granuleVoice) addShaped(out, x, shape []float64, s *simd.Stairs, divisor float64) (n int) {
	read := v.read
	for ; n < len(out) && int(read) < s.End; n++ {
		i, whole := s.Origin+s.Direction*int(read), float64(int(read))
		level := shape[max(int(float64((s.Base+float64(s.Slope*whole))/divisor*float64(len(shape)-1))-1), 0)]
		out[n] += float64(level * (x[i] + float64((read-whole)*(x[i+s.Direction]-x[i]))))
		read += v.speed
	}
	v.read = read
	return n
}
