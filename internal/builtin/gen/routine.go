package gen

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
)

// Family is the heading of the routines in the reference.
const Family = "GEN routines"

// routine declares one GEN routine. doc, params and example are as in builtin.Opcode.
type routine struct {
	number  int
	name    string // in place of a number
	args    string // as in a signature
	doc     string
	params  string
	example string

	fill     func(*request) error
	least    int  // the arguments it cannot do without
	deferred bool // size 0 leaves the size to the routine
}

// What examples share: they make itable, and then play it as a wave or as an envelope.
const (
	sawSource  = "isaw ftgen 0, 0, 256, 7, 1, 256, -1\n"
	asWave     = "\nout .4 * tablei:a(phasor:a(110), itable, 1)"
	asEnvelope = "\nout tablei:a(phasor:a(2), itable, 1) * poscil:a(.4, 440)"
	asShaper   = "\nout .4 * tablei:a(poscil:a(line:k(0, p3, .5), 220), itable, 1, .5)"
	asMelody   = "\nout poscil:a(.4, table:k(phasor:k(1), itable, 1))"
)

// routines holds the declarations by what an f statement calls them.
var routines = map[string]*routine{}

func declare(list ...routine) {
	for i, g := range list {
		routines[cmp.Or(g.name, strconv.Itoa(g.number))] = &list[i]
	}
}

// title names the routine in errors.
func (g *routine) title() string {
	if g.name != "" {
		return fmt.Sprintf("GEN %q", g.name)
	}
	return fmt.Sprintf("GEN%02d", g.number)
}

// takesFile reports whether the first argument may be the name of a file.
func (g *routine) takesFile() bool { return g.args[0] == 'T' }

func find(number float64, name string) (*routine, error) {
	const list = "; 'fmrender opcodes GEN' lists the routines"
	if name != "" {
		if g := routines[strings.ToLower(name)]; g != nil && g.name != "" {
			return g, nil
		}
		return nil, fmt.Errorf("the GEN routine %q is not supported"+list, name)
	}
	number = math.RoundToEven(math.Abs(number))
	if g := routines[strconv.Itoa(whole(number))]; g != nil {
		return g, nil
	}
	return nil, fmt.Errorf("GEN routine %g is not supported"+list, number)
}

// Declarations describes the routines as opcodes, named GEN10 or GENtanh. They are for reading, not for compiling.
func Declarations() (list []builtin.Opcode) {
	for _, g := range routines {
		doc := g.doc
		if g.deferred {
			doc += " With size 0 it works out the size itself."
		}
		list = append(list, builtin.Opcode{
			Name: "GEN" + cmp.Or(g.name, fmt.Sprintf("%02d", g.number)), Family: Family, Doc: doc, Params: g.params, Example: g.example,
			Forms: []builtin.Form{{Signature: "<- " + g.args}},
		})
	}
	return list
}

// Statement returns how an f statement begins that calls the routine with such a name.
func Statement(name string) string {
	name = strings.TrimLeft(strings.TrimPrefix(name, "GEN"), "0")
	if routines[name].name != "" {
		name = strconv.Quote(name)
	}
	return "f number time size " + name
}
