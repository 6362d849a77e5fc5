package mp3

// Header is the four bytes that start each packet, which the standard calls a frame.
type Header uint32

func (h Header) version() int { return int(h >> 19 & 3) } // 3 is MPEG-1, 2 is MPEG-2, 0 is MPEG-2.5
func (h Header) mpeg1() bool  { return h.version() == 3 }

func (h Header) joint() bool     { return h>>6&3 == 1 }
func (h Header) midSide() bool   { return h.joint() && h>>5&1 != 0 }
func (h Header) intensity() bool { return h.joint() && h>>4&1 != 0 }

// Layer returns 1, 2 or 3, or 4 for none.
func (h Header) Layer() int { return 4 - int(h>>17&3) }

// Channels returns 1 or 2.
func (h Header) Channels() int {
	if h>>6&3 == 3 {
		return 1
	}
	return 2
}

// Rate returns the sample rate, or 0 for none.
func (h Header) Rate() int {
	return [4]int{44100, 48000, 32000}[h>>10&3] >> [4]int{2, 0, 1, 0}[h.version()]
}

// Frames returns how many frames of sound the packet holds.
func (h Header) Frames() int {
	if h.mpeg1() || h.Layer() == 2 {
		return 2 * lines
	}
	return lines
}

// BitRate returns the bits a second, or 0 if the header does not state them.
func (h Header) BitRate() int {
	kilobits := [16]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
	switch {
	case h.mpeg1() && h.Layer() == 2:
		kilobits = [16]int{0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384}
	case h.mpeg1():
		kilobits = [16]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}
	}
	return 1000 * kilobits[h>>12&15]
}

// Size returns the bytes of the packet, or 0 if h starts none of layer II or III.
func (h Header) Size() int {
	if h>>21 != 0x7ff || h.version() == 1 || h.Rate() == 0 || h.Layer() != 2 && h.Layer() != 3 || h.BitRate() == 0 {
		return 0
	}
	return h.Frames()/8*h.BitRate()/h.Rate() + int(h>>9&1)
}

// Continues reports whether h can belong to the same stream as first.
func (h Header) Continues(first Header) bool {
	const versionLayerRate = 0xfffe0c00
	return h.Size() > 0 && (h^first)&versionLayerRate == 0
}

// sideStart is the offset of the side information, which follows a checksum if there is one.
func (h Header) sideStart() int { return 6 - 2*int(h>>16&1) }

// DataStart returns the offset in the packet of its main data.
func (h Header) DataStart() int {
	if h.mpeg1() {
		return h.sideStart() + 2 + 15*h.Channels()
	}
	return h.sideStart() + 1 + 8*h.Channels()
}
