package granular

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "diskgrain", Family: family,
		Doc: "Plays an even stream of grains from a sound file, whose starts move through it and begin again at its end.",
		Params: `
			ares: the sum of the grains, with a result for each channel of the file
			Sfile: the name of the sound file` + streamParams + `
			imaxgrsize: the longest grain in seconds; a file shorter than twice this is followed by silence up to that length
			ioffset: where the first grain starts, in seconds`,
		Example: hannTable + `out diskgrain:a("example.wav", 0.5, 50, 1.5, 0.041, 0.2, iwindow, 3)`,
		Forms: []builtin.Form{{
			Signature: "ares... <- Sfile, kamp, kfreq, kpitch, kgrsize, kprate, iwfn, iolaps, imaxgrsize=1, ioffset=0", New: ugens.New[diskgrain],
		}},
	})
}

const (
	grainSpan  = 2048    // the most frames that are copied out of the file at once
	grainReach = 1 << 20 // the most frames between grains for which the file is not decoded again
)

type diskgrain struct {
	stream
	file   recording.Slot
	lap    float64 // the frames after which the file starts again
	offset float64 // where the first grain starts
	span   [grainSpan + 4]float64
}

func (d *diskgrain) Init(c *ugens.Init) error {
	longest := c.Float(8)
	if !(longest >= 0 && longest*c.SR < math.MaxInt32) {
		return fmt.Errorf("imaxgrsize is %g, but must be a number of seconds that is not negative", longest)
	}
	if err := d.file.OpenFile(c, c.Text(0), int(min(4*max(longest, 1)*c.SR, grainReach))); err != nil {
		return err
	}
	if err := new(recording.Outputs).Init(c, d.file.Recording); err != nil {
		return err
	}
	d.lap = max(float64(d.file.Frames), math.Floor(2*longest*c.SR), 1)
	d.offset = inLoop(math.Floor(c.Float(9)*d.file.Rate), d.lap)
	d.stream = stream{start: d.offset}
	return d.init(c, 6, d.file.Rate)
}

func (d *diskgrain) Process(b *ugens.Block) {
	for channel := range d.file.Channels {
		clear(b.Out(channel))
	}
	d.run(b, d, 2)
	for channel := range d.file.Channels {
		out := b.Out(channel)
		simd.Mul(out, out, b.In(1))
		simd.MulConst(out, out, d.file.Gain)
	}
	d.file.Report(b)
}

func (d *diskgrain) confine(_ *ugens.Block, _ int, position float64) float64 {
	return inLoop(d.offset+float64(float32(position-d.offset)), d.lap) // rounded as in Csound
}

func (d *diskgrain) add(b *ugens.Block, g *streamGrain, lo, hi int, step, ageing float64) {
	for lo < hi && g.age <= float64(d.envelope.Len()) {
		if !(g.position >= 0 && g.position < d.lap) {
			g.position = inLoop(g.position, d.lap)
		}
		places, levels := d.trace(b, g, hi-lo, step, ageing, max(g.position-grainSpan, 0), min(g.position+grainSpan, d.lap))
		from, to := places[0], places[len(places)-1]
		first := math.Floor(min(from, to))
		span := d.span[:int(max(from, to)-first)+2]
		simd.SubConst(places, places, first)
		for channel := range d.file.Channels {
			d.file.Read(span, channel, int64(first))
			addRead(b, b.Out(channel)[lo:], span, places, levels)
		}
		lo += len(places)
	}
}
