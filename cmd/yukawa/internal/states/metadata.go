package states

import (
	"encoding/json"
	"slices"
	"strings"
)

// carryMetadata keeps a file's metadata, but for what describes a table or columns that have changed.
func carryMetadata(given map[string]string, unchanged map[string]bool) map[string]string {
	kept := map[string]string{}
	for key, value := range given {
		switch {
		case key == "pandas":
			if value, ok := prunePandas(value, unchanged); ok {
				kept[key] = value
			}
		case !strings.HasPrefix(key, "yukawa.") && !strings.HasPrefix(key, "org.apache.spark.") && !strings.HasPrefix(key, "duckdb."):
			kept[key] = value
		}
	}
	return kept
}

// prunePandas keeps what lets pandas restore the index and the types of the unchanged columns.
func prunePandas(text string, unchanged map[string]bool) (_ string, ok bool) {
	var metadata map[string]any
	if json.Unmarshal([]byte(text), &metadata) != nil || metadata == nil {
		return "", false
	}
	index, _ := metadata["index_columns"].([]any)
	columns, _ := metadata["columns"].([]any)
	metadata["index_columns"] = slices.DeleteFunc(append([]any{}, index...), func(entry any) bool {
		name, isColumn := entry.(string)
		return isColumn && !unchanged[name]
	})
	metadata["columns"] = slices.DeleteFunc(append([]any{}, columns...), func(entry any) bool {
		column, _ := entry.(map[string]any)
		name, _ := column["field_name"].(string)
		return !unchanged[name]
	})
	metadata["column_indexes"] = []any{} // which would give the new names the type of the old
	pruned, err := json.Marshal(metadata)
	return string(pruned), err == nil
}
