package written

import (
	"bytes"
	"sync"
)

// memory is the medium of a file that is only ever read back.
type memory struct {
	mutex sync.Mutex
	data  []byte
}

func (m *memory) WriteAt(p []byte, offset int64) (int, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.data = append(m.data, make([]byte, max(int(offset)+len(p)-len(m.data), 0))...)
	return copy(m.data[offset:], p), nil
}

func (m *memory) ReadAt(p []byte, offset int64) (int, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return bytes.NewReader(m.data).ReadAt(p, offset)
}

func (m *memory) Discard() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.data = nil
}
