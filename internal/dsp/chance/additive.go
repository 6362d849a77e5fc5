package chance

// Additive is the lagged Fibonacci generator x[n] = x[n-3] + x[n-31] mod 2^32. From its first state
// it gives the numbers of C's rand on Linux, which a few opcodes of Csound draw.
type Additive struct {
	lags [31]uint32
	at   int
}

// NewAdditive returns the generator as a program finds it.
func NewAdditive() *Additive {
	g := &Additive{at: 3}
	for i, x := 0, uint64(1); i < len(g.lags); i, x = i+1, x*16807%(1<<31-1) {
		g.lags[i] = uint32(x)
	}
	for range 10 * len(g.lags) {
		g.Below(1)
	}
	return g
}

// Below draws a whole number from 0 to n - 1.
func (g *Additive) Below(n int) int {
	g.lags[g.at] += g.lags[(g.at+len(g.lags)-3)%len(g.lags)]
	x := g.lags[g.at] >> 1
	g.at = (g.at + 1) % len(g.lags)
	return int(x) % n
}
