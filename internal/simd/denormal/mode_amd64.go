package denormal

const flushBits = 1<<15 | 1<<6 // MXCSR: flush to zero, denormals are zero

func floatMode() uint32
func setFloatMode(mode uint32)
