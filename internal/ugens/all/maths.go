package all

import _ "github.com/fmrender/fmrender/internal/ugens/maths" // the functions of numbers
