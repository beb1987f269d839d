package table

import (
	"encoding/json"
	"fmt"
	"maps"
	"strconv"

	"github.com/yukawa-eos/yukawa/interp"
)

// Save writes formatVersion, unless the table has phases. Load reads both.
const formatVersion, phasesVersion = 1, 2

// The keys of the schema's metadata.
const (
	keyPrefix     = "yukawa."
	keyVersion    = keyPrefix + "format_version"
	keyModel      = keyPrefix + "model"
	keyGrid       = keyPrefix + "grid"
	keyTolerance  = keyPrefix + "tolerance"
	keyErrors     = keyPrefix + "errors"
	keyHalfStep   = keyPrefix + "half_step_errors" // only for a model that has a radial step
	keyQuantities = keyPrefix + "quantities"
	keyPhases     = keyPrefix + "phases"
	keyBoundaries = keyPrefix + "boundaries"
	keyChecksum   = keyPrefix + "checksum"
)

// gridJSON is a grid whose JSON form is gridFields.
type gridJSON interp.Grid

type gridFields struct {
	Kappa          [2]float64 `json:"kappa"`
	Gamma          [2]float64 `json:"gamma"`
	CellsPerKappa  int        `json:"cells_per_kappa"`
	CellsPerOctave int        `json:"cells_per_octave"`
}

func (g gridJSON) MarshalJSON() ([]byte, error) {
	return json.Marshal(gridFields{[2]float64{g.Kappa.Min, g.Kappa.Max}, [2]float64{g.Gamma.Min, g.Gamma.Max}, g.CellsPerKappa, g.CellsPerOctave})
}

func (g *gridJSON) UnmarshalJSON(text []byte) error {
	var f gridFields
	if err := json.Unmarshal(text, &f); err != nil {
		return err
	}
	made, err := interp.NewGrid(interp.Range{Min: f.Kappa[0], Max: f.Kappa[1]}, interp.Range{Min: f.Gamma[0], Max: f.Gamma[1]}, f.CellsPerKappa, f.CellsPerOctave)
	*g = gridJSON(made)
	return err
}

func (g gridJSON) nodes() int {
	kappas, gammas := interp.Grid(g).Size()
	return kappas * gammas
}

// A description tells people what a column holds. Loading ignores it.
type description struct {
	Meaning string `json:"meaning"`
	Unit    string `json:"unit"`
	Formula string `json:"formula,omitempty"`
}

func columnDescriptions(info interp.Info) map[string]description {
	descriptions := map[string]description{
		"kappa": {Meaning: "screening parameter κ = a/λ", Unit: "1"},
		"gamma": {Meaning: "coupling parameter Γ = Q²/(a·kT)", Unit: "1"},
	}
	for q := range info.Errors {
		descriptions[q.String()] = description{q.Meaning(), q.Unit(), q.Formula()}
	}
	if info.Phases != nil {
		descriptions["phase"] = description{Meaning: "phase that the row describes, stable or not"}
		if d, ok := descriptions[interp.UTh.String()]; ok {
			descriptions[interp.UTh.String()] = description{Meaning: "thermal energy: u_ex minus the Madelung energy of the phase", Unit: d.Unit}
		}
	}
	return descriptions
}

// encodeInfo returns all the metadata but the checksum.
func encodeInfo(info interp.Info, d interp.Diagram) (map[string]string, error) {
	metadata := map[string]string{keyModel: info.Model}
	values := map[string]any{
		keyVersion:    formatVersion,
		keyGrid:       gridJSON(info.Grid),
		keyTolerance:  info.Tolerance,
		keyErrors:     errorsJSON(info.Errors),
		keyQuantities: columnDescriptions(info),
	}
	if info.HalfStepErrors != nil {
		values[keyHalfStep] = errorsJSON(info.HalfStepErrors)
	}
	if info.Phases != nil {
		maps.Copy(values, diagramMetadata(d))
	}
	for key, value := range values {
		text, err := json.Marshal(value)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
		if metadata[key] = string(text); len(text) > maxFooter*3/4 {
			return nil, fmt.Errorf("%s takes %d bytes, which is too many for a file's footer of %d", key, len(text), maxFooter)
		}
	}
	return metadata, nil
}

// howToMakeATable ends the error for a file of another kind.
const howToMakeATable = "yukawa generate makes one, while eval and export write data frames"

func notATable(why string) error {
	return fmt.Errorf("an Arrow file, but not a yukawa table: %s; %s", why, howToMakeATable)
}

// parseVersion returns a format version, or an error unless this release reads that version.
func parseVersion(text string) (int, error) {
	switch version, err := strconv.Atoi(text); {
	case text == "":
		return 0, notATable("its metadata has no " + keyVersion)
	case err != nil || version < 1:
		return 0, damaged("%s is %q", keyVersion, text)
	case version > phasesVersion:
		return 0, fmt.Errorf("format version %d is newer than the %d that this release reads; upgrade yukawa", version, phasesVersion)
	default:
		return version, nil
	}
}

// knownQuantities converts the keys of a map from names to quantities. It skips a name that it does not
// know, which a later release may have added. Another letter case is an error: other readers would miss it.
func knownQuantities[V any](named map[string]V) (map[interp.Quantity]V, error) {
	known := map[interp.Quantity]V{}
	for name, value := range named {
		if q, err := interp.ParseQuantity(name); err == nil && name == q.String() {
			known[q] = value
		} else if err == nil {
			return nil, fmt.Errorf("%v is spelt %q", q, name)
		}
	}
	return known, nil
}

func decodeInfo(metadata map[string]string) (interp.Info, error) {
	version, err := parseVersion(metadata[keyVersion])
	if err != nil {
		return interp.Info{}, err
	}
	info := interp.Info{Model: metadata[keyModel], FormatVersion: version, Checksum: metadata[keyChecksum]}
	values := map[string]any{keyGrid: (*gridJSON)(&info.Grid), keyTolerance: &info.Tolerance, keyErrors: (*errorsJSON)(&info.Errors)}
	if _, ok := metadata[keyHalfStep]; ok {
		values[keyHalfStep] = (*errorsJSON)(&info.HalfStepErrors)
	}
	err = decodeKeys(metadata, values)
	return info, err
}

// decodeKeys decodes the JSON of some keys, each into its own variable.
func decodeKeys(metadata map[string]string, values map[string]any) error {
	for key, into := range values {
		if err := json.Unmarshal([]byte(metadata[key]), into); err != nil {
			return damaged("%s: %w", key, err)
		}
	}
	return nil
}

// errorsJSON is the error of each quantity, which JSON lists by name.
type errorsJSON map[interp.Quantity]float64

func (e errorsJSON) MarshalJSON() ([]byte, error) {
	named := map[string]float64{}
	for q, size := range e {
		named[q.String()] = size
	}
	return json.Marshal(named)
}

func (e *errorsJSON) UnmarshalJSON(text []byte) error {
	var named map[string]float64
	err := json.Unmarshal(text, &named)
	if err == nil {
		*e, err = knownQuantities(named)
	}
	return err
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the table is damaged: "+format, args...)
}
