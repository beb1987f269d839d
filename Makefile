# build, test, assets and kernels need only Go. The other targets say what they need.

BUILD := .build
VENV := $(BUILD)/venv
PYTHON ?= python3
GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build test assets kernels test-race test-cross test-python test-avx512 lint bench clean

build:
	go build -o $(BUILD)/ ./cmd/yukawa

test:
	go test ./...
	go test -tags noasm ./interp ./table ./assets

# Regenerate the default table. Commit it only if its values or format changed.
assets:
	go generate ./assets

# Regenerate interp/kernel_amd64.s.
kernels:
	go generate ./interp

# Needs a C compiler.
test-race:
	go test -race ./...

# The other platforms build, and the runtime depends on nothing but x/sys/cpu.
test-cross:
	for target in linux/arm64 linux/386 darwin/arm64 darwin/amd64 windows/amd64; do \
		GOOS=$${target%/*} GOARCH=$${target#*/} go vet ./... || exit 1; \
	done
	test "$$(GOARCH=amd64 go list -deps -f '{{if and .DepOnly (not .Standard)}}{{.ImportPath}}{{end}}' ./interp)" = golang.org/x/sys/cpu

# Needs Python 3.11 or later.
test-python: $(VENV)/ready
	$(VENV)/bin/pytest -q -p no:cacheprovider table

# Tests the AVX-512 kernels on any x86-64 processor. Needs what .ci/emulate-avx512 lists.
test-avx512:
	CGO_ENABLED=0 go test -c -o $(BUILD)/interp.test ./interp
	.ci/emulate-avx512 $(BUILD)/interp.test -avx512 -test.run 'Kernels|Agree|Allocate'

# Needs Python, a C compiler, GSL and shellcheck.
lint: $(VENV)/ready $(BUILD)/golangci-lint $(BUILD)/gsl
	@unformatted=$$(gofmt -l assets cmd gen interp table); test -z "$$unformatted" || { echo "gofmt: $$unformatted"; exit 1; }
	go vet ./...
	go vet -tags noasm ./...
	go mod tidy -diff
	$(BUILD)/golangci-lint run
	$(BUILD)/golangci-lint run --build-tags noasm ./interp
	cd interp/_generate && go vet . && go mod tidy -diff && ../../$(BUILD)/golangci-lint run
	$(VENV)/bin/ruff check
	$(VENV)/bin/mypy --strict --ignore-missing-imports cmd/bench/peers/peers.py
	shellcheck .ci/run .ci/emulate-avx512

# The peers need GSL and Python. Any that cannot be had is reported as missing.
bench:
	-@$(MAKE) -s -k $(BUILD)/gsl $(VENV)/ready
	@go build -o $(BUILD)/ ./cmd/bench
	@$(BUILD)/bench -gsl $(BUILD)/gsl -python $(VENV)/bin/python $(BENCHFLAGS)

clean:
	rm -rf $(BUILD)

$(BUILD)/gsl: cmd/bench/peers/gsl.c
	mkdir -p $(BUILD)
	$(CC) -std=c99 -O3 -march=native -Wall -Wextra -Wpedantic -Werror -o $@ $< $$(gsl-config --cflags --libs)

$(BUILD)/golangci-lint:
	GOBIN=$(abspath $(BUILD)) go install $(GOLANGCI_LINT)

$(VENV)/ready: .ci/requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install -q --disable-pip-version-check -r $<
	touch $@
