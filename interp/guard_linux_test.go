package interp

import (
	"os"
	"slices"
	"syscall"
	"testing"
	"unsafe"
)

// guarded returns a copy of vs that ends, or else begins, at a page that faults.
func guarded[T any](t *testing.T, vs []T, atEnd bool) []T {
	t.Helper()
	page, size := os.Getpagesize(), len(vs)*int(unsafe.Sizeof(vs[0]))
	usable := (size/page + 1) * page
	memory, err := syscall.Mmap(-1, 0, usable+2*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(memory) })
	if err := syscall.Mprotect(memory[page:][:usable], syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	start := page
	if atEnd {
		start += usable - size
	}
	moved := unsafe.Slice((*T)(unsafe.Pointer(&memory[start])), len(vs))
	copy(moved, vs)
	return moved
}

// A stray read or write here, of the arguments or of the table, is a crash.
func TestKernelsStayInBounds(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		for _, tab := range toyTables(t) {
			for _, atEnd := range []bool{false, true} {
				surface, bundle := *mustSurface(t, tab, UEx), *mustBundle(t, tab, Quantities()[10:]...)
				surface.bounds.spread = [4]int32{} // so that it prefetches, as a large surface does
				surface.setStrips(guarded(t, surface.strips, atEnd))
				for k := range bundle.groups {
					bundle.groups[k].coef = guarded(t, bundle.groups[k].coef, atEnd)
				}
				bundle.gammaBases = guarded(t, bundle.gammaBases, atEnd)
				whole := &Table{info: tab.info, spline: tab.spline}
				whole.spline.coef = guarded(t, whole.spline.coef, atEnd)

				kappas, gammas := awkwardStates(tab.info.Grid)
				for i := range kappas {
					if got, want := whole.At(kappas[i], gammas[i]), tab.At(kappas[i], gammas[i]); !near(got.GammaMelt, want.GammaMelt, 0, 0) {
						t.Fatalf("Table.At gave %v, want %v", got, want)
					}
				}
				for _, b := range []batcher{valueBatcher(&surface), gradBatcher(&surface), bundleBatcher(&bundle)} {
					b.run(t, tab, kappas, gammas)
					checkAgainstGuards(t, tab, b, atEnd)
				}
			}
		}
	})
}

func TestPhaseKernelsStayInBounds(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		for _, atEnd := range []bool{false, true} {
			whole := mustPhaseTable(t, Quantities())
			for _, patch := range whole.phases.patches {
				s := mustSurface(t, patch, SEx)
				s.setStrips(guarded(t, s.strips, atEnd))
			}
			for _, tab := range append([]*Table{whole}, whole.phases.alone...) {
				s := mustSurface(t, tab, SEx)
				s.phases.boundaryBounds = guarded(t, s.phases.boundaryBounds, atEnd)
				kappas, gammas := phaseStates(tab)
				for _, b := range phaseBatchers(t, tab, SEx) {
					b.run(t, tab, kappas, gammas)
					checkAgainstGuards(t, tab, b, atEnd)
				}
			}
		}
	})
}

func TestInverseKernelsStayInBounds(t *testing.T) {
	eachInverse(t, func(t *testing.T, tab *Table, original *Inverse) {
		for _, atEnd := range []bool{false, true} {
			inv := *original
			inv.surface.setStrips(guarded(t, inv.surface.strips, atEnd))
			inv.surface.bounds.spread = [4]int32{}
			inv.ends, inv.guessTable.gammas = guarded(t, inv.ends, atEnd), guarded(t, inv.guessTable.gammas, atEnd)
			kappas, values := inverseProblems(tab, &inv)
			kappas, values = kappas[:len(kappas)&^3-1], values[:len(kappas)&^3-1] // the last vector is not whole
			gammas := guarded(t, make([]float64, len(kappas)), atEnd)
			checkRoots(t, &inv, gammas, kappas, values, inv.Batch(gammas, guarded(t, kappas, atEnd), guarded(t, values, atEnd)))
		}
	})
}

func TestPhaseInverseKernelsStayInBounds(t *testing.T) {
	eachPhaseInverse(t, func(t *testing.T, tab *Table, inv *Inverse) {
		for _, atEnd := range []bool{false, true} {
			p := inv.phases
			p.valueBounds, p.zonePatches, p.boundaryBounds = guarded(t, p.valueBounds, atEnd), guarded(t, p.zonePatches, atEnd), guarded(t, p.boundaryBounds, atEnd)
			kappas, values := inverseProblems(tab, inv)
			gammas := guarded(t, make([]float64, len(kappas)), atEnd)
			inv.Batch(gammas, guarded(t, kappas, atEnd), guarded(t, values, atEnd))
			for i, gamma := range gammas {
				if single, _ := inv.Gamma(kappas[i], values[i]); !near(gamma, single, 1e-7, 0) {
					t.Fatalf("%s %v at kappa %v gives %v in a batch, and %v alone", inv.name, values[i], kappas[i], gamma, single)
				}
			}
		}
	})
}

func checkAgainstGuards(t *testing.T, tab *Table, b batcher, atEnd bool) {
	const longest = 70
	kappas, gammas := randomStates(tab.info.Grid, longest)
	arguments := [][]float64{guarded(t, kappas, atEnd), guarded(t, gammas, atEnd)}
	for range b.outputs {
		arguments = append(arguments, guarded(t, make([]float64, longest), atEnd))
	}
	for n := range longest + 1 {
		cut := slices.Clone(arguments)
		for k := range cut {
			if cut[k] = arguments[k][:n]; atEnd {
				cut[k] = arguments[k][longest-n:]
			}
		}
		b.check(t, tab, cut[2:], cut[0], cut[1], b.batch(cut[2:], cut[0], cut[1]))
	}
}
