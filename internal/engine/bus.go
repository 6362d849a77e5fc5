package engine

import (
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// bus is a shared audio signal. Between stretches, and while only leaders use it, it is one period
// long, as in Csound. For followers it is unrolled into a stream, a period after a period.
type bus struct {
	resource
	id     int
	space  builtin.Space
	home   []float64
	live   view // what leaders see
	silent bool // home is zero, or will be once the latest stream is finished
	finish *task

	// Scratch space for the scheduler:
	mark   int64
	use    int
	stream *stream
}

// view is a window on a bus whose index 0 is frame *origin.
type view struct {
	data   []float64
	origin *int64
}

// buffer holds a signal for one stretch, or a short one for a tile.
type buffer struct {
	data []float64
	home *bufferStack
}

// bufferStack hands out the buffer that was put back last, which is the likeliest to be in a cache.
type bufferStack struct {
	frames int
	mu     sync.Mutex
	free   []*buffer
}

func (s *bufferStack) take() *buffer {
	s.mu.Lock()
	defer s.mu.Unlock()
	last := len(s.free) - 1
	if last < 0 {
		return &buffer{data: make([]float64, s.frames), home: s}
	}
	b := s.free[last]
	s.free = s.free[:last]
	return b
}

func (b *buffer) giveBack() {
	b.home.mu.Lock()
	defer b.home.mu.Unlock()
	b.home.free = append(b.home.free, b)
}

func (e *engine) bus(address builtin.Address) *bus {
	e.opening.Lock()
	defer e.opening.Unlock()
	b := e.buses[address]
	if b == nil {
		b = &bus{id: len(e.buses), space: address.Space, home: make([]float64, e.Ksmps), silent: true}
		b.live = view{data: b.home, origin: &e.frame}
		e.buses[address] = b
	}
	return b
}

// port is one unit's way to a bus.
type port struct {
	address builtin.Address
	bus     *bus
	access  builtin.Access
	use     int   // in the note's buses
	view    *view // nil while what the port adds is kept aside, in share
	share   *share
}

// share is what one port added to a stream: frames lo to hi of the stretch. They lie at the start
// of the buffer, so that short notes keep to the part that is in the cache.
type share struct {
	stream *stream
	source *bufferStack
	buffer *buffer
	lo, hi int
}

func (n *note) Port(address builtin.Address, access builtin.Access) builtin.Port {
	if address.Space == builtin.Output && access&^builtin.Sometimes == builtin.Adds && n.Solo != nil && !slices.Contains(n.Solo, n.instrument.number) {
		return muted{}
	}
	if !n.reiniting && n.performing { // only an exclusive note may, and then every bus is stepped
		b := n.bus(address)
		b.silent = false
		return &port{address: address, bus: b, access: access, view: &b.live}
	}
	links := &n.current.links[n.op.Link]
	i := links.next
	links.next++
	if i < len(links.ports) && links.ports[i].address == address {
		return links.ports[i] // a reinit finds its ports as they were
	}
	if i == len(links.ports) {
		links.ports = slices.Grow(links.ports, 1)[:i+1]
	}
	p := links.ports[i]
	if p == nil {
		p = new(port)
		links.ports[i] = p
	}
	if p.bus == nil || p.address != address {
		p.address, p.bus = address, n.bus(address)
	}
	p.access, p.view, p.share = access, &p.bus.live, nil
	if n.performing {
		p.bus.silent = false
	}
	return p
}

func (n *note) Exclusive() {
	if !n.reiniting {
		n.exclusive = true
	}
}

func (p *port) window(b *ugens.Block) []float64 {
	c := builtin.Wires(b).Clock
	at := int(c.Origin - *p.view.origin)
	return p.view.data[at+c.Frames.Lo : at+c.Frames.Hi]
}

func (p *port) Read(b *ugens.Block, dst []float64) { copy(dst, p.window(b)) }
func (p *port) Write(b *ugens.Block, x []float64)  { copy(p.window(b), x) }

func (p *port) Clear(b *ugens.Block) {
	if p.view.data != nil { // an idle stream has no data
		clear(p.window(b))
	}
}

func (p *port) Add(b *ugens.Block, x []float64) {
	if p.view != nil {
		if sum := p.window(b); len(sum) == 1 {
			sum[0] += x[0]
		} else {
			simd.Add(sum, sum, x)
		}
		return
	}
	copy(p.share.extend(b), x)
}

func (p *port) pairsWith(other *port) bool {
	return p.view != nil && other.view != nil && p.bus != other.bus
}

// addScaled adds x times gain.
func (p *port) addScaled(b *ugens.Block, x []float64, gain float64) {
	if p.view != nil {
		simd.AddScaled(p.window(b), x, gain)
	} else {
		simd.MulConst(p.share.extend(b), x, gain)
	}
}

// extend lengthens the share to the end of b, and returns the frames of b.
func (s *share) extend(b *ugens.Block) []float64 {
	lo := int(b.Frame() - s.stream.start)
	if s.buffer == nil {
		s.buffer, s.lo, s.hi = s.source.take(), lo, lo
	}
	clear(s.frames(s.hi, lo))
	s.hi = lo + builtin.Wires(b).Clock.Frames.Hi - builtin.Wires(b).Clock.Frames.Lo
	return s.frames(lo, s.hi)
}

func (s *share) frames(lo, hi int) []float64 { return s.buffer.data[lo-s.lo : hi-s.lo] }

// muted stands in for the output of an instrument that is not among the solo ones.
type muted struct{ builtin.Port }

func (muted) Add(*ugens.Block, []float64) {}
