package voice

import "github.com/fmrender/fmrender/internal/builtin"

// nest is what an instrument has of its own when another plays it through subinstr.
type nest struct {
	fields builtin.Fields
	level  int // 0 inside a note's own instrument
}

func (s *site) Nest(fields builtin.Fields) {
	s.in.nextNest = &nest{fields: fields, level: s.in.innerLevel()}
}

// innerLevel returns the level of the instruments that this instance plays.
func (in *instance) innerLevel() int {
	if in.nest == nil {
		return 0
	}
	return in.nest.level + 1
}

func (in *instance) fields() *builtin.Fields {
	if in.nest != nil {
		return &in.nest.fields
	}
	return &in.voice.note.Fields
}

// nested gives each level of subinstr output channels of its own. All notes share them, since the
// caller takes and clears them straight after the call.
func (in *instance) nested(a builtin.Address) builtin.Address {
	switch channels := in.voice.world.Channels; {
	case a.Space == builtin.Nested:
		a.Index += in.innerLevel() * channels
	case a.Space == builtin.Output && in.nest != nil:
		a.Space, a.Index = builtin.Nested, a.Index+in.nest.level*channels
	}
	return a
}
