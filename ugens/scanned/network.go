package scanned

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// stringExample makes a string of 32 masses, and a path along it, for the opcode that is filled in.
const stringExample = `ishape ftgen 1, 0, 32, 10, 1, .5, .3
iones ftgen 2, 0, 32, -7, 1, 32, 1
izeros ftgen 3, 0, 32, -2, 0
ipath ftgen 4, 0, 32, -7, 0, 32, 32
isprings ftgen 5, 0, 1024, -2, 0
imass = 0
while imass < 31 do
  tableiw 1, 33 * imass + 1, isprings
  tableiw 1, 33 * imass + 32, isprings
  imass += 1
od
anone init 0
%s ishape, .005, izeros, iones, isprings, iones, iones, 2, %s, .01, -.01, .1, .5, 0, 0, anone, 0, 1
`

func init() {
	const signature = "<- init, irate, ifnvel, ifnmass, Tmatrix, ifncentr, ifndamp, kmass, kstiff, kcentr, kdamp, ileft, iright, kpos, kpush, ain, idisp, id"
	const params = `
		init: a table of the starting positions; if negative, minus a table with the shape of a hammer
		irate: the seconds between steps, about 0.001 to 0.1
		ifnvel: a table of the starting velocities
		ifnmass: a table of the masses, whose size is their number
		Tmatrix: a table with the stiffness from each mass to each other, row by row; or a text file with a pair of masses for each spring
		ifncentr: a table of the springs that pull each mass to 0
		ifndamp: a table of each mass's damping
		kmass: the factor on the masses, above 0
		kcentr: the factor on the centring springs, about 0 to 1
		kpos: where a hammer pushes as it plays, from 0 to 1
		kpush: the force of that hammer
		ain: a signal whose samples push the masses in turn
		idisp: no effect, since nothing is displayed
		id: the number by which scans finds the network; if negative, minus a table that receives the positions`
	form := func(second bool) []builtin.Form {
		return []builtin.Form{{Signature: signature, Effects: builtin.Conducts | builtin.WritesTables, New: func() ugens.Unit { return &mover{second: second} }}}
	}
	builtin.Declare(builtin.Opcode{
		Name: "scanu", Aliases: []string{"xscanu"}, Family: family, Forms: form(false),
		Doc: "Moves a network of masses and springs, which scans reads as a wave.",
		Params: params + `
			kstiff: the factor on the stiffness, about 0.1
			kdamp: the factor on the damping; negative to lose energy, about -0.01
			ileft, iright: where the hammer first lifts and lowers the masses, from 0 to 1`,
		Example: fmt.Sprintf(stringExample, "scanu", ".3") + "out scans(.4, 110, ipath, 1)",
	}, builtin.Opcode{
		Name: "scanu2", Family: family, Forms: form(true),
		Doc: "Moves a network of masses and springs, which scans reads as a wave. It can start from a pluck or from noise.",
		Params: `
			init: a table of the starting positions; if negative, minus a table with the shape of a hammer, and the masses are plucked; a fraction gives noise of that size instead
			kstiff: what the stiffness is divided by, about 10
			kdamp: the factor on the damping, about 0.01; either sign loses energy
			ileft, iright: where the masses are plucked up and down, from 0 to 1; if equal, only up` + params,
		Example: fmt.Sprintf(stringExample, "scanu2", "3") + "out scans(.4, 110, ipath, 1)",
	})
}

// The arguments of scanu.
const (
	netStart = iota
	netInterval
	netVelocities
	netMasses
	netMatrix
	netCentring
	netDamping
	netMassScale
	netStiffness
	netCentringScale
	netDampingScale
	netLeft
	netRight
	netHammerAt
	netHammerForce
	netInput
	_
	netID
)

// network is what scanu shares with its readers. They all step with the scheduler, so it needs no lock.
type network struct {
	x, before, v    []float64 // before holds the positions one step ago
	since, interval float64   // the samples from the last step to this period, and between steps
}

func networks(c *ugens.Init) map[float64]*network {
	all, _ := builtin.HostOf(c).Shared("scanu", func() (any, error) { return map[float64]*network{}, nil })
	return all.(map[float64]*network)
}

// mover takes steps of
//
//	v += (sum of k (x[j] - x) - centring x + damping v + push) / mass,  x += v
type mover struct {
	network
	second                           bool // it is scanu2
	links                            []link
	masses, centring, damping, force []float64
	hammer                           []float64
	copy                             *ugens.Table
	pushed                           int // the mass that the next sample of ain pushes
	frames                           int // in the last period
}

func (m *mover) Init(c *ugens.Init) (err error) {
	*m = mover{second: m.second}
	masses, err := c.Table(c.Float(netMasses))
	if err != nil {
		return err
	}
	n := masses.Len()
	memory, err := c.Alloc(float64(7*n), "the masses")
	if err != nil {
		return err
	}
	for i, part := range []*[]float64{&m.x, &m.before, &m.v, &m.masses, &m.centring, &m.damping, &m.force} {
		*part = memory[i*n : (i+1)*n]
	}
	copy(m.masses, masses.Data)
	if err = errors.Join(fill(c, m.v, netVelocities), fill(c, m.centring, netCentring), fill(c, m.damping, netDamping), m.place(c)); err != nil {
		return err
	}
	copy(m.before, m.x)
	if builtin.Setup(c).Kind(netMatrix) == wire.S {
		m.links, err = readLinks(c, c.Text(netMatrix), n)
	} else {
		m.links, err = tableLinks(c, c.Float(netMatrix), n)
	}
	if err != nil {
		return err
	}
	if m.interval = math.Round(c.Float(netInterval) * c.SR); !(m.interval >= 1) {
		return fmt.Errorf("irate is %g, but must be at least one sample", c.Float(netInterval))
	}
	if id := c.Float(netID); id < 0 {
		m.copy, err = builtin.HostOf(c).WritableTable(-id)
	} else {
		networks(c)[math.Floor(id)] = &m.network
	}
	return err
}

// fill copies the table of an argument, which has a point for each mass.
func fill(c *ugens.Init, dst []float64, arg int) error {
	table, err := c.Table(math.Trunc(c.Float(arg)))
	if err != nil {
		return err
	}
	if table.Len() != len(dst) {
		return fmt.Errorf("table %d has %d points, but there are %d masses", table.Number, table.Len(), len(dst))
	}
	copy(dst, table.Data)
	return nil
}

// place gives the masses their starting positions.
func (m *mover) place(c *ugens.Init) error {
	number, fraction := math.Modf(c.Float(netStart))
	if m.second && fraction != 0 {
		for i := range m.x {
			m.x[i] = fraction * (float64(2*builtin.HostOf(c).Random().Lehmer()) - 1)
		}
		return nil
	}
	if !(number < 0) {
		return fill(c, m.x, netStart)
	}
	shape, err := c.Table(-number)
	if err != nil {
		return err
	}
	if m.hammer, err = c.Alloc(float64(shape.Len()), "the hammer"); err != nil {
		return err
	}
	copy(m.hammer, shape.Data)
	left, right := c.Float(netLeft), c.Float(netRight)
	if !m.second {
		m.strike(m.x, left, 1)
		m.strike(m.x, right, -1)
		return nil
	}
	if m.pluck(left, 1); left != right {
		m.pluck(right, -1)
	}
	return nil
}

// strike adds the hammer's shape, centred a fraction of the way along the masses.
func (m *mover) strike(dst []float64, at, height float64) {
	if !(at >= 0 && at <= 1) {
		return
	}
	first := int(at*float64(len(dst))) - len(m.hammer)/2
	for i := max(first, 0); i < min(first+len(m.hammer), len(dst)); i++ {
		dst[i] += float64(height * m.hammer[i-first])
	}
}

// pluck adds a triangle with its peak a fraction of the way along the masses.
func (m *mover) pluck(at, height float64) {
	for i := range m.x {
		if along := float64(i) / float64(len(m.x)); along < at {
			m.x[i] += height * along / at
		} else {
			m.x[i] += height * (1 - along) / (1 - at)
		}
	}
}

func (m *mover) Process(b *ugens.Block) {
	for m.since += float64(m.frames); m.since >= m.interval; m.since -= m.interval {
		m.step(b)
	}
	input := b.In(netInput)
	for _, x := range input {
		m.force[m.pushed], m.pushed = x, (m.pushed+1)%len(m.force)
	}
	if m.frames = len(input); m.copy != nil {
		for i := range min(m.copy.Len(), len(m.x)) {
			m.copy.Data[i] = m.at(i, m.since/m.interval)
		}
		m.copy.Data[m.copy.Len()] = m.copy.Data[0]
	}
}

func (m *mover) step(b *ugens.Block) {
	mass, stiffness, centring, damping := b.At(netMassScale, 0), b.At(netStiffness, 0), b.At(netCentringScale, 0), b.At(netDampingScale, 0)
	if m.second {
		stiffness, damping = 1/stiffness, -math.Abs(damping)
	}
	m.strike(m.force, b.At(netHammerAt, 0), b.At(netHammerForce, 0))
	for _, l := range m.links {
		m.force[l.mass] += float64((m.x[l.other] - m.x[l.mass]) * l.stiffness * stiffness)
	}
	copy(m.before, m.x)
	for i, force := range m.force {
		if inertia := m.masses[i] * mass; inertia != 0 {
			m.v[i] += (force - float64(centring*m.centring[i]*m.x[i]) + float64(damping*m.damping[i]*m.v[i])) / inertia
			m.x[i] += m.v[i]
		}
	}
	clear(m.force)
}

// at returns the position of a mass a fraction of the way through the last step.
func (n *network) at(mass int, fraction float64) float64 {
	return n.before[mass] + float64((n.x[mass]-n.before[mass])*fraction)
}
