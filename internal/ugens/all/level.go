package all

import _ "github.com/fmrender/fmrender/internal/ugens/level" // the opcodes that measure and shape levels
