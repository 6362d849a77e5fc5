package scanned

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unsafe"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// link is a spring that pulls a mass towards another. One that pulls both is two links.
type link struct {
	mass, other int
	stiffness   float64
}

func reserveLink(c *ugens.Init) error {
	return builtin.HostOf(c).Reserve(2*float64(unsafe.Sizeof(link{})), "the springs")
}

// tableLinks reads a square matrix of stiffnesses.
func tableLinks(c *ugens.Init, number float64, masses int) (links []link, err error) {
	table, err := c.Table(number)
	if err != nil {
		return nil, err
	}
	if table.Len()/masses < masses {
		return nil, fmt.Errorf("table %d has %d points, but the springs of %d masses need %d", table.Number, table.Len(), masses, masses*masses)
	}
	for i, stiffness := range table.Data[:masses*masses] {
		if stiffness != 0 {
			if err = reserveLink(c); err != nil {
				return nil, err
			}
			links = append(links, link{i / masses, i % masses, stiffness})
		}
	}
	return links, nil
}

func readLinks(c *ugens.Init, name string, masses int) ([]link, error) {
	file, err := builtin.HostOf(c).Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	links, err := parseLinks(file, masses, func() error { return reserveLink(c) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return links, nil
}

// parseLinks reads a pair of masses from each line, but for the tags such as <MATRIX> that stand round them.
func parseLinks(text io.Reader, masses int, reserve func() error) (links []link, err error) {
	lines := bufio.NewScanner(text)
	for number := 1; lines.Scan(); number++ {
		fields := strings.Fields(lines.Text())
		if len(fields) == 0 || strings.HasPrefix(fields[0], "<") {
			continue
		}
		var ends [2]int
		for i := range ends {
			if len(fields) == len(ends) {
				ends[i], err = strconv.Atoi(fields[i])
			}
			if len(fields) != len(ends) || err != nil || ends[i] < 0 || ends[i] >= masses {
				return nil, fmt.Errorf("line %d must name two masses from 0 to %d", number, masses-1)
			}
		}
		if err = reserve(); err != nil {
			return nil, err
		}
		links = append(links, link{ends[0], ends[1], 1})
	}
	return links, lines.Err()
}
