package bus

import (
	"errors"
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const params = "ibytes: the size, from 1024 to 16777216; a number takes 8\nUfirst, Umore: the values of the bundle: numbers, signals or strings"
	const example = "stack 1000\ninstr 1\npush 440, line:k(0, p3, .5)\nicps, kamp pop\nout poscil:a(kamp, icps)\nendin"
	builtin.Declare(builtin.Opcode{
		Name: "stack", Family: family, Params: params, Example: example,
		Doc:   "Sets the size of the stack that push and pop share, in bytes. It is 32768 by default.",
		Forms: []builtin.Form{{Signature: "<- ibytes", Effects: builtin.Conducts, Once: sizeStack}},
	}, builtin.Opcode{
		Name: "push", Family: family, Params: params, Example: example,
		Doc:   "Puts a bundle of values on the piece's stack: i-values and strings at init time, and signals in each period.",
		Forms: []builtin.Form{{Signature: "<- Ufirst, Umore...", Effects: builtin.Conducts, New: ugens.New[pusher]}},
	}, builtin.Opcode{
		Name: "pop", Family: family, Params: params, Example: example,
		Doc:   "Takes the latest bundle off the stack. The results must have the types that were pushed.",
		Forms: []builtin.Form{{Signature: "Ufirst, Umore... <-", Effects: builtin.Conducts, New: ugens.New[popper]}},
	})
}

// stack holds bundles. Their numbers and strings lie end to end, the first of a bundle lowest.
type stack struct {
	size, used int      // in bytes
	bundles    []string // the kinds of each one's values, such as "iS"
	numbers    []float64
	texts      []string
}

const (
	defaultStack = 1 << 15
	largestStack = 1 << 24
	numberBytes  = 8
)

func stackOf(c *ugens.Init) *stack {
	s, _ := builtin.HostOf(c).Shared("stack", func() (any, error) { return &stack{size: defaultStack}, nil })
	return s.(*stack)
}

func sizeStack(c *ugens.Init) error {
	if bytes := c.Float(0); !(bytes >= 1) {
		return fmt.Errorf("the size of the stack must be above 0, not %g", bytes)
	}
	stackOf(c).size = int(min(max(c.Float(0), 1024), largestStack))
	return nil
}

func (s *stack) push(kinds string, bytes int) error {
	if s.used += bytes; s.used > s.size {
		return fmt.Errorf("the stack of %d bytes is full; pop what is pushed, or raise the size with stack", s.size)
	}
	if kinds != "" {
		s.bundles = append(s.bundles, kinds)
	}
	return nil
}

func (s *stack) pop(kinds string) error {
	switch {
	case kinds == "":
	case len(s.bundles) == 0:
		return errors.New("the stack is empty; each pop needs a push before it")
	case s.bundles[len(s.bundles)-1] != kinds:
		return fmt.Errorf("the values on top of the stack have the types %q, but these results have %q", s.bundles[len(s.bundles)-1], kinds)
	default:
		s.bundles = s.bundles[:len(s.bundles)-1]
	}
	return nil
}

// take removes the latest n numbers.
func (s *stack) take(n int) []float64 {
	rest := len(s.numbers) - n
	taken := s.numbers[rest:]
	s.numbers, s.used = s.numbers[:rest], s.used-n*numberBytes
	return taken
}

// stackUser splits a statement's values into a bundle for init time and one for each period.
type stackUser struct {
	stack   *stack
	playing string
	ksmps   int
}

func (u *stackUser) open(c *ugens.Init, values []wire.Arg) (atInit string) {
	*u = stackUser{stack: stackOf(c), ksmps: c.Ksmps}
	for _, v := range values {
		if kind := v.Type.Kind; kind == wire.I || kind == wire.S {
			atInit += string(kind)
		} else {
			u.playing += string(kind)
		}
	}
	return atInit
}

// periodOffset is where the frames of a call start in its period. A note's first may start late.
func periodOffset(b *ugens.Block) int {
	return builtin.Wires(b).Clock.Frames.Lo % builtin.Wires(b).Clock.Ksmps
}

type pusher struct{ stackUser }

func (p *pusher) Init(c *ugens.Init) error {
	kinds, bytes := p.open(c, builtin.Setup(c).Args), 0
	for i := range builtin.Setup(c).Args {
		switch builtin.Setup(c).Kind(i) {
		case wire.I:
			p.stack.numbers, bytes = append(p.stack.numbers, c.Float(i)), bytes+numberBytes
		case wire.S:
			p.stack.texts, bytes = append(p.stack.texts, c.Text(i)), bytes+len(c.Text(i))+1
		}
	}
	return p.stack.push(kinds, bytes)
}

func (p *pusher) Process(b *ugens.Block) {
	s := p.stack
	before := len(s.numbers)
	for i := range builtin.Wires(b).Args {
		switch builtin.Wires(b).Args[i].Type.Kind {
		case wire.K:
			s.numbers = append(s.numbers, b.At(i, 0))
		case wire.A: // its length follows it, since instruments may differ in ksmps
			at := len(s.numbers)
			s.numbers = append(append(s.numbers, make([]float64, p.ksmps)...), float64(p.ksmps))
			copy(s.numbers[at+periodOffset(b):], b.In(i))
		}
	}
	if err := s.push(p.playing, (len(s.numbers)-before)*numberBytes); err != nil {
		b.Fail("%w", err)
	}
}

type popper struct{ stackUser }

func (p *popper) Init(c *ugens.Init) error {
	kinds := p.open(c, builtin.Setup(c).Results)
	s := p.stack
	if err := s.pop(kinds); err != nil {
		return err
	}
	for i := len(builtin.Setup(c).Results) - 1; i >= 0; i-- {
		switch builtin.Setup(c).Results[i].Type.Kind {
		case wire.I:
			c.Set(i, s.take(1)[0])
		case wire.S:
			text := s.texts[len(s.texts)-1]
			builtin.Setup(c).Results[i].Object.Text, s.texts, s.used = text, s.texts[:len(s.texts)-1], s.used-len(text)-1
		}
	}
	return nil
}

func (p *popper) Process(b *ugens.Block) {
	s := p.stack
	if err := s.pop(p.playing); err != nil {
		b.Fail("%w", err)
		return
	}
	for i := len(builtin.Wires(b).Results) - 1; i >= 0; i-- {
		switch builtin.Wires(b).Results[i].Type.Kind {
		case wire.K:
			b.Out(i)[0] = s.take(1)[0]
		case wire.A:
			period := s.take(int(s.take(1)[0]))
			if len(period) != p.ksmps {
				b.Fail("the audio signal was pushed at ksmps %d, and cannot be popped at %d", len(period), p.ksmps)
				return
			}
			copy(b.Out(i), period[periodOffset(b):])
		}
	}
}
