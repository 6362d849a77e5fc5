package soundfile

// readWave64 reads WAV whose chunks have a GUID for a name, and a size of 64 bits that counts their header.
func readWave64(f *file, start int64) (*Reader, error) {
	const headerSize = 24
	var format []byte
	var data chunk
	for at := start + 40; at < f.size && (format == nil || data.id == ""); {
		h := f.bytes(at, headerSize)
		if len(h) < headerSize {
			break
		}
		c := chunk{string(h[:4]), at + headerSize, int64(min(le.Uint64(h[16:]), hugeSize)) - headerSize}
		switch c.id {
		case "fmt ":
			format = f.body(c)
		case "data":
			if data = c; c.size <= 0 || c.size >= hugeSize-headerSize { // as from a pipe
				data.size = -1
			}
		}
		at = c.start + (max(c.size, 0)+7)&^7
	}
	return attachWAV(&Reader{}, f, format, betweenHeaders(f, start, data), le)
}
