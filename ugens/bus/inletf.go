package bus

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const params = "Sname: the name that connect knows it by\nfsig: the f-signal"
	example := flowExample("fsig pvsanal oscili:a(.3, 440), 1024, 256, 1024, 1\noutletf \"out\", fsig", "fsig inletf \"in\"\nout pvsynth(fsig)")
	builtin.Declare(builtin.Opcode{
		Name: "outletf", Family: family, Params: params, Example: example,
		Doc:   "Sends an f-signal to the inlets that connect has joined to this outlet.",
		Forms: []builtin.Form{{Signature: "<- Sname, fsig", Effects: builtin.Conducts, New: ugens.New[spectralOutlet]}},
	}, builtin.Opcode{
		Name: "inletf", Family: family, Params: params, Example: example,
		Doc: "Merges the f-signals of the outlets that connect has joined to this inlet: each bin comes from the loudest. They must have one " +
			"size and hop, which are 1024 and 256 if the inlet starts before any of them.",
		Forms: []builtin.Form{{Signature: "fsig <- Sname", Effects: builtin.Conducts, New: ugens.New[spectralInlet]}},
	})
}

// junction is where f-signals meet. Only the scheduler's thread touches it.
type junction struct {
	layout wire.Spectrum // without data
	frame  []float64     // the amplitudes of the bins, and then their frequencies
	period int64         // in which the frame was last filled
}

// junctionOf returns the junction of an inlet. The first to ask decides its layout.
func junctionOf(c *ugens.Init, inlet terminal, layout wire.Spectrum) *junction {
	j, _ := builtin.HostOf(c).Shared(fmt.Sprint("inletf ", inlet), func() (any, error) {
		layout.Data, layout.Count = nil, 0
		builtin.HostOf(c).Keep(float64(8*(layout.Size+2)), "the inlet")
		return &junction{layout: layout, frame: make([]float64, layout.Size/2*2+2), period: -2}, nil
	})
	return j.(*junction)
}

type spectralOutlet struct {
	from      *wire.Spectrum
	junctions []*junction
	ksmps     int64
}

func (o *spectralOutlet) Init(c *ugens.Init) error {
	o.from, o.junctions, o.ksmps = &builtin.Setup(c).Args[1].Object.Spectrum, o.junctions[:0], int64(builtin.HostOf(c).Orchestra().Ksmps)
	if o.from.Size == 0 || len(o.from.Data) != o.from.Depth*(o.from.Size/2*2+2) {
		return fmt.Errorf("outlet %q needs an f-signal of bins that has been made already", c.Text(0))
	}
	for _, sink := range sinksOf(c) {
		j := junctionOf(c, sink, *o.from)
		if l := &j.layout; l.Size != o.from.Size || l.Hop != o.from.Hop || l.Format != o.from.Format {
			return fmt.Errorf("inlet %q takes a size of %d, a hop of %d and format %d, not %d, %d and %d; start the sender first",
				sink.name, l.Size, l.Hop, l.Format, o.from.Size, o.from.Hop, o.from.Format)
		}
		o.junctions = append(o.junctions, j)
	}
	return nil
}

func (o *spectralOutlet) Process(b *ugens.Block) {
	for _, j := range o.junctions {
		if o.from.Size != j.layout.Size {
			b.Fail("the f-signal changed its size while this note was sending it")
			return
		}
		latest, bins := o.from.Data[o.from.Count%o.from.Depth*len(j.frame):], len(j.frame)/2
		if period := b.Frame() / o.ksmps; j.period != period {
			j.period = period
			copy(j.frame, latest)
			continue
		}
		for k, amp := range latest[:bins] {
			if amp > j.frame[k] {
				j.frame[k], j.frame[bins+k] = amp, latest[bins+k]
			}
		}
	}
}

type spectralInlet struct {
	junction *junction
	out      *wire.Spectrum
	own      wire.Spectrum
	ksmps    int64
	waited   int // frames since the last hop
}

func (in *spectralInlet) Init(c *ugens.Init) (err error) {
	j := junctionOf(c, terminalOf(c), wire.Spectrum{Size: 1024, Hop: 256, WindowSize: 1024, Window: 1})
	*in = spectralInlet{junction: j, out: &builtin.Setup(c).Results[0].Object.Spectrum, own: j.layout, ksmps: int64(builtin.HostOf(c).Orchestra().Ksmps)}
	in.own.Depth = (c.Ksmps + in.own.Hop - 1) / in.own.Hop
	if in.own.Data, err = c.Alloc(float64(in.own.Depth*len(j.frame)), "the f-signal"); err == nil {
		*in.out = in.own
	}
	return err
}

func (in *spectralInlet) Process(b *ugens.Block) {
	j, s := in.junction, &in.own
	for in.waited += len(frameTemp(b, 0)); in.waited >= s.Hop; in.waited -= s.Hop {
		s.Count++
		frame := s.Data[s.Count%s.Depth*len(j.frame):][:len(j.frame)]
		if copy(frame, j.frame); j.period < b.Frame()/in.ksmps-1 {
			clear(frame[:len(frame)/2])
		}
	}
	*in.out = *s
}
