package units

import (
	"math"
	"slices"
	"sync"
)

// DebyeLength returns √(ε₀·kT/n·e²), in m, for classical singly charged particles
// of a density in m⁻³ and a temperature in K. It is NaN unless both are positive.
// For several species, see [CombinedLength]. In a solvent, multiply by the square root of its relative permittivity.
func DebyeLength(density, temperature float64) float64 {
	if !isPositive(density) || !isPositive(temperature) {
		return math.NaN()
	}
	return math.Sqrt(boltzmann * temperature / (4 * math.Pi * coulomb * density))
}

// SaltLength returns the Debye length √(ε·ε₀·kT/2c·e²), in m, of a 1:1 salt in a solvent of
// relative permittivity ε, at a temperature in K. The concentration c is in ion pairs
// per m³, such as 1e-6*Molar; for any other salt, give its ionic strength. The length
// is +Inf with no salt, and NaN if an argument is not physical.
//
// It is the salt's alone. [Plasma.InSuspension] counts the counterions of the particles too.
func SaltLength(concentration, temperature, relativePermittivity float64) float64 {
	switch {
	case !isPositive(temperature) || !isPositive(relativePermittivity):
		return math.NaN()
	case concentration == 0:
		return math.Inf(1)
	}
	return DebyeLength(2*concentration, temperature) * math.Sqrt(relativePermittivity)
}

// CombinedLength returns the screening length of two species together, from the length of each
// alone: 1/λ² adds. A length of +Inf does not screen. The result is NaN unless both are positive.
func CombinedLength(first, second float64) float64 {
	if !(first > 0 && second > 0) {
		return math.NaN()
	}
	return 1 / math.Hypot(1/first, 1/second)
}

// ThomasFermiLength returns √(ε₀/(e²·∂n/∂μ)), in m, for ideal nonrelativistic
// electrons of a density in m⁻³ and a temperature in K. Around ions of charge Z, that
// density is Z times theirs. The length runs from Debye's when the electrons are hot to
// √(2ε₀·E_F/3n·e²) when they are degenerate, and is computed to 10⁻⁸.
func ThomasFermiLength(density, temperature float64) float64 {
	debye := DebyeLength(density, temperature)
	if math.IsNaN(debye) {
		return debye
	}
	wavelength := planck / math.Sqrt(2*math.Pi*electronMass*boltzmann*temperature)
	return debye / math.Sqrt(response(math.Log(density/2)+3*math.Log(wavelength)))
}

// response returns (kT/n)·∂n/∂μ of an ideal Fermi gas, from x = ln(n·Λ³/2). With the
// Fermi-Dirac integrals Fⱼ(μ/kT), eˣ is F½ and the result is F₋½/F½.
func response(x float64) float64 {
	nodes := fermiNodes()
	i, _ := slices.BinarySearchFunc(nodes, x, func(n fermiNode, x float64) int { return int(math.Copysign(1, n.x-x)) })
	switch i {
	case 0:
		return 1 // classical
	case len(nodes):
		// Sommerfeld's series, in the square of θ = kT/E_F.
		theta := math.Exp(-2.0 / 3 * (x + math.Log(0.75*math.SqrtPi)))
		s := math.Pi * math.Pi * theta * theta
		return 1.5 * theta * (1 - s/12 - 3*s*s/80)
	}
	// Cubic Hermite interpolation between the nodes.
	lo, hi := nodes[i-1], nodes[i]
	h := hi.x - lo.x
	t, rise := (x-lo.x)/h, hi.y-lo.y
	return lo.y + t*rise + t*(1-t)*((1-t)*(h*lo.slope-rise)-t*(h*hi.slope-rise))
}

// A fermiNode has the response y at x, and dy/dx.
type fermiNode struct{ x, y, slope float64 }

// fermiNodes tabulates the response, so that a call need not solve F½(μ/kT) = eˣ for μ.
var fermiNodes = sync.OnceValue(func() (nodes []fermiNode) {
	for mu := -20.0; mu < 100; mu += max(1, mu/4) / 16 {
		f, df, ddf := fermiHalf(mu)
		nodes = append(nodes, fermiNode{math.Log(f), df / f, ddf/df - df/f})
	}
	return nodes
})

// fermiHalf returns F½(μ) = (4/√π)·∫t²dt/(1 + exp(t² − μ)) and two derivatives. The
// integrand is even and smooth, so the trapezoid rule converges exponentially.
func fermiHalf(mu float64) (f, df, ddf float64) {
	h := 0.25 / math.Sqrt(max(mu, 0)+4)
	for t := h; t*t < max(mu, 0)+40; t += h {
		filled := 1 / (1 + math.Exp(t*t-mu))
		w := 4 / math.SqrtPi * h * t * t * filled
		f, df, ddf = f+w, df+w*(1-filled), ddf+w*(1-filled)*(1-2*filled)
	}
	return f, df, ddf
}
