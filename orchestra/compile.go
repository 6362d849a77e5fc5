package orchestra

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

const maxInstrument = 1 << 24

// compiler holds what the bodies of one orchestra share.
type compiler struct {
	text            *source.Text
	opcodes         builtin.Registry
	program         *ir.Program
	log             *syntax.Log
	globals         map[string]*ir.Var
	reserved        map[string]float64 // the values of the header, by name
	own             map[string][]*userOpcode
	signatures      map[string][]*signature
	subcalls        []subcall
	instrumentNames []string
	widgets         map[*ir.Var]*ir.Var // the value of the widget whose handle a variable holds
	warnings        source.Diagnostics
	lacks           source.Diagnostics // those of every body
	localKsmps      bool               // somewhere a body runs at a ksmps of its own
	inlined         int                // operations and statements that inlining has added
}

// compileSpan checks the orchestra in span. The program is nil if there are errors.
func compileSpan(span source.Span, env source.Env, opts front.OrchestraOptions) (*ir.Program, source.Diagnostics) {
	text, diagnostics := source.Expand(span, source.Orchestra, env)
	if diagnostics.Failed() {
		return nil, diagnostics
	}
	if opts.Opcodes == nil {
		opts.Opcodes = builtin.All()
	}
	c := &compiler{
		text: text, log: &syntax.Log{Text: text}, opcodes: opts.Opcodes,
		program: &ir.Program{Instruments: map[int]*ir.Body{}, Names: map[string]int{}},
		widgets: map[*ir.Var]*ir.Var{}, globals: map[string]*ir.Var{}, own: map[string][]*userOpcode{}, signatures: map[string][]*signature{},
	}
	if file := syntax.Parse(c.log, c.isOpcode); !c.log.Full() {
		c.compile(file, opts)
	}
	if len(c.log.Errors) > 0 { // the piece cannot play anyway, so tell all that there is room for
		for _, d := range c.lacks {
			c.log.Add(d)
		}
	}
	diagnostics = append(diagnostics, inOrder(append(c.warnings, c.log.Errors...))...)
	if diagnostics.Failed() {
		return nil, diagnostics
	}
	keepHops(c.program)
	return c.program, diagnostics
}

func (c *compiler) compile(file *syntax.File, opts front.OrchestraOptions) {
	setup := c.header(file.Setup.Body, opts)
	c.declareGlobals(setup)
	var instruments []*syntax.Block
	var opcodes []*userOpcode
	for _, block := range file.Blocks {
		c.declareGlobals(block.Body)
		c.localKsmps = c.localKsmps || uses(block.Body, "setksmps")
		if block.Head.Verb.Text == "instr" {
			instruments = append(instruments, block)
			for _, e := range block.Head.Args {
				if name := strings.TrimLeft(c.quote(e), "+ "); e.Kind == syntax.Name || e.Kind == syntax.Unary && e.Args[0].Kind == syntax.Name {
					c.instrumentNames = append(c.instrumentNames, name)
				}
			}
		} else {
			c.attempt(func() { opcodes = append(opcodes, c.define(block)) })
		}
	}
	c.localKsmps = c.localKsmps || c.passesKsmps(file)
	for _, u := range opcodes {
		c.separate(u)
	}
	s := c.newBody("the header", 0).newScope(setup)
	s.lower()
	c.program.Setup = s.finish()
	c.number(instruments)
	c.linkSubinstruments()
}

func uses(body []*syntax.Statement, verbs ...string) bool {
	return slices.ContainsFunc(body, func(st *syntax.Statement) bool {
		return !st.Label && slices.Contains(verbs, st.Verb.Text)
	})
}

// number compiles the instruments. Named ones take the lowest free numbers, those with a + last.
func (c *compiler) number(blocks []*syntax.Block) {
	type named struct {
		name *syntax.Expr
		body *ir.Body
	}
	var early, late []named
	for _, block := range blocks {
		body := c.instrument(block)
		if len(block.Head.Args) == 0 && !block.Head.Broken {
			c.report(wordAt(block.Head.Verb), "instr needs a number or a name")
		}
		for _, e := range block.Head.Args {
			switch {
			case e.Kind == syntax.Name:
				early = append(early, named{e, body})
			case e.Kind == syntax.Unary && e.Text == "+" && e.Args[0].Kind == syntax.Name:
				late = append(late, named{e.Args[0], body})
			case e.Kind != syntax.Number || e.Value < 1 || e.Value > maxInstrument || e.Value != math.Trunc(e.Value):
				c.report(e, "an instrument needs a name or a whole number from 1 to %d", maxInstrument)
			case c.program.Instruments[int(e.Value)] != nil:
				c.redefined(e, c.program.Instruments[int(e.Value)])
			default:
				c.program.Instruments[int(e.Value)] = body
			}
		}
	}
	free := 1
	for _, n := range append(early, late...) {
		if taken, ok := c.program.Names[n.name.Text]; ok {
			d := c.warn(n.name, "instrument %s is defined twice, and the first definition counts", n.name.Text)
			d.Notes = append(d.Notes, source.Note{Pos: c.program.Instruments[taken].Pos, Message: "the first definition is here"})
			continue
		}
		for c.program.Instruments[free] != nil {
			free++
		}
		c.program.Instruments[free], c.program.Names[n.name.Text] = n.body, free
	}
}

func (c *compiler) redefined(e *syntax.Expr, first *ir.Body) {
	d := c.report(e, "instrument %s is defined twice", e.Text)
	d.Notes = append(d.Notes, source.Note{Pos: first.Pos, Message: "the first definition is here"})
}

func (c *compiler) instrument(block *syntax.Block) *ir.Body {
	names := make([]string, len(block.Head.Args))
	for i, e := range block.Head.Args {
		names[i] = strings.TrimPrefix(c.quote(e), "+")
		if e.Kind == syntax.Number {
			names[i] = strconv.FormatFloat(e.Value, 'f', -1, 64)
		}
	}
	name, at := strings.Join(names, ", "), block.Head.Verb.Offset
	s := c.newBody(name, at).newScope(block.Body)
	s.inInstrument, s.ownKsmps = true, uses(block.Body, "setksmps")
	s.lower()
	body := s.finish()
	if len(body.Lacks) > 0 {
		return c.unplayable(body, at)
	}
	if !s.ownKsmps {
		return body
	}
	outer := c.newBody(name, at)
	outer.body.Defaults = body.Defaults
	outer.emit(ir.Op{Code: ir.CallUser, When: always, Callee: body})
	return outer.finish()
}

// inOrder sorts the messages about each file by place.
func inOrder(ds source.Diagnostics) source.Diagnostics {
	rank := map[*source.File]int{}
	for _, d := range ds {
		if _, seen := rank[d.Pos.File]; !seen {
			rank[d.Pos.File] = len(rank)
		}
	}
	slices.SortStableFunc(ds, func(a, b *source.Diagnostic) int {
		return cmp.Or(rank[a.Pos.File]-rank[b.Pos.File], a.Pos.Offset-b.Pos.Offset)
	})
	return ds
}
