package datafile

import "strings"

// An unsupportedFormat is a format that is recognised only to give advice.
type unsupportedFormat struct {
	at     int    // where its signature begins
	magic  string // its signatures, between bars
	advice string // what it is, and what to do
}

const (
	convertAdvice = "; write the columns as Parquet or CSV"
	unpackAdvice  = "; unpack it, and give the files"

	logAdvice = "it is a whole LAMMPS log; to check its runs against the model, use yukawa compare; " +
		"or give one block of its thermo output, from the line of headings to the last row"
)

func pipeThrough(name, program string) string {
	return "it is compressed with " + name + "; pipe it through " + program + ", and give - as the file"
}

var unsupportedFormats = []unsupportedFormat{
	{30, "arr_0.npy", "it is a NumPy .npz archive; unzip it and give one .npy, or write one array with numpy.save"},
	{0, "PK\x03\x04", "it is a zip archive, such as a spreadsheet or a NumPy .npz; save the sheet as CSV, or unzip it and give the file inside"},
	{0, "\xd0\xcf\x11\xe0", "it is an Excel workbook; save the sheet as CSV"},
	{0, "\xfd7zXZ|\x5d\x00\x00", pipeThrough("xz", "xzcat")},
	{0, "BZh", pipeThrough("bzip2", "bzcat")},
	{0, "\x04\x22\x4d\x18", pipeThrough("lz4", "lz4cat")},
	{0, "\x1f\x9d", pipeThrough("compress", "zcat")},
	{0, "7z\xbc\xaf", "it is a 7-Zip archive" + unpackAdvice},
	{0, "Rar!\x1a", "it is a RAR archive" + unpackAdvice},
	{257, "ustar", "it is a tar archive" + unpackAdvice},
	{0, "\x89HDF", "it is HDF5, or NetCDF-4" + convertAdvice},
	{0, "CDF\x01|CDF\x02|CDF\x05", "it is NetCDF" + convertAdvice},
	{0, "SIMPLE  =", "it is FITS; write the table as ECSV or Parquet, which keep its units"},
	{0, "MATLAB ", "it is a MATLAB file; write the columns as CSV, with writetable"},
	{0, "\x80\x02|\x80\x03|\x80\x04|\x80\x05", "it is a Python pickle" + convertAdvice},
	{0, "RDX|X\n\x00\x00", "it is R's data" + convertAdvice},
	{0, "SQLite format 3", "it is an SQLite database" + convertAdvice},
	{8, "DUCK", "it is a DuckDB database; write the table as Parquet, with COPY"},
	{0, "ORC", "it is ORC" + convertAdvice},
	{0, "Obj\x01", "it is Avro" + convertAdvice},
	{0, "root\x00", "it is a ROOT file" + convertAdvice},
	{0, "<stata_dta>", "it is Stata's data" + convertAdvice},
	{0, "$FL2|$FL3", "it is SPSS's data" + convertAdvice},
	{0, "CPYA|CPYUA", "it is an Origin project; export the worksheet as CSV"},
	{0, "FEA1", "it is Feather version 1; write it as version 2, which is Arrow"},
	{0, "PARE", "it is encrypted Parquet, which is not supported; write it again without encryption"},
	{0, "%PDF", "it is a PDF document; copy its numbers into a CSV file"},
	{0, "\x89PNG|\xff\xd8\xff", "it is a picture; give the numbers as CSV"},
	{0, "\x89YKW", "it is a flat table, not a list of states; give it with --table"},
	{0, "version https://git-lfs", "it is a git-LFS pointer, not the data itself; run git lfs pull"},
	{0, "LAMMPS (", logAdvice},
	{0, "ITEM: |LammpS RestartT", "it is a LAMMPS dump or restart file, which lists atoms; give the run's thermo output"},
	{0, "<?xml|<!DOCTYPE|<!doctype|<html|<VOTABLE|<table", "it is XML or HTML" + convertAdvice},
	{0, "{|[{|[[|[\n|[\r|[ ", "it is JSON" + convertAdvice + ", as with pandas.read_json(path).to_parquet"},
}

// signatureBytes is enough of a file's start to hold any signature.
const signatureBytes = 262

// adviceFor returns the name of an unsupported format and a remedy, or "". Text may begin with
// such a signature, so this is only for a file that has failed to be read.
func adviceFor(start string) string {
	for _, f := range unsupportedFormats {
		for magic := range strings.SplitSeq(f.magic, "|") {
			if strings.HasPrefix(start[min(f.at, len(start)):], magic) {
				return f.advice
			}
		}
	}
	// A log that the log command began, or that a batch system wrote, lacks LAMMPS's first line.
	if strings.Contains(start, "\nLoop time of ") || strings.Contains(start, "\nNeighbor list info ...") {
		return logAdvice
	}
	if strings.Contains(start, "# TimeStep Number-of-rows") {
		return "it is the blocks of LAMMPS's fix ave/time; only plot structure reads those, for compute rdf, and from a file and not a pipe"
	}
	return ""
}
