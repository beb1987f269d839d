# make install [PREFIX=/usr/local] [DESTDIR=] [CC=] [FC=]
# Needs a C compiler. Without a Fortran compiler, it installs the module's source alone.

PREFIX ?= /usr/local
CFLAGS ?= -O2
FFLAGS ?= -O2
ifeq ($(origin FC),default)
FC := $(shell command -v gfortran)
endif

VERSION := $(shell sed -n 's/^.define YUKAWA_VERSION "\(.*\)"/\1/p' interp/c/yukawa.h)
LIB := $(BUILD)/lib
UNSAFE := \# ' " ` | \ $$

# The shell leaves the ~ of PREFIX=~/x alone, unless it is bash.
prefix = $(if $(filter ~ ~/%,$(firstword $(PREFIX))),$(HOME)$(patsubst ~%,%,$(PREFIX)),$(if $(filter /%,$(firstword $(PREFIX))),,$(CURDIR)/)$(PREFIX))
root = $(DESTDIR)$(prefix)

# $(call configure,NAME,FOLDER) fills in NAME.in and installs it.
configure = sed -e 's|@PREFIX@|$(subst &,\&,$(prefix))|' -e 's|@VERSION@|$(VERSION)|' interp/c/install/$(1).in >$(LIB)/$(1) && \
	install -m 644 $(LIB)/$(1) "$(root)/$(2)"

.PHONY: install install-fortran

# The compilers run every time, since CC and FC may have changed. The tables are exported
# into place, which replaces each atomically, so a running program keeps the table that it has mapped.
install: $(YUKAWA)
	$(foreach c,$(UNSAFE),$(if $(findstring $(c),$(root)),$(error PREFIX and DESTDIR cannot have $(c) in them)))
	@mkdir -p $(LIB)
	$(CC) $(CPPFLAGS) $(CFLAGS) -fPIC -c -o $(LIB)/yukawa.o interp/c/yukawa.c
	$(AR) rcs $(LIB)/libyukawa.a $(LIB)/yukawa.o
	for folder in bin include/yukawa lib/pkgconfig lib/cmake/yukawa share/yukawa; do \
		test -d "$(root)/$$folder" || install -d "$(root)/$$folder" || exit 1; \
	done
	install $(YUKAWA) "$(root)/bin"
	install -m 644 interp/c/yukawa.h "$(root)/include"
	install -m 644 interp/fortran/yukawa.f90 "$(root)/include/yukawa"
	install -m 644 $(LIB)/libyukawa.a "$(root)/lib"
	install -m 644 interp/c/install/yukawaConfig.cmake "$(root)/lib/cmake/yukawa"
	install -m 644 LICENSE "$(root)/share/yukawa"
	$(call configure,yukawaConfigVersion.cmake,lib/cmake/yukawa)
	$(call configure,yukawa.pc,lib/pkgconfig)
	umask 022 && $(call each_model,$(YUKAWA) export --model $$model -o "$(root)/share/yukawa/$$table.ykw")
	@if test -n "$(FC)"; then $(MAKE) --no-print-directory install-fortran; \
	else echo "The Fortran module is installed as source alone. To compile it, install gfortran or set FC."; fi

install-fortran:
	cd $(LIB) && $(FC) $(FFLAGS) -fPIC -c -o module.o "$(CURDIR)/interp/fortran/yukawa.f90"
	$(AR) rcs $(LIB)/libyukawa_fortran.a $(LIB)/module.o
	install -m 644 $(LIB)/libyukawa_fortran.a "$(root)/lib"
	install -m 644 $(LIB)/yukawa.mod "$(root)/include/yukawa"
	$(call configure,yukawa-fortran.pc,lib/pkgconfig)
