package unit

import (
	"errors"
	"math"
	"strings"
	"testing"
)

const electronVolt = 11604.518121550082 // K

func TestHeadingsThatAreRead(t *testing.T) {
	for _, c := range []struct {
		Dimension
		name     string
		factor   float64
		headings string
	}{
		{Density, "n", 1e6, `n (cm^-3)|n [1/cm3]|n_cm3|n/cm^3|n/cm^-3|n /cc|n (CM^-3)|n_per_cm3|n (cm⁻³)|n, cm-3|n in cm**-3|n [1 / centimeter ** 3]|n (cm^(-3))|$n$ (cm$^{-3}$)|n (per cc)|n (#/cm3)|n (1/mL)`},
		{Density, "n", 1e11, `n/10^5 cm^-3|n [10^5 cm^-3]|n (×10⁵ cm⁻³)|n/(1e5 cm^-3)|n/10^5 (cm^-3)|n (10^5) [cm^-3]|n_1e5cm-3|n [100000 / cm3]|n [1e+05 1 / cm3]|n (x1E5/CC)|n/1e11 m^-3 [10^5 cm^-3]`},
		{Density, "n", 2.5e11, `n [2.5x10^5 cm^-3]|n/2.5e5 cm^-3`},
		{Density, "n_e", 1e18, `n_e (µm^-3)|n_e_um3|n_e/ΜM^-3`},
		{Density, "n_l", 1, `n_l`},
		{MassDensity, "rho", 1e3, `rho (g/cm^3)|rho_g_cm3|rho_gcc|rho/g cm^-3|rho [g / cm3]|rho (g.cm-3)|rho (kg/L)`},
		{Temperature, "T", electronVolt, `T (eV)|T_eV|T/EV|T [ev]|T_eV (eV)|T (ions) (eV)|T [electron_volt]|T [1000 meV]|T <eV>|T.eV.|T..eV.`},
		{Temperature, "T", 1e-3 * electronVolt, `T (meV)|T/10^-3 eV|T (10-3 eV)`},
		{Temperature, "T", 1e6 * electronVolt, `T (MeV)|T [1000 KEV]`},
		{Temperature, "temp", 1e3 * electronVolt, `tempKeV|temp.keV`},
		{Temperature, "T_2", electronVolt, `T_2_eV`},
		{Temperature, "T_cal", 1, `T_cal`},
		{Charge, "Q", 1000, `Q/1000e|Q [10^3 e]|Q/1e3e|Q (1000 E)|Q/1000|Q_1000e|Q in units of 1000 e|Q (ke)|Q..1000e.|Q (1.602176634e-16 C)`},
		{Charge, "<Z>", 1, `<Z>`},
		{Charge, "Z", 1, `Z (e)|Z (-)|Z [1]|Z/e|Z [electron]|Z (elementary charges)|Z (e-)`},
		{Length, "lambda", 1e-10, `lambda (Å)|lambda_A|lambda [Angstrom]|lambda (0.1 NM)`},
		{Length, "lambda_m", 1e-6, `lambda_m (um)|lambda_m [microns]`},
		{Mass, "m", 1.66053906660e-27, `m (u)|m_amu|m [Da]|m (g/mol)|m [g mol^-1]`},
		{Concentration, "c", 1e-6, `c (uM)|c [µmol/L]|c/10^-6 M|c (umol/l)|c [1e-3 mol / m3]|c (UM)|c_umol_L`},
		{Reduced("1"), "gamma", 1000, `gamma/1000|gamma [10^3]|gamma (1e3)|gamma / 10³ [1]`},
		{Reduced("kT"), "u_ex", 1, `u_ex|u_ex (kT)`},
	} {
		for heading := range strings.SplitSeq(c.headings, "|") {
			if l := c.Read(heading); l.Err != nil || l.Name != c.name || !l.Agrees(Conversion{Factor: c.factor}) {
				t.Errorf("%q reads as %+v; want %q and %g", heading, l, c.name, c.factor)
			}
		}
	}
	for _, heading := range []string{"T (°C)", "T_degC", "T [deg_C]", "T (Celsius)", "T_C", "T/℃", "T°C", "T ˚C"} {
		if l := Temperature.Read(heading); l.Err != nil || l.Apply(25) != 298.15 {
			t.Errorf("%q reads as %+v", heading, l)
		}
	}
}

func TestHeadingsThatAreRefused(t *testing.T) {
	for d, headings := range map[Dimension]string{
		Density: `n x 10^5 cm^-3|n*1e-5 (cm^-3)|n (1022 cm-3)|n (10e5 cm^-3)|n/10^5 cm^3|n [1/10^5 cm^3]|n ((10 um)^-3)|n (cm^-2)|n (cm^-30)|n (g/cm3)|rho_g_cm3|` +
			`log n (cm^-3)|log10(n)|logn [cm^-3]|n [dex(1 / cm3)]|n_1e22|n_e5_cm3|nE5 (cm^-3)|n/furlong|n (1)|n (cm^-3|n (10^5) [10^5 cm^-3]|n (cm^-3) [m^-3]|n (0 cm^-3)`,
		Temperature:  `T (MEV)|T_mev|T (MK)|T (mk)|T (°F)|T_F|T_c|1000/T (K)|1/T|T/Tm|T_eV (K)|T_300K|T_10_eV|T (2)|T (nm)|T_eV_mean|0.01 T (K)`,
		Length:       `lambda (a)|lambda/a|lambda (Mm)|lambda (1/nm)`,
		Charge:       `Q_500e|Q (thousands)|Q (x1000)|Z_1000|Zx1000`,
		Reduced("1"): `kappa (1/m)|gamma (x10^-3)|log(gamma)|ln gamma|gamma*1000|gamma_1e3|gamma (%)|gamma/gamma_m|u_eV`,
	} {
		for heading := range strings.SplitSeq(headings, "|") {
			if l := d.Read(heading); l.Err == nil {
				t.Errorf("%q reads as %+v", heading, l)
			}
		}
	}
}

func TestLogarithmsAreKnownInAnySpelling(t *testing.T) {
	for headings, want := range map[string]bool{
		`log10(rho)|log rho|logrho|LogRho|LOG_RHO|Log10Density|logdensity|lg n|lgT|ln(T)|lnne|logTe [eV]|rho_log|rhoLog10|rholog10|log₁₀ρ|$\log_{10}\rho$|log2 n|` +
			`rho (log g/cm3)|rho [dex]|n [dex(1 / cm3)]|n_dex|Logarithm of density|density (logarithmic)|log-density|log10.rho.|LOGTEMP|logelectron_density|LogPressure`: true,
		`logger temperature|analog T|catalog_density|index|T (Lodge)|kiln T|logged T|density|lognormal radius|T_dextran`: false,
	} {
		for heading := range strings.SplitSeq(headings, "|") {
			if l := MassDensity.Read(heading); errors.Is(l.Err, ErrLogarithm) != want {
				t.Errorf("%q has the error %v", heading, l.Err)
			}
		}
	}
}

// A unit that is a power of ten must not cost a digit.
func TestPowersOfTenAreExact(t *testing.T) {
	for text, want := range map[string]float64{"cm^-3": 1e6, "mm^-3": 1e9, "um^-3": 1e18, "nm^-3": 1e27, "A^-3": 1e30, "0.001 cm^-3": 1e3} {
		if c, err := Density.Parse(text); err != nil || c.Factor != want {
			t.Errorf("%s is %v, %v", text, c.Factor, err)
		}
	}
}

func TestMentions(t *testing.T) {
	for text, want := range map[string]float64{
		"Temperature is in eV, as before": electronVolt, "T (keV)": 1e3 * electronVolt, "from here T in K": 1, `{"temperature": "meV"}`: 1e-3 * electronVolt,
		"temperature in units of 100 K": 100, "T = 100 K": 0, "temperature in 10 steps": 0, "shot in eV": 0,
		"temperatures below are in eV": electronVolt, "electron temperature in eV": 0, "T (K): 300": 0, "T (100, 200)": 0,
	} {
		if found := Temperature.MentionsOf(text, "T", "temperature"); want == 0 && found != nil || want != 0 && (len(found) != 1 || !(math.Abs(found[0].Factor/want-1) <= 1e-9)) {
			t.Errorf("%q has the mentions %+v; want %g", text, found, want)
		}
	}
	for text, want := range map[string]int{"all lengths are in mm.": 1, "units: cm^-3, eV, um": 1, "laser at 532 nm, or 532nm, at 3 pm": 0, "plan A": 0, "by AA at UM": 0} {
		if found := Length.Mentions(text, false); len(found) != want {
			t.Errorf("%q has the mentions %+v; want %d", text, found, want)
		}
	}
}

func FuzzHeading(f *testing.F) {
	f.Add("n/10^5 cm^-3 [1 / cm3]")
	f.Add("T in °C (x1e3)")
	f.Fuzz(func(t *testing.T, heading string) {
		for _, d := range []Dimension{Density, Temperature, Charge, Reduced("1")} {
			if l := d.Read(heading); l.Err == nil && !(l.Factor > 0 && l.Factor <= math.MaxFloat64) {
				t.Errorf("%q has the factor %v", heading, l.Factor)
			}
			d.MentionsOf(heading, heading, "n")
		}
	})
}
