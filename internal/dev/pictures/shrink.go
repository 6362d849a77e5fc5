package main

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"slices"

	"github.com/fmrender/fmrender/internal/command/safefile"
)

// shrink rewrites a PNG file with its 256 commonest colours.
func shrink(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	full, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return err
	}
	small := image.NewPaletted(full.Bounds(), commonest(full, 256))
	draw.Draw(small, small.Rect, full, image.Point{}, draw.Src)
	var out bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&out, small); err != nil {
		return err
	}
	return safefile.WriteFile(path, out.Bytes())
}

// commonest counts colours in cells of eight levels a channel, so that near ones do not crowd out the rest.
func commonest(picture image.Image, n int) (palette color.Palette) {
	counts, sample := map[uint32]int{}, map[uint32]color.Color{}
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			r, g, b, _ := picture.At(x, y).RGBA()
			cell := r>>11<<10 | g>>11<<5 | b>>11
			if counts[cell]++; counts[cell] == 1 {
				sample[cell] = picture.At(x, y)
			}
		}
	}
	cells := slices.SortedFunc(maps.Keys(counts), func(a, b uint32) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	for _, cell := range cells[:min(n, len(cells))] {
		palette = append(palette, sample[cell])
	}
	return palette
}
