package simd

//go:generate go run ./asm

import "golang.org/x/sys/cpu"

// useAVX2 selects the kernels. GODEBUG=cpu.avx2=off turns it off for a whole run.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI2

// useAVX512 widens some of them further, on the processors that do not slow down for it.
// GODEBUG=cpu.avx512f=off turns it off.
var useAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512VBMI2

// Plain runs f with the plain Go kernels. It is for tests, which must run nothing else meanwhile.
func Plain(f func()) {
	defer func(was bool) { useAVX2 = was }(useAVX2)
	useAVX2 = false
	f()
}

// vector reports whether n values go to an AVX2 kernel. For fewer than 8, the call costs more than it saves.
func vector(n int) bool { return n >= 8 && useAVX2 }

// Narrow runs f without the AVX-512 kernels. Like Plain, it is for tests.
func Narrow(f func()) {
	defer func(was bool) { useAVX512 = was }(useAVX512)
	useAVX512 = false
	f()
}
