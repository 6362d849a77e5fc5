package render

import (
	"errors"
	"fmt"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Opcode declares a unit generator of one's own that works on plain signals. A [ugens.Opcode] can also read tables and strings.
type Opcode struct {
	Name string
	// Signature names the results and the arguments, as in "ares <- asig, kdrive, ibias=0". The first
	// letter gives the rate, and "=" a default. The results are all a or all k, and set the unit's own
	// rate. Arguments are i, k, or with audio results also a, or x for any of the three.
	Signature string
	// New makes the unit for one use of the opcode in one note, and again for a reinit or a tied note.
	// An error fails the note, and is reported at the statement.
	New func(Setup) (Unit, error)
}

// Setup is what a unit knows at its start.
type Setup struct {
	Rate     float64   // the samples of a second at the unit's own rate: sr or kr
	ZeroDBFS float64   // the amplitude of full scale
	Args     []float64 // the value of each i-rate argument; 0 for the others
}

// Unit computes signals. The units of different notes run at the same time.
type Unit interface {
	// Process fills every result. All slices have one length, and slower arguments are held to the
	// unit's own rate. It must neither keep the slices nor change args, and its output must not depend
	// on how the samples are divided among calls.
	Process(results, args [][]float64)
}

// registry returns the built-in opcodes together with these.
func registry(opcodes []Opcode) (builtin.Registry, error) {
	units := make([]ugens.Opcode, len(opcodes))
	for i, op := range opcodes {
		if err := op.checkRates(); err != nil {
			return nil, fmt.Errorf("opcode %q: %w", op.Name, err)
		}
		if units[i] = (ugens.Opcode{Name: op.Name, Signature: op.Signature}); op.New != nil {
			units[i].New = func() ugens.Unit { return &adapter{opcode: op} }
		}
	}
	return builtin.With(units)
}

// checkRates refuses the signatures that a Unit cannot serve.
func (op Opcode) checkRates() error {
	results, args, err := (&builtin.Form{Signature: op.Signature}).Params()
	if err != nil || len(results) == 0 {
		return err
	}
	rate := results[0].Type
	for _, result := range results {
		if result.Type != rate || rate.Array || rate.Kind != wire.A && rate.Kind != wire.K {
			return errors.New("the results must be all a or all k")
		}
	}
	allowed := map[wire.Kind]string{wire.A: "ikax", wire.K: "ik"}[rate.Kind]
	for _, arg := range args {
		if arg.Type.Array || !strings.ContainsRune(allowed, rune(arg.Type.Kind)) {
			return fmt.Errorf("the argument %s must be a number whose name starts with one of %q", arg.Name, allowed)
		}
	}
	return nil
}

// adapter presents a Unit to the engine.
type adapter struct {
	opcode        Opcode
	unit          Unit
	results, args [][]float64
}

func (a *adapter) Init(c *ugens.Init) (err error) {
	setup := Setup{Rate: c.Rate(), ZeroDBFS: c.ZeroDBFS, Args: make([]float64, len(builtin.Setup(c).Args))}
	for i := range builtin.Setup(c).Args {
		if builtin.Setup(c).Kind(i) == wire.I {
			setup.Args[i] = c.Float(i)
		}
	}
	a.results, a.args = make([][]float64, len(builtin.Setup(c).Results)), make([][]float64, len(builtin.Setup(c).Args))
	a.unit, err = a.opcode.New(setup)
	return err
}

func (a *adapter) Process(b *ugens.Block) {
	for i := range a.results {
		a.results[i] = b.Out(i)
	}
	for i := range a.args {
		a.args[i] = b.In(i)
	}
	a.unit.Process(a.results, a.args)
}
