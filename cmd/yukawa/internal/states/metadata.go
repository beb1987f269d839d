package states

import (
	"encoding/json"
	"strings"
)

// copyMetadata returns a file's metadata for the results, without the keys that describe a table
// or the old list of columns. newNames gives the name in the results of each of the file's columns.
func copyMetadata(given, newNames map[string]string) map[string]string {
	kept := map[string]string{}
	for key, value := range given {
		switch {
		case key == "pandas":
			if value, ok := renamePandas(value, newNames); ok {
				kept[key] = value
			}
		case !strings.HasPrefix(key, "yukawa.") && !strings.HasPrefix(key, "org.apache.spark.") && !strings.HasPrefix(key, "duckdb."):
			kept[key] = value
		}
	}
	return kept
}

// renamePandas updates the JSON from which pandas restores its index and its types. There, a
// column's field_name is its name in the file, and its name is the one that pandas shows.
// A level of the index keeps the name that pandas shows.
func renamePandas(text string, newNames map[string]string) (_ string, ok bool) {
	var metadata map[string]any
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber() // the ends of a RangeIndex may not fit a float64
	if decoder.Decode(&metadata) != nil || metadata == nil {
		return "", false
	}
	oldIndex, _ := metadata["index_columns"].([]any)
	oldColumns, _ := metadata["columns"].([]any)
	index, columns, inIndex := []any{}, []any{}, map[string]bool{}
	for _, level := range oldIndex {
		if name, isColumn := level.(string); !isColumn { // a RangeIndex
			index = append(index, level)
		} else if newName, ok := newNames[name]; ok {
			index, inIndex[name] = append(index, newName), true
		}
	}
	for _, entry := range oldColumns {
		column, _ := entry.(map[string]any)
		name, isNamed := column["field_name"].(string)
		newName, isKept := newNames[name]
		if !isNamed || !isKept {
			continue
		}
		if column["field_name"] = newName; newName != name && !inIndex[name] {
			column["name"] = newName
		}
		if newName == Kappa.Name || newName == Gamma.Name { // whatever their type was
			column["pandas_type"], column["numpy_type"], column["metadata"] = "float64", "float64", nil
		}
		columns = append(columns, column)
	}
	metadata["index_columns"], metadata["columns"] = index, columns
	metadata["column_indexes"] = []any{} // or pandas would cast the new columns' names to the type of the old names
	renamed, err := json.Marshal(metadata)
	return string(renamed), err == nil
}
