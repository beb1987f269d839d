# make test-c needs gcc, g++, and clang with its libFuzzer. The implementation is built in each way below, and each passes every test.

C_TEST := $(BUILD)/test-c
SANITIZE := -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

compile_sanitized := gcc -std=c99 -O1 $(SANITIZE)
compile_portable := gcc -std=c99 -O1 $(SANITIZE) -DYUKAWA_NO_SIMD -DYUKAWA_NO_MMAP
compile_unoptimized := gcc -O0 -DYUKAWA_NO_AVX512
compile_plain := gcc -std=c99 -O2
compile_fast-math := gcc -O3 -ffast-math -march=native
compile_c++ := g++ -x c++ -std=c++11 -O2
compile_clang := clang -std=c99 -O2 -ffast-math
compile_clang++ := clang++ -x c++ -std=c++20 -O2
compile_clang-portable := clang -O3 -march=native -DYUKAWA_NO_SIMD
C_BUILDS := sanitized portable unoptimized plain fast-math c++ clang clang++ clang-portable

# With AVX-512 a compiler can vectorize the portable code, branches and all. make test-avx512 runs these builds.
AVX512 := -march=x86-64-v4 -mprefer-vector-width=512
compile_clang-avx512 := clang -O2 $(AVX512) -DYUKAWA_NO_SIMD
compile_gcc-avx512 := gcc -O3 -ffast-math $(AVX512) -DYUKAWA_NO_SIMD
EMULATED_BUILDS := clang-avx512 gcc-avx512 clang

# Keep what the pattern rules build. A bare .SECONDARY would make the wheel and the tables stale on every run.
.SECONDARY: $(foreach build,$(C_BUILDS) $(EMULATED_BUILDS),$(addprefix $(C_TEST)/$(build)/,yukawa.o \
	agreement_test lookup_test exceptions_test open_test phase_test units_test))

.PHONY: test-c test-c-verdicts
test-c: $(C_BUILDS:%=test-c-%) test-c-verdicts $(C_TEST)/vector_inverse_test $(C_TEST)/fuzz $(C_TEST)/seeds
	$(C_TEST)/vector_inverse_test $(filter %.ykw,$(VECTORS))
	$(C_TEST)/fuzz -runs=0 -verbosity=0 $(C_TEST)/seeds

# Go and C refuse the same files, even where a compiler may assume that there is no NaN.
test-c-verdicts: $(addprefix $(C_TEST)/,sanitized/verdict fast-math/verdict clang/verdict)
	go test -count 1 ./interp -run TestCRefusesTheSameFiles -verdicts '$(abspath $^)'

test-c-%: $(C_TEST)/%/agreement_test $(C_TEST)/%/lookup_test $(C_TEST)/%/exceptions_test $(C_TEST)/%/open_test $(C_TEST)/%/phase_test \
		$(C_TEST)/%/units_test $(VECTORS) $(UNITS_VECTORS) $(C_TEST)/freezing.ykw
	$(agree)
	$(call agree_in_units,$(C_TEST)/$*/units_test)
	$(C_TEST)/$*/lookup_test
	$(C_TEST)/$*/exceptions_test
	$(C_TEST)/$*/open_test table/testdata/v1.ykw $(C_TEST)/$*/scratch.ykw
	$(C_TEST)/$*/open_test table/testdata/v1-strips.ykw $(C_TEST)/$*/scratch.ykw
	$(C_TEST)/$*/open_test table/testdata/v2.ykw $(C_TEST)/$*/scratch.ykw
	$(C_TEST)/$*/phase_test $(TABLES)/reference.ykw table/testdata/v2-fcc.ykw table/testdata/v1.ykw $(C_TEST)/freezing.ykw

$(C_TEST)/%/yukawa.o: interp/c/yukawa.c interp/c/yukawa.h
	@mkdir -p $(@D)
	$(compile_$*) $(WARNINGS) -c -o $@ $<

$(C_TEST)/table.c: $(YUKAWA)
	@mkdir -p $(@D)
	$(YUKAWA) export --table table/testdata/v1.arrow -o $@ \
		--quantities p_ex,cv_ex,einstein_frequency --fast u_ex,s_ex,adiabatic_index,sound_speed
	g++ -x c++ $(WARNINGS) -fsyntax-only $@

$(C_TEST)/ceiling.c: $(YUKAWA)
	@mkdir -p $(@D)
	$(YUKAWA) export --table table/testdata/v1-mhnc.arrow -o $@ --name ceiling_data \
		--quantities p_ex,s_ex,adiabatic_index --fast u_ex,sound_speed

$(C_TEST)/phases.c: $(YUKAWA)
	@mkdir -p $(@D)
	$(YUKAWA) export --table table/testdata/v2.arrow -o $@ --name phases_data \
		--quantities p_ex,s_ex,cv_ex --fast u_ex,sound_speed

# It begins just below melting.
$(C_TEST)/freezing.ykw: $(YUKAWA)
	@mkdir -p $(@D)
	$(YUKAWA) generate -o $(@:.ykw=.arrow) --model reference --kappa 4.7:4.8 --gamma 1e4:2e4
	$(YUKAWA) export --table $(@:.ykw=.arrow) -o $@

link_test = gcc -std=c99 -O1 $(WARNINGS) -Iinterp/c $(1) -o $@ $(filter-out %.h,$^) -lm
sanitize_like_implementation = $(filter $(SANITIZE),$(compile_$*))

define plain_test
$$(C_TEST)/%/$(1): interp/c/tests/$(1).c $$(wildcard interp/c/tests/*.h) $$(C_TEST)/%/yukawa.o
	$$(call link_test,$$(sanitize_like_implementation))
endef
$(foreach name,agreement_test open_test phase_test units_test verdict,$(eval $(call plain_test,$(name))))

$(C_TEST)/%/lookup_test: interp/c/tests/lookup_test.c interp/c/tests/check.h $(C_TEST)/%/yukawa.o $(C_TEST)/table.c
	$(call link_test,$(sanitize_like_implementation))

EXCEPTIONS_TEST := interp/c/tests/exceptions_test.c interp/c/tests/check.h $(C_TEST)/table.c $(C_TEST)/ceiling.c $(C_TEST)/phases.c
$(C_TEST)/%/exceptions_test: $(EXCEPTIONS_TEST) $(C_TEST)/%/yukawa.o
	$(call link_test,$(sanitize_like_implementation))

$(C_TEST)/vector_inverse_test: interp/c/tests/vector_inverse_test.c interp/c/tests/check.h interp/c/yukawa.h
	@mkdir -p $(@D)
	$(call link_test,$(SANITIZE))

$(C_TEST)/fuzz: interp/c/tests/fuzz.c interp/c/yukawa.c interp/c/yukawa.h $(wildcard interp/c/tests/*.h)
	@mkdir -p $(@D)
	clang -std=c99 -O1 $(SANITIZE) -fsanitize=fuzzer $(WARNINGS) -Iinterp/c -o $@ $(filter %.c,$^) -lm

# The smallest of tables, in both layouts, one with a ceiling, and the fixtures, with and without phases.
$(C_TEST)/seeds: $(YUKAWA)
	mkdir -p $@
	$(YUKAWA) generate -o $@.arrow --kappa 0:0.1 --gamma 100:101 --tolerance 0.1
	$(YUKAWA) export --table $@.arrow -o $@/compact.ykw --quantities u_ex,sound_speed --fast none
	$(YUKAWA) export --table $@.arrow -o $@/fast.ykw --quantities s_ex --fast all
	$(YUKAWA) export --table table/testdata/v1-mhnc.arrow -o $@/ceiling.ykw --quantities s_ex --fast none
	cp table/testdata/v1.ykw table/testdata/v2*.ykw $@
	touch $@

# For make test-avx512.
$(C_TEST)/%/static_test: interp/c/tests/lookup_test.c interp/c/tests/check.h $(C_TEST)/%/yukawa.o $(C_TEST)/table.c
	$(call link_test,-static)

$(C_TEST)/%/static_exceptions_test: $(EXCEPTIONS_TEST) $(C_TEST)/%/yukawa.o
	$(call link_test,-static)

AVX512_TESTS := $(EMULATED_BUILDS:%=$(C_TEST)/%/static_exceptions_test)

# Tests the AVX-512 kernels on any x86-64 processor. One without AVX-512 needs what .ci/emulate-avx512 lists.
test-avx512: $(C_TEST)/plain/static_test $(AVX512_TESTS)
	CGO_ENABLED=0 go test -c -o $(BUILD)/interp.test ./interp
	.ci/emulate-avx512 '$(BUILD)/interp.test -avx512 -test.run "Kernels|Agree|Allocate"' '$< avx512' $(AVX512_TESTS)
