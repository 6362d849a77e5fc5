// Package denormal keeps decaying feedback fast: processors are slow on numbers below 1e-308, so
// the threads that render treat them as zero.
package denormal

import "runtime"

// Flushed runs f on one thread that flushes denormal numbers to zero.
func Flushed(f func()) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	mode := floatMode()
	defer setFloatMode(mode)
	setFloatMode(mode | flushBits)
	f()
}
