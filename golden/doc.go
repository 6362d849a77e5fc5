// Package golden holds the tests that render whole pieces, and a golden file for each example.
//
// TECHNIQUE/NAME.wav is eight short windows spread evenly over scores/examples/TECHNIQUE/NAME.csd,
// from its first frame to its last, in 16 bits. It proves only that the sound has not changed, so
// plot a piece and look at it before making it golden:
//
//	go test ./golden -run Golden/NAME -update
package golden
