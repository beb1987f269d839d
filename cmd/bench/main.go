// Bench times yukawa's look-ups beside other libraries' look-ups, on one grid and
// one set of points, and prints the ratios. Run it with "make bench";
// docs/internals/benchmark.md describes the method.
//
// Every method runs in a process of its own, this program or a peer, so that each
// can be given its own processor features and none inherits another's heap.
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

var (
	rounds = flag.Int("rounds", 7, "times to go through all the methods; the median of each counts")
	quick  = flag.Bool("quick", false, "run every row once on small inputs, to check it; the times mean nothing")
	only   = flag.String("only", "", "measure only the rows that match this `regexp`, and GSL")
	built  = flag.String("built", ".build", "the `folder` of the C programs and flat tables that make bench builds")
	python = flag.String("python", "python3", "a Python with yukawa, SciPy, interpn, pandas and Polars")
	script = flag.String("script", "cmd/bench/peers/peers.py", "the script for the Python peers")
	model  = flag.String("model", gen.Variational, "with -child, the `name` of the table's model")
	child  = flag.Bool("child", false, "make the one measurement that the arguments name")
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	flag.Parse()
	if *quick {
		*rounds, points, fileRows = 1, 1<<12, 1e4
	}
	run := compare
	if *child {
		run = runChild
	}
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func compare() error {
	if *rounds < 1 {
		return fmt.Errorf("-rounds is %d; it must be at least 1", *rounds)
	}
	wanted, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	fmt.Printf("%s, %d cores, %s, %s kernel\n\n", processor(), runtime.NumCPU(), runtime.Version(), interp.Kernel())
	err = compareLookUps(wanted)
	for _, part := range []struct {
		name string
		run  func() error
	}{{"resources", compareResources}, {"files", compareFiles}} {
		if err == nil && wanted.MatchString(part.name) {
			err = part.run()
		}
	}
	return err
}

// slowTaskRounds is the number of rounds for the tasks that take seconds each.
func slowTaskRounds() int { return (*rounds + 1) / 2 }

// fileRows is the length of the longer files.
var fileRows = 3_000_000

// compareFiles times the command on large files. The timing is in Python, since pandas makes the files.
func compareFiles() error {
	cmd := exec.Command(*python, filepath.Join(filepath.Dir(*script), "files.py"), filepath.Join(*built, "yukawa"), fmt.Sprint(*rounds), fmt.Sprint(fileRows))
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	if err := cmd.Run(); err != nil {
		fmt.Printf("missing: files (%v)\n", err)
	}
	return nil
}

// A result is what one measurement prints, as a line of JSON.
type result struct {
	Seconds   float64 `json:"seconds"`
	Bytes     float64 `json:"bytes"`
	Nodes     float64 `json:"nodes"`
	RoundTrip float64 `json:"round_trip"` // of an inverse: the largest relative error of a look-up at the Γ found
	Kernel    string  `json:"kernel"`

	cpuFraction float64 // the process's processor time over its elapsed time, which spawn measures
}

// runChild is the work of a child process: one job, or one method on each workload whose folder is given.
func runChild() error {
	report := func(r result, err error) error {
		if err != nil {
			return err
		}
		r.Kernel = interp.Kernel()
		return json.NewEncoder(os.Stdout).Encode(r)
	}
	if job, ok := jobs()[flag.Arg(0)]; ok {
		return report(job())
	}
	if flag.NArg() < 2 {
		return errors.New("-child needs a job, or a method and the folders of its workloads")
	}
	for _, dir := range flag.Args()[1:] {
		if err := report(timeLookUp(flag.Arg(0), dir)); err != nil {
			return err
		}
	}
	return nil
}

// childCommand returns the command for one of this program's measurements.
func childCommand(args ...string) []string {
	return append([]string{os.Args[0], fmt.Sprint("-quick=", *quick), "-child"}, args...)
}

// spawn runs a command that prints count results.
func spawn(command []string, godebug string, count int) ([]result, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "RAYON_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	if godebug != "" {
		cmd.Env = append(cmd.Env, "GODEBUG="+godebug)
	}
	var stderr strings.Builder
	cmd.Stderr = &stderr
	start := time.Now()
	out, err := cmd.Output()
	elapsed := time.Since(start)
	if err != nil {
		lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
		return nil, fmt.Errorf("%w %s", err, lines[len(lines)-1])
	}
	results, decoder := make([]result, count), json.NewDecoder(bytes.NewReader(out))
	for i := range results {
		if err := decoder.Decode(&results[i]); err != nil {
			return nil, fmt.Errorf("reading its result: %w", err)
		}
		results[i].cpuFraction = float64(cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()) / float64(elapsed)
	}
	return results, nil
}

func processor() string {
	text, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if m := regexp.MustCompile(`cpu family\s*: (.*)\nmodel\s*: (.*)\nmodel name\s*: (.*)`).FindSubmatch(text); m != nil {
		return fmt.Sprintf("%s (family %s, model %s)", m[3], m[1], m[2])
	}
	return runtime.GOARCH
}
