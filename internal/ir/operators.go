package ir

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
)

// Apply returns x op y for the binary operations from Add to Or.
func (c Code) Apply(x, y float64) float64 {
	switch c {
	case Add:
		return x + y
	case Sub:
		return x - y
	case Mul:
		return x * y
	case Div:
		return x / y
	case Mod:
		return builtin.Remainder(x, y)
	case Pow:
		return simd.PowOf(x, y)
	case BitAnd:
		return float64(builtin.Bits(x) & builtin.Bits(y))
	case BitOr:
		return float64(builtin.Bits(x) | builtin.Bits(y))
	case BitXor:
		return float64(builtin.Bits(x) ^ builtin.Bits(y))
	case ShiftLeft:
		return float64(builtin.Bits(x) << (builtin.Bits(y) & 31))
	case ShiftRight:
		return float64(builtin.Bits(x) >> (builtin.Bits(y) & 31))
	case Less:
		return Truth(x < y)
	case LessEqual:
		return Truth(x <= y)
	case Equal:
		return Truth(x == y)
	case NotEqual:
		return Truth(x != y)
	case And:
		return Truth(x != 0 && y != 0)
	default:
		return Truth(x != 0 || y != 0)
	}
}

// Truth is the number that a condition stands for: 1 or 0.
func Truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
