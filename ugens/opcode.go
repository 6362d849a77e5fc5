package ugens

// Opcode declares a unit generator of one's own, for orchestra.Options.
type Opcode struct {
	Name string
	// Signature names the results and the arguments, as in "ares <- xndx, ifn, Smode, ibias=0". The
	// first letter of a name gives its type: a, k or i; for an argument also S, or x for any of a, k
	// and i. "=" gives a default, and "..." lets the last argument repeat. A string is read at init time.
	Signature string
	// New makes the unit for one use of the opcode in one note. A panic in a unit fails its note.
	New func() Unit
}
