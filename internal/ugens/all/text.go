package all

import _ "github.com/fmrender/fmrender/internal/ugens/text" // links the text opcodes
