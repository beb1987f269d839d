package astropy

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"go.yaml.in/yaml/v3"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

const (
	// classesKey is where the YAML's meta says which columns make up an object, such as a Quantity or a Time.
	classesKey = "__serialized_columns__"
	// lengthPrefix and a column's name are the key of the length of its longest string.
	lengthPrefix = "table::len::"
)

// siUnit matches our units that mean the same to astropy, where kT is a kilotesla and A an ampere.
var siUnit = regexp.MustCompile(`^((m|s|kg|K|J|W|Pa|mol|L)(\^-?\d)?([ /]|$))+$`)

// Update makes the astropy header in the metadata of some results describe those results, if they have one.
// newNames gives the name in the results of each column of the header. It changes s in place.
func Update(s frame.Schema, newNames map[string]string) {
	text, ok := s.Metadata[ParquetKey]
	if !ok {
		return
	}
	var old struct {
		Datatype []map[string]yaml.Node
		Meta     yaml.Node
	}
	if len(text) <= maxHeader {
		_ = yaml.Unmarshal([]byte(text), &old) // what cannot be read is left out
	}
	entries, lengths := map[string]map[string]yaml.Node{}, maps.Clone(s.Metadata)
	maps.DeleteFunc(s.Metadata, func(key, _ string) bool { return strings.HasPrefix(key, lengthPrefix) })
	for _, entry := range old.Datatype {
		entries[newNames[entry["name"].Value]] = entry
	}
	var datatype []map[string]yaml.Node
	unchanged := map[string]bool{}
	for k, c := range s.Columns {
		entry := entries[c.Name]
		if entry == nil || c.Meaning != "" {
			entry = describe(c)
		} else {
			name := entry["name"].Value
			unchanged[name] = name == c.Name && (entry["datatype"].Value == "string" || !frame.IsText(c.Type))
			if length, ok := lengths[lengthPrefix+name]; ok {
				s.Metadata[lengthPrefix+c.Name] = length
			}
		}
		if c.Type.ID() == arrow.DICTIONARY && c.Meaning != "" { // astropy reads no categories
			s.Columns[k].Declared, s.Metadata[lengthPrefix+c.Name] = arrow.BinaryTypes.String, "16"
		}
		entry["name"], datatype = scalar(c.Name), append(datatype, entry)
	}
	var list yaml.Node
	_ = list.Encode(datatype) // nodes cannot fail
	header := &yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{new(scalar("datatype")), &list}}
	if !old.Meta.IsZero() {
		header.Content = append(header.Content, new(scalar("meta")), &old.Meta)
	}
	prune(header, unchanged, map[string]bool{})
	updated, _ := yaml.Marshal(header)
	s.Metadata[ParquetKey] = string(updated)
}

func scalar(text string) yaml.Node {
	return yaml.Node{Kind: yaml.ScalarNode, Style: yaml.DoubleQuotedStyle, Value: text}
}

// describe returns the header's entry for one of our own columns.
func describe(c frame.Column) map[string]yaml.Node {
	entry := map[string]yaml.Node{"datatype": scalar("float64"), "description": scalar(c.Meaning)}
	if !frame.IsNumber(c.Type) {
		entry["datatype"] = scalar("string")
	}
	if siUnit.MatchString(c.Unit) {
		entry["unit"] = scalar(c.Unit)
	} else if c.Unit != "" && c.Unit != "1" {
		entry["description"] = scalar(c.Meaning + " [" + c.Unit + "]")
	}
	return entry
}

// prune removes the objects that are made of a column that has changed, which leaves their columns plain.
// An alias whose anchor has gone takes the anchor's place.
func prune(n *yaml.Node, unchanged, anchors map[string]bool) {
	if n.Kind == yaml.AliasNode && !anchors[n.Value] {
		*n = *n.Alias
	}
	anchors[n.Anchor] = true
	for i, child := range n.Content {
		if n.Kind == yaml.MappingNode && i%2 == 1 && n.Content[i-1].Value == classesKey && child.Kind == yaml.MappingNode {
			var kept []*yaml.Node
			for pair := range slices.Chunk(child.Content, 2) {
				if isMadeOf(pair[1], unchanged) {
					kept = append(kept, pair...)
				}
			}
			child.Content = kept
		}
		prune(child, unchanged, anchors)
	}
}

// isMadeOf reports whether all the columns that an object refers to are among some.
func isMadeOf(n *yaml.Node, columns map[string]bool) bool {
	if strings.HasSuffix(n.Tag, ".SerializedColumn") && len(n.Content) == 2 && n.Content[0].Value == "name" {
		return columns[n.Content[1].Value]
	}
	return !slices.ContainsFunc(n.Content, func(child *yaml.Node) bool { return !isMadeOf(child, columns) })
}
