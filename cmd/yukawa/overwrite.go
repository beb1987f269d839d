package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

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

// checkOverwrite lets the results replace their input file only if they keep all of its content.
func (s *evaluator) checkOverwrite(paths []string) error {
	parts, _ := datafile.Parts(paths) // opening them will report any error
	at := slices.IndexFunc(parts, func(p datafile.Part) bool { return overwrites(s.path, p.Path) })
	switch {
	case at < 0:
		return nil
	case len(parts) > 1 || parts[0].Path != paths[0]:
		return fmt.Errorf("%s is one of the files being read; write to another", parts[at].Path)
	case overwrites("-", paths[0]):
		return errors.New("standard output is the file being read; to replace that file, give it to -o, and do not redirect")
	case s.format == "text":
		return fmt.Errorf("%s is the file being read, and text would keep only six digits of it; write to another file, or give --format tsv", s.path)
	}
	s.text.IsOverwritten, s.verbatim = true, true
	return nil
}

// checkNothingIsLost is the part of checkOverwrite that needs the file's schema, and the columns of its inputs.
func (s *evaluator) checkNothingIsLost(file *datafile.Table, inputs []int) error {
	if !s.text.IsOverwritten {
		return nil
	}
	lose := func(what string) error {
		return fmt.Errorf("%s: the results would replace this file, and would not keep %s; write them to another", file.Name, what)
	}
	schema := file.Schema()
	if schema.Metadata["yukawa.format_version"] != "" {
		return lose("it a table")
	}
	for k, c := range schema.Columns {
		const float64Digits = 15
		if d, ok := c.Type.(arrow.DecimalType); ok && d.GetPrecision() > float64Digits && slices.Contains(inputs, k) {
			return lose(fmt.Sprintf("every digit of %q", c.Name))
		}
		if isOrdered(c.Declared) && (s.format != "arrow" || !isOrdered(c.Type)) {
			return lose(fmt.Sprintf("the order of the categories of %q", c.Name))
		}
	}
	return nil
}

func isOrdered(t arrow.DataType) bool {
	return slices.ContainsFunc(frame.DictionaryTypes(t), func(d *arrow.DictionaryType) bool { return d.Ordered })
}
