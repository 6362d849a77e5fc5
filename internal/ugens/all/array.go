package all

import _ "github.com/fmrender/fmrender/internal/ugens/array" // links the array opcodes
