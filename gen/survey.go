package gen

import (
	"fmt"
	"math"
	"sort"
	"strconv"

	"github.com/yukawa-eos/yukawa/interp"
)

var quantities = interp.Quantities()

// roundUp rounds an error up to three digits.
func roundUp(size float64) float64 {
	if size == 0 {
		return 0
	}
	exponent := math.Floor(math.Log10(size)) - 2
	// Parsing gives the float that prints as those digits.
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.0fe%.0f", math.Ceil(size/math.Pow(10, exponent)), exponent), 64)
	return rounded
}

// A miss is an error and the state where it was found.
type miss struct {
	size         float64
	kappa, gamma float64
	i, j         float64 // the state again, counted in cells
}

// A survey is the largest errors in part of a table.
type survey struct {
	largest []miss // by quantity

	// The largest of any quantity on lines through the nodes, where only one
	// axis contributes.
	alongKappa, alongGamma float64
}

func newSurvey() survey { return survey{largest: make([]miss, len(quantities))} }

func (s *survey) merge(other survey) {
	for q, m := range other.largest {
		if m.size > s.largest[q].size {
			s.largest[q] = m
		}
	}
	s.alongKappa, s.alongGamma = max(s.alongKappa, other.alongKappa), max(s.alongGamma, other.alongGamma)
}

func (s *survey) worst() (worst interp.Quantity, _ miss) {
	for _, q := range quantities {
		if s.largest[q].size > s.largest[worst].size {
			worst = q
		}
	}
	return worst, s.largest[worst]
}

// A prober compares a table with fresh solves.
type prober struct {
	*attempt
	draft *interp.Table
}

// fractions returns where to probe along an axis, in the cell that begins at the
// given node, of those from first to last. A spline's error peaks near the middle of
// a cell, except by the edges, where the error of the end slope skews it.
func fractions(node, first, last int) []float64 {
	if node < first+2 || node >= last-2 {
		return []float64{0, 0.25, 0.375, 0.5, 0.625, 0.75}
	}
	return []float64{0, 0.5}
}

// row surveys the cells above κ node i. It probes each, and its sides, and then
// climbs from each quantity's worst to the peak.
func (p prober) row(i int) (survey, error) {
	s := newSurvey()
	for j := range p.lengths[i] {
		firstRow := sort.SearchInts(p.lengths, min(j+2, len(p.gammas)))
		for _, x := range fractions(i, firstRow, len(p.kappas)-1) {
			for _, y := range fractions(j, 0, p.lengths[i]-1) {
				if x == 0 && y == 0 {
					continue // a node
				}
				if err := p.probe(&s, float64(i)+x, float64(j)+y); err != nil {
					return survey{}, err
				}
			}
		}
	}
	for q := range s.largest {
		for _, step := range [...]float64{1.0 / 4, 1.0 / 8, 1.0 / 16} {
			for _, direction := range [...][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				from := s.largest[q]
				if err := p.probe(&s, from.i+step*direction[0], from.j+step*direction[1]); err != nil {
					return survey{}, err
				}
			}
		}
	}
	return s, nil
}

// probe adds to s the errors at the state i cells along κ and j along Γ, if that
// is in the domain.
func (p prober) probe(s *survey, i, j float64) error {
	if i < 0 || i > float64(len(p.kappas)-1) || j < 0 || j > float64(p.lengths[int(i)]-1) {
		return nil
	}
	kappa, gamma := p.draft.Clamp(between(p.kappas, i), between(p.gammas, j)) // a ceiling is just under its node
	want, err := p.solve.at(kappa, gamma)
	if err != nil {
		return err
	}
	got := p.draft.At(kappa, gamma)
	var largest float64
	for _, q := range p.quantities {
		size := interp.RelativeError(q, &got, &want)
		if !(size <= math.MaxFloat64) {
			return fmt.Errorf("at kappa %g, gamma %g: %v is %g in the model and %g in the table", kappa, gamma, q, want.Value(q), got.Value(q))
		}
		if size > s.largest[q].size {
			s.largest[q] = miss{size, kappa, gamma, i, j}
		}
		if size > largest {
			largest = size
		}
	}
	if j == math.Floor(j) {
		s.alongKappa = max(s.alongKappa, largest)
	} else if i == math.Floor(i) {
		s.alongGamma = max(s.alongGamma, largest)
	}
	return nil
}

// between returns the point at a fractional index into nodes.
func between(nodes []float64, index float64) float64 {
	i := int(index)
	if i == len(nodes)-1 {
		return nodes[i]
	}
	return nodes[i] + (index-float64(i))*(nodes[i+1]-nodes[i])
}
