package states

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// This file has the inputs that make the physical form's particles spheres.

// particleWord matches the words that may come before "radius" or "diameter" in the name of a particle's size.
const particleWord = `((particle|sphere|colloid|bead|grain|dust|core|hydrodynamic|mean)[ _-]?)?`

var (
	sphereRadius = Input{
		Name: "radius", Meaning: "radius R of the spheres", dimension: unit.Length, assumesBase: true, role: optional, mayBeZero: true,
		looseNames: wholeName(`[ar](_?(d|p|h|dust))?|` + particleWord + `radius`),
	}
	volumeFraction = Input{
		Name: "volume_fraction", Meaning: "volume fraction φ of the spheres", dimension: unit.Reduced("1"),
		role: alternative, replaces: density.Name, needs: sphereRadius.Name, looseNames: wholeName(`phi|φ|ϕ|(vol|volume|packing)_?frac(tion)?`),
	}
	dlvoCharge = frame.Number("dlvo_charge", "e", "charge in the pair potential, Z·e^(R/λ)/(1 + R/λ)")

	diameterName = wholeName(particleWord + `diam(eter)?(\PL.*)?`)
)

// isRadiusInDoubt reports whether input i is the radius, in a file that does not show itself to be of spheres.
// Such a column may be a position, or the size of grains whose charge is already an effective one. A file
// shows it by a volume fraction that gives the density, or by being the results for spheres.
func isRadiusInDoubt(b *Binding, i int) bool {
	isResult := func(heading string) bool { return strings.HasPrefix(heading, dlvoCharge.Name) } // a later run may have renamed it
	return i == atRadius && !b.Has(atVolumeFraction) && !slices.ContainsFunc(b.headings, isResult)
}

// radiusNotices tells of a radius that was found by its name, and of a diameter. A diameter is
// no loose name of the radius, since the advice would then be to read it as one.
func radiusNotices(b *Binding) (notices []string) {
	s := b.sources[atRadius]
	if s.column >= 0 && !s.isNamed {
		notices = append(notices, fmt.Sprintf("has the column %q, which is taken as the radius of spheres, and so the charge as their bare charge", b.headings[s.column]))
	}
	for k, heading := range b.headings {
		switch {
		case !diameterName.MatchString(heading):
		case k == s.column:
			notices = append(notices, fmt.Sprintf("has the column %q, which is taken as the radius, though its name says that it is a diameter", heading))
		case !s.isGiven:
			notices = append(notices, fmt.Sprintf("has the column %q, which was not used; if the particles are spheres of that diameter, give half of it as the radius", heading))
		}
	}
	return notices
}

// volumeFractionOf returns the volume fraction of a row that has a radius.
func volumeFractionOf(row []float64) float64 {
	r := row[atRadius]
	return valueOr(row[atVolumeFraction], 4*math.Pi/3*r*r*r*densityOf(row))
}

// withEffectiveCharge returns a physical form for a charge that needs no DLVO factor, so that the radius gives only the density.
func (f Form) withEffectiveCharge() Form {
	reduce := f.reduce
	f.reduce = func(row []float64) (kappa, gamma float64, err error) {
		points := slices.Clone(row)
		points[atDensity], points[atVolumeFraction], points[atRadius] = densityOf(row), absent, absent
		return reduce(points)
	}
	return f
}

// checkSpheres says what is wrong with a row's radius or volume fraction, where package units would only give NaN.
func checkSpheres(row []float64) error {
	r, given := row[atRadius], row[atVolumeFraction]
	switch {
	case r == absent:
	case r < 0:
		return errors.New("the radius is negative")
	case r > 0.01: // surely in another unit
		return fmt.Errorf("a radius of %g m is no particle's; attach its unit, as in 50nm or a column named radius_nm", r)
	case given != absent && !(given > 0 && r > 0):
		return errors.New("the volume fraction and the radius must be positive")
	case given != absent && given >= 1:
		return fmt.Errorf("the volume fraction is %g, but must be under close packing, 0.7405; if it is a percentage, divide it by 100", given)
	case volumeFractionOf(row) > 0 && math.IsNaN(units.SphereDensity(volumeFractionOf(row), r)):
		return fmt.Errorf("spheres of radius %.4g m would fill %.4g of the volume, but must be under close packing, 0.7405", r, volumeFractionOf(row))
	}
	return nil
}

// asPoints applies the DLVO factor to a plasma whose row has passed checkSpheres.
func asPoints(p units.Plasma, radius float64) (units.Plasma, error) {
	points := p.WithRadius(radius)
	if !math.IsNaN(points.Charge) {
		return points, nil
	}
	kappa, _, err := p.Reduce()
	if err == nil {
		err = fmt.Errorf("the radius is %.3g screening lengths, so these are hard spheres, and kappa %.3g is beyond every model", radius/p.ScreeningLength, kappa)
	}
	return points, err
}
