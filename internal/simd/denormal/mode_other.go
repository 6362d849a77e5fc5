//go:build !amd64 && !arm64

package denormal

const flushBits = 0

func floatMode() uint32   { return 0 }
func setFloatMode(uint32) {}
