package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/table/atomicfile"
)

// output holds --format, -o and --verbatim.
type output struct {
	format, path string
	verbatim     bool
}

// formatOf gives the format of results by the extension of their file.
var formatOf = map[string]string{
	".csv": "csv", ".tsv": "tsv", ".tab": "tsv", ".json": "json",
	".parquet": "parquet", ".parq": "parquet", ".pq": "parquet", ".arrow": "arrow", ".feather": "arrow", ".ipc": "arrow",
}

// The extensions of formats that results are never written in. With no --format, the first are refused, and the others get a warning.
var (
	refusedExtensions = strings.Fields(".xlsx .xls .ods .gz .zst .zip .npy .npz .h5 .hdf5 .jsonl .ndjson .arrows .ykw .png .svg .pdf")
	foreignExtensions = strings.Fields(`.ecsv .fits .fit .fts .vot .votable .asdf .ipac .rdb .psv .xml .html .htm .yaml .yml .toml .md .rst .tex .rtf .doc .docx
		.xlsm .xlsb .mat .nc .nc4 .cdf .hdf .hdf4 .he5 .zarr .root .pkl .pickle .rds .rda .rdata .dta .sav .jld .jld2 .orc .avro .msgpack .bson .db .sql .sqlite
		.sqlite3 .duckdb .vtk .vtu .bz2 .xz .lz4 .lzma .br .z .gzip .zstd .7z .rar .tar .tgz .jpg .jpeg .gif .tif .tiff .eps .ps`)
)

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func (o *output) addFlags(cmd *cobra.Command) {
	addChoice(cmd, &o.format, "format", "format of the results (default text, or the one that -o's extension implies)", report.Formats()...)
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write the results to `FILE`, not to standard output")
}

// chooseFormat takes the format from -o's extension, unless --format gave it.
func (o *output) chooseFormat() error {
	if o.format == "" {
		o.format = formatOf[extension(o.path)]
	}
	if o.format == "" {
		if e := extension(o.path); slices.Contains(refusedExtensions, e) {
			return fmt.Errorf("cannot write results as %s; use .csv, .tsv, .json, .parquet, .arrow or .txt, or give --format", e)
		}
		o.format = "text"
	}
	return o.checkTerminal(report.IsBinary(o.format))
}

func (o *output) isStdout() bool { return o.path == "" || o.path == "-" }

func (o *output) checkTerminal(isBinary bool) error {
	if isBinary && o.isStdout() && term.IsTerminal(int(os.Stdout.Fd())) {
		return fmt.Errorf("%s is not text; write it to a file with -o, or to a pipe", o.format)
	}
	return nil
}

func (o *output) write(cmd *cobra.Command, rows frame.Reader) error {
	return o.writeTo(cmd, func(w io.Writer) error {
		return report.Write(w, rows, report.Options{Format: o.format, Verbatim: o.verbatim, Warn: warner(cmd)})
	})
}

// evaluate writes the results of a job on a source, and returns the counts of its states. Reading,
// computing and writing run at once.
func (o *output) evaluate(cmd *cobra.Command, src source, job states.Job) (states.Counts, error) {
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	job.Model, job.Rows = src, frame.ReadAhead(ctx, job.Rows)
	results, err := states.Evaluate(job)
	if err != nil {
		return states.Counts{}, err
	}
	limitGarbage()
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1) // a goroutine that waits for the disk holds its place for up to 10 ms
	maps.Copy(results.Schema().Metadata, src.metadata())
	if err := o.write(cmd, frame.ReadAhead(ctx, results)); err != nil {
		return states.Counts{}, err
	}
	return results.Counts, nil
}

// limitGarbage keeps the heap within a fixed margin of the tables. The collector would
// otherwise let it grow to twice all that is in use.
func limitGarbage() {
	const margin = 80 << 20
	if os.Getenv("GOMEMLIMIT") == "" {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		debug.SetMemoryLimit(int64(stats.HeapAlloc) + margin)
		debug.SetGCPercent(400) // so that the limit, and not the usual doubling, starts a collection
	}
}

// writeTo calls write on the output file, or on standard output.
func (o *output) writeTo(cmd *cobra.Command, write func(io.Writer) error) error {
	writeUntilCancelled := func(w io.Writer) error { return write(cancellableWriter{cmd.Context(), w}) }
	if o.isStdout() {
		return writeUntilCancelled(cmd.OutOrStdout())
	}
	if err := atomicfile.Write(cmd.Context(), o.path, writeUntilCancelled); err != nil {
		return err
	}
	e := extension(o.path)
	isKnown := formatOf[e] != "" || slices.Contains(refusedExtensions, e) || slices.Contains(foreignExtensions, e)
	if isKnown && formatOf[e] != o.format && e != "."+o.format && o.format != "flat" {
		note(cmd, "warning: %s is not %s, despite its name, but has the format %s; change the name, or give another --format", o.path, strings.ToUpper(e[1:]), o.format)
	}
	return nil
}

// statFileOrStream describes the file at path, or a standard stream for "" and "-". It is nil if there is none.
func statFileOrStream(path string, standard *os.File) (info fs.FileInfo) {
	if path == "" || path == "-" {
		info, _ = standard.Stat()
	} else {
		info, _ = os.Stat(path)
	}
	return info
}

// overwrites reports whether writing to one path would change the file that is read from another.
func overwrites(written, read string) bool {
	in := statFileOrStream(read, os.Stdin)
	return read != "" && os.SameFile(in, statFileOrStream(written, os.Stdout)) && in.Mode().IsRegular()
}
