package builtin

import (
	"errors"
	"fmt"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// With returns the built-in opcodes together with some from a Go program.
func With(opcodes []ugens.Opcode) (Registry, error) {
	all := All()
	for _, op := range opcodes {
		form := Form{Signature: op.Signature, New: func() ugens.Unit { return &foreign{opcode: op} }}
		if err := check(op, &form); err != nil {
			return nil, fmt.Errorf("opcode %q: %w", op.Name, err)
		}
		all.Add(&Opcode{Name: op.Name, Own: true, Facts: Releases, Forms: []Form{form}})
	}
	return all, nil
}

func check(op ugens.Opcode, form *Form) error {
	results, args, err := form.Params()
	switch {
	case op.Name == "" || source.NameLength(op.Name) != len(op.Name):
		return errors.New("a name is a letter, then letters, digits or underscores")
	case op.New == nil:
		return errors.New("it has no New function")
	case err != nil:
		return err
	case len(results) == 0:
		return errors.New("it needs a result")
	}
	for _, result := range results {
		if !result.Type.Numeric() {
			return fmt.Errorf("the result %s must be a number whose name starts with a, k or i", result.Name)
		}
	}
	for _, arg := range args {
		if arg.Type.Array || !strings.ContainsRune("ikaxS", rune(arg.Type.Kind)) || arg.Optional && arg.Type.Kind == wire.S {
			return fmt.Errorf("the argument %s must be a number whose name starts with a, k, i or x, or a string without a default", arg.Name)
		}
	}
	return nil
}

// foreign blames the panics of a unit on its opcode.
type foreign struct {
	opcode ugens.Opcode
	unit   ugens.Unit
}

func (f *foreign) Init(c *ugens.Init) (err error) {
	defer f.catch(func(format string, args ...any) { err = fmt.Errorf(format, args...) })
	if f.unit == nil {
		f.unit = f.opcode.New()
	}
	return f.unit.Init(c)
}

func (f *foreign) Process(b *ugens.Block) {
	defer f.catch(b.Fail)
	f.unit.Process(b)
}

func (f *foreign) catch(fail func(format string, args ...any)) {
	if cause := recover(); cause != nil {
		fail("the Go code of %s panicked: %v", f.opcode.Name, cause)
	}
}
