package file

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "part2txt", Family: family,
		Doc: "Writes tracks as text: a line with the amplitude, the frequency in Hz, the phase in radians and the number of each, " +
			"and a line of four times -1 after each frame. Each note starts the file anew. " +
			"Tracks count from 1; Csound counts from 0, and leaves out every frame that holds its track 0.",
		Params: "Sname: " + below + "\nftracks: the tracks, as partials makes them",
		Example: "asine poscil 0.3, 440\nffreq, fphase pvsifd asine, 2048, 512, 1\nftracks partials ffreq, fphase, 0.1, 1, 3, 100\n" +
			"part2txt \"tracks.txt\", ftracks\nout asine",
		Forms: []builtin.Form{{Signature: "<- Sname, ftracks", Effects: builtin.UsesFiles, New: ugens.New[part2txt]}},
	})
}

// trackFormat marks an f-signal whose frames hold a row each of amplitudes, frequencies, numbers and phases in turns.
const trackFormat = 3

type part2txt struct {
	sink
	in   *wire.Spectrum
	seen int
}

var errNoTracks = errors.New("ftracks must hold tracks, as partials makes them")

func (p *part2txt) Init(init *ugens.Init) error {
	c := new(step.Call).Start(init)
	p.in = &c.Args[1].Object.Spectrum
	if p.seen = p.in.Count - 1; p.in.Format != trackFormat { // as in Csound, it begins with the frame at hand
		return errNoTracks
	}
	return p.start(c, c.Text(0), written.Layout{})
}

func (p *part2txt) Process(b *ugens.Block) {
	if p.in.Format != trackFormat {
		b.Fail("%w", errNoTracks)
		return
	}
	row := p.in.Size/2 + 1
	for count := max(p.seen, p.in.Count-p.in.Depth) + 1; count <= p.in.Count; count++ {
		frame, text := p.in.Data[count%p.in.Depth*4*row:], p.buffer(0)
		for i := 0; i < row && count > 0 && frame[2*row+i] >= 0; i++ {
			text = fmt.Appendf(text, "%f %f %f %.0f\n", frame[i], frame[row+i], 2*math.Pi*frame[3*row+i], frame[2*row+i])
		}
		p.send(append(text, "-1.0 -1.0 -1.0 -1\n"...))
	}
	p.seen = p.in.Count
}
