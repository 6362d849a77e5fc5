package table

import (
	"fmt"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

const slotCount = 16

// slots holds the numbers of the tables behind tb0 to tb15.
type slots struct {
	sync.Mutex
	numbers [slotCount]float64
}

// lockSlots returns those of the render, locked.
func lockSlots(c *ugens.Init) *slots {
	shared, _ := builtin.HostOf(c).Shared("tb", func() (any, error) { return new(slots), nil })
	s := shared.(*slots)
	s.Lock()
	return s
}

func init() {
	for slot := range slotCount {
		name := fmt.Sprint("tb", slot)
		example := "inotes ftgen 0, 0, 4, -2, 220, 275, 330, 440\n" + name + "_init inotes\nout poscil:a(.5, " + name + "(int(4 * phasor:k(2))) - " + name + "(0) / 2)"
		builtin.Declare(builtin.Opcode{
			Name: name + "_init", Family: family, Example: example, Params: "ifn: the table",
			Doc: "Chooses the table that " + name + " reads, in all notes that start from now on.",
			Forms: []builtin.Form{{Signature: "<- ifn", Effects: builtin.Conducts, Once: func(c *ugens.Init) error {
				_, err := builtin.HostOf(c).TableForLater(c.Float(0))
				s := lockSlots(c)
				defer s.Unlock()
				s.numbers[slot] = c.Float(0)
				return err
			}}},
		}, builtin.Opcode{
			Name: name, Family: family, Example: example, Params: "xres: the value\nxndx: the point, from 0; it is rounded, and must lie in the table",
			Doc: "Reads the table that " + name + "_init has chosen. tab does the same for any table.",
			Forms: []builtin.Form{
				{Signature: "ires <- indx", Once: func(c *ugens.Init) error {
					t := slotTab{slot: slot}
					if err := t.Init(c); err != nil {
						return err
					}
					return t.readOnce(c)
				}},
				{Signature: "kres <- kndx", New: func() ugens.Unit { return &slotTab{slot: slot} }},
			},
		})
	}
}

type slotTab struct {
	tab
	slot int
}

func (t *slotTab) Init(c *ugens.Init) (err error) {
	s := lockSlots(c)
	number := s.numbers[t.slot]
	if s.Unlock(); number == 0 {
		return fmt.Errorf("tb%d_init has to choose its table first", t.slot)
	}
	t.table, err = c.Table(number)
	return err
}
