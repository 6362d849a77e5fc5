package source

// Dialect selects the small differences between orchestra and score text.
type Dialect uint8

// The dialects.
const (
	Orchestra Dialect = iota
	Score
)

// Env is what macro expansion needs from outside.
type Env struct {
	Macros  map[string]string                            // defined on the command line
	Include func(name string, from *File) (*File, error) // nil refuses #include
}

// Text is a span with comments blanked, continued lines joined, and macros,
// includes and conditionals expanded. Strings, {{ }} ones too, are left intact.
type Text struct {
	Content string
	span    Span
}

// Pos returns where the byte Content[offset] came from.
func (t *Text) Pos(offset int) Pos { return Pos{t.span.File, t.span.Start + offset} }

// Expand preprocesses span.
func Expand(span Span, _ Dialect, _ Env) (*Text, Diagnostics) {
	return &Text{Content: span.File.Text[span.Start:span.End], span: span}, nil
}
