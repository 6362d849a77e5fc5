package all

import _ "github.com/fmrender/fmrender/internal/ugens/language" // links the language opcodes
