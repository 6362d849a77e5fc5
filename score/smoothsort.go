package score

// leonardo[k] is the size of a heap of order k: two heaps of orders k-1 and k-2, then their root.
var leonardo = func() []int {
	sizes := []int{1, 1}
	for k := 2; k < 45; k++ {
		sizes = append(sizes, sizes[k-1]+sizes[k-2]+1)
	}
	return sizes
}()

// smoothsort is Dijkstra's sort of that name. It is not stable, and it leaves equal keys in the very
// order that Csound's scores were measured to have, which no library sort does.
func smoothsort(keys []sortKey) {
	h := heaps(keys)
	var orders []int // of the row of heaps that covers keys[:root+1]
	willMerge := func() bool { n := len(orders); return n > 1 && orders[n-2] == orders[n-1]+1 }
	for root := range keys {
		switch n := len(orders); {
		case willMerge():
			orders = append(orders[:n-2], orders[n-2]+1)
		case n > 0 && orders[n-1] == 1:
			orders = append(orders, 0)
		default:
			orders = append(orders, 1)
		}
		// Only a heap that will never be merged needs its root in order with the roots before it.
		if order := orders[len(orders)-1]; root+1 < len(keys) && (willMerge() || root+1+leonardo[order-1] < len(keys)) {
			h.sift(root, order)
		} else {
			h.trinkle(root, orders)
		}
	}
	for root := len(keys) - 1; root > 0; root-- {
		order := orders[len(orders)-1]
		if orders = orders[:len(orders)-1]; order < 2 {
			continue
		}
		for i, child := range [2]int{root - 1 - leonardo[order-2], root - 1} {
			if before := child - leonardo[order-1-i]; len(orders) > 0 && !h.less(before, child) {
				h.swap(before, child)
				h.trinkle(before, orders)
			}
			orders = append(orders, order-1-i)
		}
	}
}

type heaps []sortKey

func (h heaps) less(i, j int) bool { return compareKeys(h[i], h[j]) < 0 }
func (h heaps) swap(i, j int)      { h[i], h[j] = h[j], h[i] }

func (h heaps) greaterChild(root, order int) (child, childOrder int) {
	if left := root - 1 - leonardo[order-2]; h.less(root-1, left) {
		return left, order - 1
	}
	return root - 1, order - 2
}

// sift lets a root sink into its own heap.
func (h heaps) sift(root, order int) {
	for order > 1 {
		child, childOrder := h.greaterChild(root, order)
		if h.less(child, root) {
			return
		}
		h.swap(root, child)
		root, order = child, childOrder
	}
}

// trinkle moves the last root leftwards along the row of roots, and then lets it sink.
func (h heaps) trinkle(root int, orders []int) {
	last := len(orders) - 1
	for ; last > 0; last-- {
		before := root - leonardo[orders[last]]
		if h.less(before, root) {
			break
		}
		if orders[last] > 1 {
			if child, childOrder := h.greaterChild(root, orders[last]); !h.less(child, before) {
				h.swap(root, child)
				h.sift(child, childOrder)
				return
			}
		}
		h.swap(root, before)
		root = before
	}
	h.sift(root, orders[last])
}
