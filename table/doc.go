// Package table reads and writes tables as Arrow IPC files, compressed with zstd.
//
// A file has one row for each node, with the columns kappa, gamma and each independent
// quantity, so any Arrow reader can use it. Its metadata gives the model, the
// grid, the measured errors and a checksum; docs/internals/format.md has the details.
// [Load] and [Decode] read the flat format of package interp too.
// A table with phases has the rows of each of its patches, and a column phase.
// Every later release will open the files that this one writes.
package table
