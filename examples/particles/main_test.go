package main

import (
	"math"
	"testing"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/interp"
)

// A force that was not the energy's exact gradient would leave a drift that remains however small the time step.
func TestDriftFallsWithTheSquareOfTheStep(t *testing.T) {
	tab, err := assets.Default()
	if err != nil {
		t.Fatal(err)
	}
	freeEnergy, err := tab.Surface(interp.FEx)
	if err != nil {
		t.Fatal(err)
	}
	coarse, coarseErr := drift(freeEnergy, 100)
	fine, fineErr := drift(freeEnergy, 800)
	if order := math.Log2(coarse/fine) / 3; coarseErr != nil || fineErr != nil || !(math.Abs(order-2) < 0.02) {
		t.Errorf("drifts of %g and %g are of order %.3f; errors %v and %v", coarse, fine, order, coarseErr, fineErr)
	}
}
