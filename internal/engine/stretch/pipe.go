package stretch

import (
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/plan"
)

// Pipe carries a signal from one part of a note to a later one.
type Pipe struct {
	pass    *plan.Op
	values  *mix.Buffer
	spectra *mix.Spectra // in place of values
	filler  *task
}

// Pipes appends to those of a note the pipes that v fills.
func (s *Stretch) Pipes(pipes []*Pipe, v *voice.Voice) []*Pipe {
	for _, op := range v.Path().Pipes {
		if op.Code != plan.Pass {
			continue
		}
		p := &Pipe{pass: op}
		switch {
		case op.Audio:
			p.values = s.long.Take()
		case op.Args[0].Type.Numeric():
			p.values = s.periods.Take()
		default:
			p.spectra = s.spectra.Get().(*mix.Spectra)
		}
		pipes, s.pipes = append(pipes, p), append(s.pipes, p)
	}
	return pipes
}

func pipeOf(pipes []*Pipe, op *plan.Op) *Pipe {
	for _, p := range pipes {
		if p.pass == op.Pipe {
			return p
		}
	}
	return nil
}

func (s *Stretch) connectPipe(use voice.Use, pipes []*Pipe) {
	p := pipeOf(pipes, use.Op)
	if *use.Link = (mix.Link{Start: s.Start, Spectra: p.spectra}); p.values != nil {
		use.Link.Tap, use.Link.Record = p.values.Data, p.values.Data
	}
}

func (s *Stretch) releasePipe(p *Pipe) {
	if p.values.GiveBack(); p.spectra != nil {
		p.spectra.Empty()
		s.spectra.Put(p.spectra)
	}
}
