package gen

import "github.com/fmrender/fmrender/ugens"

// A table's arguments lie in the spare capacity of its points, so that they last exactly as long.
// The memory limit does not see them, so they are kept only while they are few beside the table.
const fewArguments = 64

// withArguments returns n zeros that carry args.
func withArguments(n int, args []float64) []float64 {
	if len(args) > max(fewArguments, n/4) {
		args = nil
	}
	data := make([]float64, n+len(args))
	copy(data[n:], args)
	return data[:n]
}

// Arguments returns what a table's routine was given, with NaN for a file's name. It is empty if they were not kept.
func Arguments(t *ugens.Table) []float64 { return t.Data[len(t.Data):cap(t.Data)] }
