package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/interp"
)

// A choice is a flag that takes one of a few words.
type choice struct {
	value *string
	words []string
}

func (c choice) String() string { return *c.value }
func (c choice) Type() string   { return "name" }

func (c choice) Set(word string) error {
	if word = strings.ToLower(word); !slices.Contains(c.words, word) {
		return fmt.Errorf("use %s", strings.Join(c.words, ", "))
	}
	*c.value = word
	return nil
}

func addChoice(cmd *cobra.Command, value *string, name, usage string, words ...string) {
	cmd.Flags().Var(choice{value, words}, name, usage+": "+strings.Join(words, ", "))
	addCompletion(cmd, name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func addCompletion(cmd *cobra.Command, flag string, f cobra.CompletionFunc) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, f))
}

// A rangeFlag is a flag of the form LO:HI.
type rangeFlag interp.Range

func (r *rangeFlag) String() string { return fmt.Sprintf("%g:%g", r.Min, r.Max) }
func (r *rangeFlag) Type() string   { return "LO:HI" }

func (r *rangeFlag) Set(text string) error {
	lo, hi, _ := strings.Cut(text, ":")
	var loErr, hiErr error
	r.Min, loErr = strconv.ParseFloat(lo, 64)
	r.Max, hiErr = strconv.ParseFloat(hi, 64)
	if loErr != nil || hiErr != nil {
		return errors.New("give two numbers with a colon between, such as 1:10")
	}
	return nil
}

// A positiveFlag is a flag that takes a positive number, and is 0 until it is given.
type positiveFlag float64

func (p *positiveFlag) String() string { return fmt.Sprint(float64(*p)) }
func (p *positiveFlag) Type() string   { return "number" }

func (p *positiveFlag) Set(text string) error {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !(x > 0) || math.IsInf(x, 0) {
		return errors.New("give a positive number with no unit, such as 1.5 or 2e-3")
	}
	*p = positiveFlag(x)
	return nil
}
