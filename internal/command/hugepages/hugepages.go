// Package hugepages puts the first part of the heap on huge pages, where Linux gives those only on request.
// A short render otherwise spends up to a third of its time on page faults, above all in a virtual machine.
//
// Importing it is enough. It imports so little that it is initialised before the packages that allocate.
package hugepages
