package note

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const steps = "ibeats[] fillarray 1, .5, .5, 1\niinstruments[] fillarray 2, 2, 0, 2\nifields[] fillarray 0, 110, 0, 220\n"
	builtin.Declare(builtin.Opcode{
		Name: "sequ", Family: family, Example: playing(steps + "kstep sequ ibeats, iinstruments, ifields, 400, 4"),
		Doc: "Plays a sequence of notes from arrays, at a tempo and in an order that can change. Each note waits a period longer than its beats.",
		Params: `
			kplace: the place in the sequence, from 0, in a period that takes a step, and otherwise -1
			ibeats: the length of each step in beats; 128 steps at most
			iinstruments: the instrument of each step, or 0 for a rest
			ifields: the p4 of each step, or with two dimensions a row for each p-field from p4 on
			kbpm: beats a minute, above 0
			klength: how many of the steps to play, from 1
			kmode: 0 forward, -1 backward, -2 to and fro, -3 at random, -4 and -5 once forward and backward, -6 shuffled each time round, -7 from the start; n above 0 swaps two steps after every n
			kstep: above 0 takes a step now, below 0 waits, and 0 follows the beats
			kreset: starts again at once when it is not 0
			iverbose: prints each step when it is not 0
			iid: the number by which sequstate finds this sequence`,
		Forms: []builtin.Form{{
			Signature: "kplace <- ibeats[], iinstruments[], ifields[], kbpm, klength, kmode=0, kstep=0, kreset=0, iverbose=0, iid=0",
			Effects:   builtin.Conducts | builtin.Prints, New: ugens.New[sequencer],
		}},
	}, builtin.Opcode{
		Name: "sequstate", Family: family,
		Example: playing(steps + "kstep sequ ibeats, iinstruments, ifields, 400, 4, -6, 0, 0, 0, 1\nkorder[] init 4\nkcount, korder sequstate 1\nprintk2 korder[0] + kcount"),
		Doc:     "Gives the order in which a sequ now plays its steps.",
		Params: `
			xcount: the number of the coming step, counted from 1 since the start
			xorder: the step at each place
			iid: the number that the sequ was given`,
		Forms: []builtin.Form{
			step.Once("icount, iorder[] <- iid=0", builtin.Conducts, sequencerState),
			step.Playing("kcount, korder[] <- iid=0", builtin.Conducts, sequencerState),
		},
	})
}

const maxSteps = 128

// The modes of sequ.
const (
	backward = -1 - iota
	toAndFro
	atRandom
	onceForward
	onceBackward
	shuffled
	fromStart
)

type sequencer struct {
	call           step.Call
	draws          *chance.Additive
	order          []int // the step at each place
	length         int   // of the part that is played
	next, heading  int
	taken          int // steps since the start
	sr, wait       float64
	ksmps          int
	fields         []float64
	started, ended bool
}

func sequencers(host builtin.Host) map[float64]*sequencer {
	return *ofPiece(host, "sequencers", func() *map[float64]*sequencer { return &map[float64]*sequencer{} })
}

func (s *sequencer) Init(c *ugens.Init) error {
	call := s.call.Start(c)
	steps, data := len(call.Array(0).Numbers), call.Array(2)
	if steps < 1 || steps > maxSteps || len(call.Array(1).Numbers) < steps || len(data.Numbers) == 0 || data.Dims[len(data.Dims)-1] < steps {
		return fmt.Errorf("a sequence has 1 to %d steps, each with its beats, its instrument and its p-fields", maxSteps)
	}
	s.sr, s.ksmps, s.order, s.length = c.SR, c.Ksmps, make([]int, steps), steps
	s.draws, sequencers(call.Host)[c.Float(9)] = ofPiece(call.Host, "additive draws", chance.NewAdditive), s
	s.restart()
	return nil
}

func (s *sequencer) restart() {
	for i := range s.order {
		s.order[i] = i
	}
	s.next, s.heading, s.taken, s.wait, s.started, s.ended = 0, 1, 0, 0, false, false
}

func (s *sequencer) Process(b *ugens.Block) { s.call.Play(b, s.period) }

func (s *sequencer) period(c *step.Call) error {
	c.Set(0, -1)
	s.length = min(max(c.Int(4), 1), len(s.order))
	mode, manual := c.Int(5), c.Float(6)
	if c.Float(7) != 0 {
		s.restart()
	}
	if manual == 0 && s.wait > 0 {
		s.wait -= float64(s.ksmps)
		return nil
	}
	if manual < 0 || !s.choose(mode) {
		return nil
	}
	if !(c.Float(3) > 0) {
		return fmt.Errorf("the tempo is %g, but must be above 0", c.Float(3))
	}
	c.Set(0, float64(s.next))
	beats := c.Array(0).Numbers
	if len(beats) < len(s.order) || len(c.Array(1).Numbers) < len(s.order) {
		return errors.New("the arrays of the sequence have shrunk")
	}
	s.wait = math.Trunc(beats[s.next] * s.sr * 60 / c.Float(3))
	err := s.play(c, s.order[s.next])
	s.next += s.heading
	if s.taken++; mode > 0 && s.taken%mode == 0 {
		i, j := 0, 0
		for i == j && s.length > 1 {
			i, j = s.draws.Below(s.length), s.draws.Below(s.length)
		}
		s.order[i], s.order[j] = s.order[j], s.order[i]
	}
	return err
}

// choose settles the place to play next, and reports whether there is one.
func (s *sequencer) choose(mode int) bool {
	if mode == fromStart {
		s.restart()
	}
	past := s.next < 0 || s.next >= s.length
	switch mode {
	case backward, onceBackward:
		if s.heading = -1; !s.started || past {
			s.next = s.length - 1
		}
	case toAndFro:
		if past {
			s.heading, s.next = -s.heading, min(max(s.next, 0), s.length-1)
		}
	case atRandom:
		s.next = s.draws.Below(s.length)
	default:
		if s.heading = 1; past {
			s.next = 0
		}
	}
	if past && mode == shuffled {
		for i := range s.length {
			j := s.draws.Below(i + 1)
			s.order[i] = s.order[j]
			s.order[j] = i
		}
	}
	s.started, s.ended = true, (mode == onceForward || mode == onceBackward) && (past || s.ended)
	return !s.ended
}

func (s *sequencer) play(c *step.Call, index int) error {
	instrument, data := c.Array(1).Numbers[index], c.Array(2)
	s.fields = append(s.fields[:0], instrument, 0, 60/c.Float(3)*c.Array(0).Numbers[index])
	for at := index; at < len(data.Numbers); at += data.Dims[len(data.Dims)-1] {
		s.fields = append(s.fields, data.Numbers[at])
	}
	if c.Float(8) != 0 {
		c.Print(fmt.Sprintf("sequ: step %d, p-fields %v\n", index, s.fields))
	}
	if instrument == 0 {
		return nil
	}
	return c.Schedule('i', builtin.Fields{P: s.fields})
}

func sequencerState(c *step.Call) error {
	s := sequencers(c.Host)[c.Float(0)]
	if s == nil {
		return fmt.Errorf("no sequ has the number %g", c.Float(0))
	}
	order := &c.Results[1].Object.Array
	order.Dims, order.Numbers = append(order.Dims[:0], len(s.order)), order.Numbers[:0]
	for _, index := range s.order {
		order.Numbers = append(order.Numbers, float64(index))
	}
	c.Set(0, float64(s.taken+1))
	return nil
}
