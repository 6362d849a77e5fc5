package all

// Making, reading and writing tables.
import _ "github.com/fmrender/fmrender/internal/ugens/table"
