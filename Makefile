# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
#
# The commands of the project. docs/building.md describes them.

# The system's interpreter is the one that sees the distribution's modules.
PYTHON = /usr/bin/python3
PREFIX ?= /usr/local

# $(call option,--flag,VARIABLE) passes a variable that is set, as plain text.
quoted = '$(subst ','\'',$(value $(1)))'
option = $(if $(value $(2)),$(1)=$(call quoted,$(2)))

packages = scripts/install-packages.sh
places = $(call option,--prefix,PREFIX) $(call option,--destdir,DESTDIR) \
         $(call option,--vendor-dir,VENDOR_DIR)

.PHONY: all demo check lint format fuzz sanitize piglit peers bench install \
        uninstall deb upstream check-clients check-kms check-cross check-deb \
        check-upstream check-clean-root clean distclean
.NOTPARALLEL:
.SILENT:

all:
	$(packages) build
	$(PYTHON) scripts/build.py $(call option,--checks,CHECKS) \
	   $(call option,--mesa,MESA) -- $(NINJA_ARGS)

demo: all
	$(PYTHON) examples/demo.py $(ARGS)

check: all
	$(packages) check piglit
	$(PYTHON) scripts/check.py $(call option,--filter,FILTER)

lint: all
	$(packages) check
	$(PYTHON) scripts/check.py --filter=^lint

format:
	$(packages) check
	$(PYTHON) scripts/lint.py --format

fuzz: all
	$(packages) fuzz
	$(PYTHON) -m tests.fuzz.run $(call option,--seconds,FUZZ_SECONDS) $(ARGS)

sanitize: all
	$(packages) check piglit
	$(PYTHON) scripts/sanitize.py $(call option,--filter,FILTER) $(ARGS)

piglit: all $(if $(PEER),peers)
	$(packages) piglit
	$(PYTHON) tests/piglit/run.py $(call option,--shard,SHARD) \
	   $(call option,--filter,FILTER) $(call option,--peer,PEER) $(ARGS)

peers: all
	$(packages) peers
	$(PYTHON) scripts/peers.py

bench: all peers
	$(packages) bench $(if $(filter all programs,$(value ARGS)),bench-programs)
	$(PYTHON) bench/run.py $(ARGS)

install deb check-deb: CHECKS = 0

install: all
	$(PYTHON) scripts/install.py $(places)

uninstall:
	$(PYTHON) scripts/install.py --remove $(places)

deb: all
	$(packages) deb
	$(PYTHON) scripts/deb.py

upstream: all
	$(packages) upstream
	$(PYTHON) scripts/upstream.py

check-clients: all peers
	$(packages) check piglit clients
	$(PYTHON) -m unittest -v tests.platform.test_clients

check-kms: all
	$(packages) kms
	$(PYTHON) -m unittest -v tests.platform.test_kms

check-cross: all
	$(packages) cross
	$(PYTHON) scripts/check_cross.py

check-deb: deb
	$(packages) clean-root lintian
	$(PYTHON) scripts/check_deb.py

check-upstream: upstream
	$(packages) peers piglit
	$(PYTHON) scripts/check_upstream.py

check-clean-root:
	$(packages) build clean-root
	$(PYTHON) scripts/clean_root.py $(ARGS)

clean:
	rm -rf build build-address build-thread build-aarch64 build-upstream

distclean: clean
	rm -rf subprojects/mesa-*
