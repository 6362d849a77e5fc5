package mp3

const (
	subbands = 32
	slots    = 18 // values of a subband in a granule
	lines    = subbands * slots
)

// The windows of a block.
const (
	normalWindow = iota
	startWindow
	shortWindows
	stopWindow
)

// The ways to divide a granule into bands. A mixed block is long in its lowest lines and short above.
const (
	longBlock = iota
	shortBlock
	mixedBlock
)

type edges struct {
	long  [23]int
	short [14]int
}

// band is the lines that share a scale factor, in the order of the stream. A short block has three
// bands for each range of frequencies, one for each window.
type band struct {
	start, end int
	window     int // 0 to 2, or wholeGranule
}

const wholeGranule = 3

// bands lists those of a long, a short and a mixed block.
func (e *edges) bands() (kinds [3][]band) {
	for i := range len(e.long) - 1 {
		b := band{e.long[i], e.long[i+1], wholeGranule}
		if kinds[longBlock] = append(kinds[longBlock], b); b.end <= e.mixedEdge() {
			kinds[mixedBlock] = append(kinds[mixedBlock], b)
		}
	}
	for i := range len(e.short) - 1 {
		width := e.short[i+1] - e.short[i]
		for window := range 3 {
			start := 3*e.short[i] + window*width
			b := band{start, start + width, window}
			if kinds[shortBlock] = append(kinds[shortBlock], b); start >= e.mixedEdge() {
				kinds[mixedBlock] = append(kinds[mixedBlock], b)
			}
		}
	}
	return kinds
}

// mixedEdge is the line at which a mixed block turns short.
func (e *edges) mixedEdge() int { return 3 * e.short[3] }

// granule is the side information of 576 lines of one channel.
type granule struct {
	bits       int // of the scale factors and the lines
	gain       int // in quarters of an octave
	compress   int // chooses the bits of the scale factors
	window     int
	kind       int
	longLines  int    // how many belong to long transforms
	mixed      bool   // the lowest subbands have the normal window
	regionEnds [3]int // of the lines coded in pairs
	tables     [3]int // of each region
	windowGain [4]int // by band.window; each step divides by 4
	emphasis   bool
	coarse     int // 1 if a step of a scale factor is an octave, 0 if half of one
	quadTable  int
}

func (g *granule) read(r *bitReader, h Header, e *edges) {
	*g = granule{bits: r.read(12), longLines: lines}
	paired := min(2*r.read(9), lines)
	g.gain = r.read(8) - 210
	if h.mpeg1() {
		g.compress = r.read(4)
	} else {
		g.compress = r.read(9)
	}
	if r.flag() {
		g.readSwitched(r, e)
	} else {
		g.tables = [3]int{r.read(5), r.read(5), r.read(5)}
		first := r.read(4) + 1
		g.regionEnds = [3]int{e.long[first], e.long[min(first+r.read(3)+1, len(e.long)-1)], lines}
	}
	for i, end := range g.regionEnds {
		g.regionEnds[i] = min(end, paired)
	}
	g.emphasis = h.mpeg1() && r.flag()
	g.coarse, g.quadTable = r.read(1), 32+r.read(1)
}

// readSwitched reads the part that is special to a block whose window is not the normal one.
func (g *granule) readSwitched(r *bitReader, e *edges) {
	g.window, g.mixed = r.read(2), r.flag()
	g.tables = [3]int{r.read(5), r.read(5)}
	g.windowGain = [4]int{r.read(3), r.read(3), r.read(3)}
	g.regionEnds = [3]int{e.long[8], lines, lines}
	if g.window == shortWindows {
		g.regionEnds[0], g.kind, g.longLines = e.mixedEdge(), shortBlock, 0
		if g.mixed {
			g.kind, g.longLines = mixedBlock, e.mixedEdge()
		}
	}
}

// factors are the scale factors of a granule, by band. In intensity stereo those of the right channel are positions.
type factors struct {
	values [39]int
	widths [39]int // in bits
}

// read replaces the factors, but for the groups whose bits are set in kept, from the highest of four down.
func (f *factors) read(r *bitReader, g *granule, h Header, channel, kept int) {
	row, widths := g.factorLayout(h, channel)
	at := 0
	for group, count := range factorCounts[row][g.kind] {
		for i := at; i < at+count && kept>>(3-group)&1 == 0; i++ {
			f.values[i], f.widths[i] = r.read(widths[group]), widths[group]
		}
		at += count
	}
	clear(f.values[at:])
}

// factorLayout returns the row of factorCounts, and the bits of a factor in each group.
func (g *granule) factorLayout(h Header, channel int) (row int, widths [4]int) {
	n := g.compress
	if h.mpeg1() {
		low, high := factorBits[n][0], factorBits[n][1]
		return 6, [4]int{low, low, high, high}
	}
	if channel == 1 && h.intensity() {
		switch n /= 2; {
		case n < 180:
			return 3, [4]int{n / 36, n / 6 % 6, n % 6}
		case n < 244:
			n -= 180
			return 4, [4]int{n / 16, n / 4 % 4, n % 4}
		}
		n -= 244
		return 5, [4]int{n / 3, n % 3}
	}
	switch {
	case n < 400:
		return 0, [4]int{n / 80, n / 16 % 5, n / 4 % 4, n % 4}
	case n < 500:
		n -= 400
		return 1, [4]int{n / 20, n / 4 % 5, n % 4}
	}
	n, g.emphasis = n-500, true
	return 2, [4]int{n / 3, n % 3}
}
