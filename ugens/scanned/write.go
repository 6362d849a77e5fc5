package scanned

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "scansmap", Aliases: []string{"xscansmap"}, Family: family,
		Doc: "Sets the position and the velocity of one mass of scanu or scanu2, in each period.",
		Params: `
			kpos, kvel: the position, and its change in a step
			iscan: the number of the network
			kamp, kvamp: the factors on the position and on the velocity
			iwhich: the number of the mass, from 0`,
		Example: fmt.Sprintf(stringExample, "scanu", ".3") + "scansmap oscili:k(1, 5), 0, 1, .5, 1, 8\nout scans(.4, 110, ipath, 1, 2)",
		Forms:   []builtin.Form{{Signature: "<- kpos, kvel, iscan, kamp, kvamp, iwhich=0", New: ugens.New[hand], Effects: builtin.Conducts}},
	})
}

type hand struct {
	network *network
	mass    int
}

func (h *hand) Init(c *ugens.Init) (err error) {
	if h.network, err = findNetwork(c, c.Float(2)); err != nil {
		return err
	}
	h.mass, err = h.network.mass(c.Float(5))
	return err
}

func (h *hand) Process(b *ugens.Block) {
	mass := min(h.mass, len(h.network.x)-1) // the network may have been made again, with fewer masses
	h.network.x[mass], h.network.v[mass] = b.At(0, 0)*b.At(3, 0), b.At(1, 0)*b.At(4, 0)
}
