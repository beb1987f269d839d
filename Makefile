# build, test, test-slow, generate, lists, assets, reference and kernels need only Go. The other targets say what they need.

BUILD := .build
VENV := $(BUILD)/venv
PYTHON ?= python3
# The Python that builds the wheel, and the one that test-wheel runs it on.
NEW_PYTHON ?= $(PYTHON)
OLD_PYTHON ?= python3.10
GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
GOVULNCHECK := golang.org/x/vuln/cmd/govulncheck@v1.10.0
APIDIFF := golang.org/x/exp/cmd/apidiff@v0.0.0-20261211212107-2c960c75c82f
# The last release, whose Go programs must keep compiling.
RELEASE := ce943e7
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wcast-qual -Werror
FORTRAN_WARNINGS := -std=f2008 -Wall -Wextra -pedantic -Werror

YUKAWA := $(BUILD)/yukawa
TABLES := $(BUILD)/tables
# The embedded tables and a narrow one, and Go's results on them, which the other languages are tested against.
VECTORS := $(foreach name,$(basename $(notdir $(wildcard assets/*.arrow))) narrow,$(TABLES)/$(name).ykw $(TABLES)/$(name).vectors)
agree = $(foreach table,$(filter %.ykw,$(VECTORS)),$< $(table) $(table:.ykw=.vectors) &&) true
# Go's conversions of units, on two of those tables.
UNITS_VECTORS := $(TABLES)/default.units.csv $(TABLES)/reference.units.csv
agree_in_units = $(foreach csv,$(UNITS_VECTORS),$(1) $(csv:.units.csv=.ykw) $(csv) &&) true
# $(call each_model,COMMAND) runs COMMAND for each model of the registry, with $model and the name of its $table set.
each_model = models=$$($(YUKAWA) models) && for pair in $$models; do model=$${pair%:*} table=$${pair\#*:}; $(1) || exit 1; done
RUNTIMES := $(BUILD)/runtime-avx512 $(BUILD)/runtime-avx2 $(BUILD)/runtime-c

.DELETE_ON_ERROR:
.PHONY: always build test generate lists assets reference kernels header test-slow test-api test-race test-cross test-fortran test-python test-wheel test-lammps test-examples test-avx512 test-arm64 test-bench shared-by-tests fuzz vulncheck lint bench clean

build: $(YUKAWA)

test:
	go test -short ./...
	go test -short -tags noasm ./interp

# The tests that make test skips or shortens, and each embedded table against fresh solves. It takes some minutes.
# Those tests are found by their call of testing.Short, which must therefore not be in a helper.
SLOW_FILES = $(shell grep -rlF testing.Short --include '*_test.go' assets cmd examples gen interp table)
SLOW_TESTS = $(shell awk -F '[ ()]' '/^func / { name = $$2 } /testing\.Short/ { print name }' $(SLOW_FILES))
test-slow: $(YUKAWA)
	$(if $(filter-out Test%,$(SLOW_TESTS)),$(error testing.Short is called outside a test, in $(filter-out Test%,$(SLOW_TESTS))))
	go test -run "^($$(echo $(SLOW_TESTS) | tr ' ' '|'))$$" $(addprefix ./,$(sort $(dir $(SLOW_FILES))))
	$(call each_model,$(YUKAWA) verify --model $$model)

# Fails if the exported Go API has changed incompatibly since the release. Needs git, and its history.
test-api: $(BUILD)/apidiff $(BUILD)/$(RELEASE).api
	$< -m -incompatible $(BUILD)/$(RELEASE).api $$(go list -m) >$(BUILD)/incompatible.txt
	@cat $(BUILD)/incompatible.txt && test ! -s $(BUILD)/incompatible.txt

# Regenerate the embedded tables. Commit one only if its values or format changed.
assets: $(YUKAWA)
	$(call each_model,$(YUKAWA) generate --model $$model -o assets/$$table.arrow)

# Regenerate what the model reference embeds, and print how well it fits. For new runs, STEPS=coefficients
# is enough, and takes seconds rather than minutes.
STEPS ?= mhnc coefficients
reference:
	cd gen/internal/models/reference && for step in $(STEPS); do go run ./fit $$step || exit 1; done

# Regenerate interp/kernel_amd64.s.
kernels:
	go run -C interp/_generate .

# Regenerate what follows from the list of quantities, and join interp/c/yukawa.h from its parts. header is its other name.
lists header:
	go run ./interp/internal/quantities

# All that a new quantity needs. The tables take a few minutes.
generate: lists
	$(MAKE) assets

# The code that starts goroutines or promises to be safe on many: the command's streams and signals, the readers and
# writers of files, the generator's workers, and the first use of a table. Needs a C compiler.
test-race: export GORACE := atexit_sleep_ms=0
test-race:
	go test -race -run 'Scripts/(eval_file|parts|export|generate)$$|Samples|Writ|Signal|CtrlC' ./cmd/yukawa
	go test -race -short -skip 'Damage|Fuzz' ./cmd/yukawa/internal/datafile ./table/...
	go test -race -short -run 'Concurrent|Goroutines|Workers|Cancelled|Progress|SolveBatch|NewModel|WhereItFailed|HasItsReport' ./interp ./assets ./gen

# The other platforms build, and the runtime depends on nothing but x/sys/cpu.
test-cross:
	for target in linux/arm64 linux/386 darwin/arm64 darwin/amd64 windows/amd64; do \
		GOOS=$${target%/*} GOARCH=$${target#*/} go vet ./... || exit 1; \
	done
	test "$$(GOARCH=amd64 go list -deps -f '{{if and .DepOnly (not .Standard)}}{{.ImportPath}}{{end}}' ./interp)" = golang.org/x/sys/cpu

# Needs gfortran.
test-fortran: $(BUILD)/test-fortran/yukawa_test $(BUILD)/test-fortran/units_test $(VECTORS) $(UNITS_VECTORS)
	$(agree)
	$(call agree_in_units,$(<D)/units_test)
	$(<D)/units_test unphysical 2>&1 | grep -A1 '^yukawa: the plasma: the temperature' | grep 'ERROR STOP'
	$< shapes 2>&1 | grep 'ERROR STOP yukawa: the arrays of a batch differ in shape'
	$< $(TABLES)/narrow.ykw columns 2>&1 | grep 'ERROR STOP yukawa: the last dimension of values'
	$< absent.ykw 2>&1 | grep -A1 '^yukawa: absent.ykw: no such file' | grep 'ERROR STOP'

# Needs Python 3.11 or later, a C compiler, pdftoppm and rsvg-convert.
test-python: $(VENV)/installed $(VECTORS) $(UNITS_VECTORS)
	$(VENV)/bin/pytest -q -p no:cacheprovider -W error table interp/python cmd/yukawa
	$(VENV)/bin/twine check --strict $(BUILD)/dist/*

# Runs the wheel on the oldest Python and dependencies. Fails unless OLD_PYTHON is 3.10, and NEW_PYTHON is 3.12 or later.
test-wheel: $(VENV)/installed
	NEW_PYTHON='$(NEW_PYTHON)' OLD_PYTHON='$(OLD_PYTHON)' $(VENV)/bin/pytest -q -p no:cacheprovider examples/wheel_test.py

# Checks eval and compare against real runs of LAMMPS. Needs LAMMPS, as lmp.
test-lammps:
	go test -tags lammps -run LAMMPS ./cmd/yukawa

# Runs the guide, docs/embedding.md and docs/python.md, outside the checkout. Needs git, gcc, g++, gfortran, Python, pkg-config, CMake,
# Open MPI and LAMMPS. Its installation from a git URL sees only what is committed.
test-examples: $(VENV)/installed
	CXXFLAGS='$(WARNINGS)' FFLAGS='-O2 $(FORTRAN_WARNINGS)' $(VENV)/bin/pytest -q -p no:cacheprovider examples --ignore examples/wheel_test.py

# The numerics and the file formats on another architecture, which rounds differently. Needs qemu-user.
test-arm64:
	GOARCH=arm64 go test -short -timeout 30m -skip 'Damage|Fuzz' -exec qemu-aarch64 ./interp ./interp/units ./gen/... ./table ./assets ./cmd/yukawa/internal/datafile

# Needs the Go vulnerability database, or a copy of it as a file:// URL.
VULNDB ?= https://vuln.go.dev
vulncheck:
	go run $(GOVULNCHECK) -db $(VULNDB) ./...

# Needs Python, a C compiler, GSL and shellcheck.
lint: $(VENV)/ready $(BUILD)/golangci-lint $(BUILD)/gsl $(RUNTIMES)
	@unformatted=$$(gofmt -l assets cmd examples gen interp table); test -z "$$unformatted" || { echo "gofmt: $$unformatted"; exit 1; }
	go vet ./...
	go vet -tags noasm ./...
	go mod tidy -diff
	$(BUILD)/golangci-lint run
	$(BUILD)/golangci-lint run --build-tags noasm ./interp
	cd interp/_generate && go vet . && go mod tidy -diff && ../../$(BUILD)/golangci-lint run
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check cmd examples gen/internal/models/reference/data interp
	$(VENV)/bin/mypy --strict --ignore-missing-imports --untyped-calls-exclude numba cmd/bench/peers examples/shots interp/python/setup.py interp/python/src/yukawa
	$(VENV)/bin/mypy --strict --ignore-missing-imports gen/internal/models/reference/data
	$(VENV)/bin/clang-format --dry-run -Werror $$(find cmd examples interp -name '*.[ch]' -o -name '*.cpp')
	$(CC) $(filter-out -Wpedantic,$(WARNINGS)) -fsyntax-only -Iinterp/c interp/python/src/yukawa/*.c \
		$$($(VENV)/bin/python -c 'import numpy, sysconfig; print("-isystem", numpy.get_include(), "-isystem", sysconfig.get_path("include"))')
	shellcheck .ci/run .ci/emulate-avx512

# Some rows need a C compiler, GSL or Python. A row whose tools are absent is reported as missing.
BENCH_TOOLS := $(BUILD)/gsl $(RUNTIMES) $(filter %.ykw,$(VECTORS)) $(TABLES)/compact.ykw $(VENV)/installed
bench:
	-@$(MAKE) -s -k $(BENCH_TOOLS) >/dev/null
	@go build -o $(BUILD)/ ./cmd/bench
	@$(BUILD)/bench -built $(BUILD) -python $(VENV)/bin/python $(BENCHFLAGS)

# Every row of the benchmark runs and gives right values. Needs all that bench can use.
test-bench: $(BENCH_TOOLS)
	$(MAKE) -s bench BENCHFLAGS=-quick >$(BUILD)/bench.txt
	! grep '^missing:' $(BUILD)/bench.txt | grep -v 'this processor has no'

clean:
	rm -rf $(BUILD)

include interp/c/install/install.mk interp/c/tests/test.mk

# What several checks need. Once it is built, they can run side by side.
shared-by-tests: $(BENCH_TOOLS) $(VECTORS) $(UNITS_VECTORS) $(addprefix $(C_TEST)/,plain/yukawa.o clang/yukawa.o table.c ceiling.c phases.c)

# Fuzzes each parser for FUZZ_SECONDS. Needs what test-c needs. make test and test-c replay the seeds.
FUZZ_SECONDS ?= 180
fuzz: $(C_TEST)/fuzz $(C_TEST)/seeds
	grep -roE '^func Fuzz\w+' --include '*_test.go' . | while IFS=' :' read -r file _ name; do \
		go test $${file%/*} -run NONE -fuzz "^$$name$$" -fuzztime $(FUZZ_SECONDS)s -fuzzminimizetime 5x || exit 1; \
	done
	mkdir -p $(C_TEST)/corpus
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=65536 -timeout=5 -malloc_limit_mb=200 -artifact_prefix=$(BUILD)/ $(C_TEST)/corpus $(C_TEST)/seeds

# go build touches its output even if nothing changed, so the command is replaced only if it differs.
# After make, sudo make install may have no Go on its path, and then uses the command already built.
$(YUKAWA): $(if $(shell command -v go),always)
	new=$@.$$$$ && go build -o $$new ./cmd/yukawa && if cmp -s $$new $@; then rm $$new; else mv -f $$new $@; fi

$(TABLES)/%.ykw: assets/%.arrow $(YUKAWA)
	@mkdir -p $(@D)
	$(YUKAWA) export -o $@ --table $<

$(TABLES)/compact.ykw: $(YUKAWA)
	@mkdir -p $(@D)
	$(YUKAWA) export -o $@ --fast none

# Its edges are not round in binary, and every quantity is fast.
$(TABLES)/narrow.ykw: $(TABLES)/narrow.arrow
	$(YUKAWA) export -o $@ --table $< --fast all

$(TABLES)/narrow.arrow: $(YUKAWA)
	@mkdir -p $(@D)
	$(YUKAWA) generate -o $@ --kappa 6.2:7.4 --gamma 700:90000 --tolerance 1e-5

$(TABLES)/%.vectors: assets/%.arrow $(YUKAWA) cmd/internal/testvectors/main.go
	@mkdir -p $(@D)
	go run ./cmd/internal/testvectors $< $@

$(TABLES)/narrow.vectors: $(TABLES)/narrow.arrow cmd/internal/testvectors/main.go
	go run ./cmd/internal/testvectors $< $@

$(TABLES)/%.units.csv: assets/%.arrow $(wildcard cmd/internal/testvectors/*.go interp/units/*.go) $(TABLES)/%.ykw
	go run ./cmd/internal/testvectors -units $< $@

$(BUILD)/test-fortran/%_test: interp/fortran/yukawa.f90 interp/fortran/%_test.f90 $(C_TEST)/plain/yukawa.o
	@mkdir -p $@.modules
	gfortran $(FORTRAN_WARNINGS) -O2 -fopenmp -fcheck=bounds,do,mem,pointer -J $@.modules -o $@ $^

$(BUILD)/runtime-avx2: LEAVE_OUT := -DYUKAWA_NO_AVX512
$(BUILD)/runtime-c: LEAVE_OUT := -DYUKAWA_NO_SIMD
$(RUNTIMES): cmd/bench/peers/runtime.c interp/c/yukawa.c interp/c/yukawa.h cmd/bench/peers/workload.h
	@mkdir -p $(@D)
	$(CC) -O2 $(WARNINGS) $(LEAVE_OUT) -Iinterp/c -o $@ $(filter %.c,$^) -lm

$(BUILD)/gsl: cmd/bench/peers/gsl.c cmd/bench/peers/workload.h
	mkdir -p $(BUILD)
	$(CC) -std=c99 -O3 -march=native $(WARNINGS) -o $@ $< $$(gsl-config --cflags --libs)

$(BUILD)/golangci-lint:
	GOBIN=$(abspath $(BUILD)) go install $(GOLANGCI_LINT)

$(BUILD)/apidiff:
	GOBIN=$(abspath $(BUILD)) go install $(APIDIFF)

# It leaves out cmd, which no program can import.
$(BUILD)/$(RELEASE).api: $(BUILD)/apidiff
	git archive --prefix=release/ -o $(BUILD)/release.tar $(RELEASE) ':!cmd'
	tar -xf $(BUILD)/release.tar -C $(BUILD)
	cd $(BUILD)/release && ../apidiff -m -w ../$(@F) $$(go list -m)
	rm -r $(BUILD)/release $(BUILD)/release.tar

# The wheel is built from a source distribution, which tests that too.
$(VENV)/installed: $(VENV)/ready $(BUILD)/builder/version $(YUKAWA) interp/c/yukawa.h $(wildcard interp/python/*.* interp/python/src/yukawa/*.*)
	rm -rf $(BUILD)/dist
	$(VENV)/bin/python -m build -qq --sdist -o $(BUILD)/dist interp/python
	$(BUILD)/builder/bin/pip wheel -q --disable-pip-version-check --no-deps -w $(BUILD)/dist $(BUILD)/dist/*.tar.gz
	$(VENV)/bin/pip install -q --disable-pip-version-check --force-reinstall --no-deps $(BUILD)/dist/*.whl
	touch $@

# The pip of NEW_PYTHON. It is made again, and so is the wheel, when that is another Python.
$(BUILD)/builder/version: always
	@version=$$($(NEW_PYTHON) -VV) && if test "$$version" != "$$(cat $@ 2>/dev/null)"; then \
		$(NEW_PYTHON) -m venv --clear $(@D) && echo "$$version" >$@; \
	fi

$(VENV)/ready: .ci/requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install -q --disable-pip-version-check -r $<
	touch $@
