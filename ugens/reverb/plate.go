package reverb

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "platerev", Family: "delays",
		Doc: "A plate reverberator: Bilbao's model of a metal plate, with drivers and pickups that may circle its middle. " +
			"Its work grows with sr^2 / istiff.",
		Params: `
			ares: what each pickup hears
			itabexcite, itabouts: tables with three values for each driver and each pickup: turns a second, radius from 0 to 1, and first angle in radians
			kbndry: how the two long edges are held: 1 clamps them, 2 pivots them, and 0 lets them move
			iaspect: the plate's width as a share of its length, above 0 and up to 1
			istiff: the stiffness, above 0; about 1 for a reverberator, and more for fewer modes
			idecay: the seconds in which the lowest modes fall by 120 dB
			iloss: the further loss of high frequencies, 0 or more; about 0.001
			aexcite: the sound for each driver`,
		Example: "idriver ftgen 0, 0, 4, -2, 0.3, 0.4, 1\nipickup ftgen 0, 0, 4, -2, 0.2, 0.7, 2\n" + ping +
			"aplate platerev idriver, ipickup, 1, 0.73, 30, 4, 0.01, 0.3 * aping\nout aplate",
		Forms: []builtin.Form{{
			Signature: "ares... <- itabexcite, itabouts, kbndry, iaspect, istiff, idecay, iloss, aexcite...", New: ugens.New[plate],
		}},
	})
}

const (
	plateArgs       = 7 // before the sounds
	mostPlatePoints = 1 << 17
	pickupGain      = 1.0 / 25
	margin          = 2 // rows and columns of zeros round the plate
)

// plate steps the equation u_tt = -stiff^2 L(L(u)) - 2 sigma u_t + 2 loss L(u_t), where L is the
// Laplacian, by finite differences on the finest grid that is stable.
type plate struct {
	now, before, next []float64 // row after row
	nx, ny, stride    int       // the last column and row, and the distance between rows
	aspect, period    float64
	drivers, pickups  orbits
	weights           simd.PlateWeights
}

// orbits are points that circle the middle of the plate.
type orbits struct {
	table  *ugens.Table
	angles []float64
}

func (o *orbits) init(c *ugens.Init, arg, count int) (err error) {
	if o.table, err = c.Table(c.Float(arg)); err != nil {
		return err
	}
	if o.table.Len() < 3*count {
		return fmt.Errorf("table %g has %d points, but %d places on the plate need 3 each", c.Float(arg), o.table.Len(), count)
	}
	o.angles = make([]float64, count)
	for i := range o.angles {
		o.angles[i] = o.table.Data[3*i+2]
	}
	return nil
}

func (u *plate) Init(c *ugens.Init) error {
	aspect, stiff, decay, loss := c.Float(3), c.Float(4)/c.SR, c.Float(5), c.Float(6)/c.SR
	if !(aspect > 0 && stiff > 0 && decay > 0 && loss >= 0) {
		return fmt.Errorf("iaspect is %g, istiff %g, idecay %g and iloss %g, but only iloss may be 0, and none less", aspect, c.Float(4), decay, c.Float(6))
	}
	nx := math.Floor(0.5 / math.Sqrt(loss+math.Sqrt(float64(loss*loss)+float64(stiff*stiff))))
	ny := math.Floor(aspect * nx)
	if !(nx >= 2 && ny >= 2 && nx*ny <= mostPlatePoints) {
		return fmt.Errorf("iaspect, istiff and iloss make a grid of %g by %g, but it must have at least 2 each way and at most %d in all", nx, ny, mostPlatePoints)
	}
	*u = plate{nx: int(nx), ny: int(ny), stride: int(nx) + 1 + margin, aspect: aspect, period: 1 / c.SR}
	size := u.stride*(u.ny+1+2*margin) + margin
	memory, err := c.Alloc(float64(3*size), "the plate")
	if err != nil {
		return err
	}
	u.now, u.before, u.next = memory[:size], memory[size:2*size], memory[2*size:]
	u.tune(stiff*nx*nx, 2*loss*nx*nx, ny/(aspect*nx), 2*(simd.ExpOf(min(3*math.Ln10/decay/c.SR, 1))-1))
	if err := u.drivers.init(c, 0, len(builtin.Setup(c).Args)-plateArgs); err != nil {
		return err
	}
	return u.pickups.init(c, 1, len(builtin.Setup(c).Results))
}

// tune takes the stiffness, the loss and sigma in units of the grid and the sample, and the ratio of the grid's steps.
func (u *plate) tune(stiff, loss, ratio, sigma float64) {
	scale := 1 / (1 + sigma)
	// As measured in Csound, L weighs the neighbours in a row by x, those in a column by 1, and the point itself by -sum.
	x := float64(ratio * ratio)
	sum, bend, damp := 2*(1+x), float64(stiff*stiff*scale), float64(loss*scale)
	near := float64(2*sum*bend) + damp
	centre := float64(2*scale) - float64(bend*(float64(sum*sum)+2+float64(2*x*x))) - float64(damp*sum)
	u.weights = simd.PlateWeights{
		Own: centre, A1: x * near, A2: -x * x * bend, D1: near, D2: -bend, Diagonal: -2 * x * bend,
		OldOwn: float64(damp*sum) - float64((1-sigma)*scale), OldA1: -x * damp, OldD1: -damp,
	}
}

func (u *plate) index(x, y int) int { return (y+margin)*u.stride + x + margin }

func (u *plate) row(grid []float64, y int) []float64 { return grid[u.index(0, y):][:u.nx+1] }

func (u *plate) Process(b *ugens.Block) {
	for n := range b.N() {
		u.step(b.At(2, n))
		for i := range u.drivers.angles {
			points, weights := u.advance(&u.drivers, i)
			for k, point := range points {
				u.now[point] += float64(weights[k] * b.At(plateArgs+i, n))
			}
		}
		for i := range u.pickups.angles {
			points, weights := u.advance(&u.pickups, i)
			var sum float64
			for k, point := range points {
				sum += float64(weights[k] * u.now[point])
			}
			b.Out(i)[n] = sum * pickupGain
		}
	}
}

// step moves on a sample. A held edge stays at 0, and beyond it lies the plate's mirror image, upside down for a pivot.
func (u *plate) step(boundary float64) {
	first, down := u.index(0, 0), u.stride
	next := u.next[first : u.index(u.nx, u.ny)+1]
	simd.StepPlate(u.next, u.now, u.before, first, first+len(next), down, &u.weights)
	for i := u.nx + 1; i < len(next); i += down {
		next[i], next[i+1] = 0, 0
	}
	var mirror float64
	if boundary >= 1 && boundary < 3 {
		mirror = 3 - float64(2*math.Floor(boundary))
		clear(u.row(u.next, 0))
		clear(u.row(u.next, u.ny))
	}
	simd.MulConst(u.row(u.next, -1), u.row(u.next, 1), mirror)
	simd.MulConst(u.row(u.next, u.ny+1), u.row(u.next, u.ny-1), mirror)
	u.before, u.now, u.next = u.now, u.next, u.before
}

// advance moves point i on by a sample, and returns the four points of the grid round it with their weights.
func (u *plate) advance(o *orbits, i int) (points [4]int, weights [4]float64) {
	var radius float64
	if values := o.table.Data; len(values) > 3*i+1 { // the table may have been replaced
		o.angles[i] += float64(2 * math.Pi * values[3*i] * u.period)
		radius = values[3*i+1] / 2
	}
	x, right := locate(0.5+float64(radius*u.aspect*simd.CosOf(o.angles[i])), u.nx)
	y, below := locate(0.5+float64(radius*simd.SinOf(o.angles[i])), u.ny)
	corner := u.index(x, y)
	return [4]int{corner, corner + 1, corner + u.stride, corner + u.stride + 1},
		[4]float64{(1 - right) * (1 - below), right * (1 - below), (1 - right) * below, right * below}
}

// locate returns the cell, of count, in which a share of the plate ends, and how far into it.
func locate(share float64, count int) (cell int, fraction float64) {
	if !(share > 0) {
		return 0, 0
	}
	place := float64(min(share, 1) * float64(count))
	cell = min(int(place), count-1)
	return cell, place - float64(cell)
}
