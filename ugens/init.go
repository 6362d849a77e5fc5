package ugens

import (
	"github.com/fmrender/fmrender/internal/wire"
)

// Header holds the constants of an orchestra.
type Header struct {
	SR            float64
	Ksmps         int
	Channels      int
	InputChannels int
	ZeroDBFS      float64
	A4            float64
}

// Init is what a unit sees at init time. It is valid only during the call. Arguments and results are
// numbered from 0 as in the signature, defaults filled in.
type Init struct {
	setup  wire.Setup // first, so that the engine can reach it
	Header            // Ksmps is the local one, where setksmps has changed it
}

// host is the part of the engine that every unit may ask.
type host interface {
	Table(number float64) (*Table, error)
	Alloc(n float64, what string) ([]float64, error)
	Warn(format string, args ...any)
}

// KR returns the control rate.
func (c *Init) KR() float64 { return c.SR / float64(c.Ksmps) }

// Rate returns the unit's own rate: sr or kr.
func (c *Init) Rate() float64 {
	if c.setup.Audio {
		return c.SR
	}
	return c.KR()
}

// Float returns argument i. For a signal that is the value left by init or by the last period.
func (c *Init) Float(i int) float64 { return c.setup.Args[i].Data[0] }

// Floats returns a copy of the arguments from i on.
func (c *Init) Floats(i int) []float64 {
	values := make([]float64, len(c.setup.Args)-i)
	for n := range values {
		values[n] = c.Float(i + n)
	}
	return values
}

// Text returns the string argument i.
func (c *Init) Text(i int) string { return c.setup.Args[i].Object.Text }

// Set gives the i- or k-rate result i its value at init time.
func (c *Init) Set(i int, value float64) { c.setup.Results[i].Data[0] = value }

// Table returns a function table to read, now and as the note plays. Number -1 is the built-in sine.
func (c *Init) Table(number float64) (*Table, error) { return c.setup.Host.(host).Table(number) }

// Alloc returns n zeros that count against the memory limit until the note ends or the unit is
// initialised again. what names them in the error, as in "the delay line".
func (c *Init) Alloc(n float64, what string) ([]float64, error) {
	return c.setup.Host.(host).Alloc(n, what)
}

// Warn reports a likely slip at the statement, once.
func (c *Init) Warn(format string, args ...any) { c.setup.Host.(host).Warn(format, args...) }
