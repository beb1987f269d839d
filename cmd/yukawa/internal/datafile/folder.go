package datafile

import (
	"cmp"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
)

// A Part is one file of a table.
type Part struct {
	Path string
	// keys holds the Hive partition keys, which are columns given by the names of folders, as in kappa=2/part-0.parquet.
	keys []partitionKey
}

type partitionKey struct{ name, value string }

// keysBeside returns the keys that are not among a file's columns. Some writers keep a key in the file as well.
func (p Part) keysBeside(names []string) []partitionKey {
	return slices.DeleteFunc(slices.Clone(p.keys), func(k partitionKey) bool { return slices.Contains(names, k.name) })
}

// addKeys returns a file's schema with a column for each key.
func (p Part) addKeys(s frame.Schema) frame.Schema {
	for _, k := range p.keysBeside(s.Names()) {
		s.Columns = append(slices.Clip(s.Columns), frame.Text(k.name))
	}
	return s
}

// withKeys returns the options for a reader of the part's file, which need not hold the inputs that the keys give.
func (p Part) withKeys(opts Options) Options {
	find, bind := opts.Find, opts.Bind
	opts.Bind = func(s frame.Schema) (textin.Binding, error) { return bind(p.addKeys(s)) }
	opts.Find = func(names []string) ([]int, error) {
		all := slices.Clip(names)
		for _, k := range p.keysBeside(names) {
			all = append(all, k.name)
		}
		columns, err := find(all)
		return slices.DeleteFunc(columns, func(k int) bool { return k >= len(names) }), err
	}
	return opts
}

// Parts returns the files that some paths stand for. A folder stands for all the files below it, except files
// whose names begin with a dot or an underscore, which is how Spark, Dask and pyarrow mark what is not data.
func Parts(paths []string) (parts []Part, err error) {
	for _, path := range paths {
		before := len(parts)
		if parts, err = appendParts(parts, Part{path, partitionKeysOf(path, len(paths) > 1)}); err != nil {
			return nil, err
		}
		if len(parts) == before {
			return nil, fmt.Errorf("%s is a folder with no files of data in it", path)
		}
	}
	return parts, nil
}

// partitionKeysOf returns the keys in the last folders of a path that the user gave. A file that is alone has none.
func partitionKeysOf(path string, hasOthers bool) (keys []partitionKey) {
	if stat, err := os.Stat(path); err != nil || !stat.IsDir() {
		if !hasOthers {
			return nil
		}
		path = filepath.Dir(path)
	}
	for _, folder := range slices.Backward(strings.Split(filepath.ToSlash(filepath.Clean(path)), "/")) {
		name, value, isKey := strings.Cut(folder, "=")
		if !isKey {
			break
		}
		keys = slices.Insert(keys, 0, partitionKey{unescape(name), unescape(value)})
	}
	return keys
}

func appendParts(parts []Part, p Part) ([]Part, error) {
	if stat, err := os.Stat(p.Path); p.Path == "-" || err != nil || !stat.IsDir() {
		return append(parts, p), nil // opening it will report any error
	}
	entries, err := os.ReadDir(p.Path)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(entries, func(a, b os.DirEntry) int { return cmp.Compare(padNumbers(a.Name()), padNumbers(b.Name())) })
	for _, entry := range entries {
		below := Part{filepath.Join(p.Path, entry.Name()), p.keys}
		name, value, isKey := strings.Cut(entry.Name(), "=")
		switch {
		case name == "_delta_log":
			return nil, fmt.Errorf("%s is a Delta Lake table, whose files include deleted rows; write it as plain Parquet", p.Path)
		case isKey && entry.IsDir():
			below.keys = append(slices.Clone(p.keys), partitionKey{unescape(name), unescape(value)})
		case strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "_"):
			continue
		}
		if parts, err = appendParts(parts, below); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

var digits = regexp.MustCompile(`\d+`)

// padNumbers returns a name that sorts by its numbers, so that part.2 comes before part.10.
func padNumbers(name string) string {
	return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
}

// unescape decodes a name or a value in a folder's name, as Hive writes them.
func unescape(text string) string {
	if text == "__HIVE_DEFAULT_PARTITION__" { // a null
		return ""
	}
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}
