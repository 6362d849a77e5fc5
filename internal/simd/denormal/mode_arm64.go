package denormal

const flushBits = 1 << 24 // FPCR: flush to zero

func floatMode() uint64
func setFloatMode(mode uint64)
