package file

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvsfwrite", Family: family,
		Doc:     "Writes an f-signal to a PVOC-EX file, for pvsfread and the other readers of analyses. Each note starts the file anew.",
		Params:  "fsig: amplitudes and frequencies, from an analysis that does not slide\nTname: " + below + ", or N for pvoc.N",
		Example: "asine poscil 0.3, 440\nfsig pvsanal asine, 1024, 256, 1024, 1\npvsfwrite fsig, \"tone.pvx\"\nout asine",
		Forms:   []builtin.Form{{Signature: "<- fsig, Tname", Effects: builtin.UsesFiles, New: ugens.New[pvsfwrite]}},
	})
}

type pvsfwrite struct {
	sink
	in         *wire.Spectrum
	size, seen int
	gain       float64
}

func (p *pvsfwrite) Init(init *ugens.Init) error {
	c := new(step.Call).Start(init)
	p.in = &c.Args[0].Object.Spectrum
	p.size, p.seen, p.gain = p.in.Size, p.in.Count, 1/init.ZeroDBFS
	if p.size == 0 || p.in.Format != 0 || p.in.Hop < 2 {
		return errors.New("fsig must hold amplitudes and frequencies, from an analysis that does not slide")
	}
	format := &analysis.PVOC{Rate: init.SR, Channels: 1, Size: p.size, Hop: p.in.Hop, WindowSize: p.in.WindowSize, Window: p.in.Window}
	return p.start(c, nameOf(c, 1, "pvoc"), written.Layout{Header: format.Header, MaxSize: analysis.MaxPVOCSize})
}

func (p *pvsfwrite) Process(b *ugens.Block) {
	if p.in.Size != p.size || p.in.Format != 0 {
		b.Fail("the f-signal has changed its size or its format")
		return
	}
	bins := p.size/2 + 1
	for count := max(p.seen, p.in.Count-p.in.Depth) + 1; count <= p.in.Count; count++ {
		frame, data := p.in.Data[count%p.in.Depth*2*bins:], p.buffer(8*bins)
		for k := range bins {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(frame[k]*p.gain)))
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(frame[bins+k])))
		}
		p.send(data)
	}
	p.seen = p.in.Count
}
