package recording

import "github.com/fmrender/fmrender/internal/audio/soundfile"

// Coding returns how a file stores its samples, and their bits.
func (r *Recording) Coding() (coding soundfile.Coding, bits int) {
	return r.reader.Coding, r.reader.Bits
}

// BitRate returns the mean bits a second of an open MP3 file, or 0 for any other file.
func (r *Recording) BitRate() float64 { return r.reader.BitRate() }

// KeepEncoderDelay makes an MP3 file start as it does for Csound's MP3 opcodes: with the silence that
// its encoder added. It must come before the first Read.
func (r *Recording) KeepEncoderDelay() {
	r.reader.KeepEncoderDelay()
	r.Frames = r.reader.Frames
}
