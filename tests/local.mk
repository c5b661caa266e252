if HAVE_CMOCKA
UNIT_TESTS = tests/unit/unit
endif
include tests/unit/sources.mk
tests_unit_unit_CPPFLAGS = $(COMPILER_CPPFLAGS) -I$(srcdir)/tests/unit
tests_unit_unit_CFLAGS = $(COMPILER_CFLAGS)
tests_unit_unit_LDADD = $(COMPILER_LINK) -lcmocka

# make unit LAYER=kernel
unit: tests/unit/unit$(EXEEXT)
	tests/unit/unit$(EXEEXT) $(LAYER)

SYSTEM_TESTS = tests/system/test_conformance.py tests/system/test_random.py tests/system/test_prover.py \
    tests/system/test_verdicts.py tests/system/test_generated.py tests/system/test_errors.py \
    tests/system/test_traces.py tests/system/test_posix.py tests/system/test_docs.py \
    tests/system/test_review.py tests/system/test_reports.py tests/system/test_rounding.py \
    tests/system/test_arithmetic.py \
    tests/system/test_margins.py tests/system/test_doubles.py tests/system/test_warnings.py \
    tests/system/test_floating_point.py tests/system/test_hosts.py tests/system/test_released.py \
    tests/system/test_layers.py tests/system/test_numeric.py

check_PROGRAMS = $(STUDIES) $(UNIT_TESTS) tests/random/explore tests/random/numeric_alone
tests_random_numeric_alone_SOURCES = tests/random/numeric_alone.c
tests_random_numeric_alone_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_random_numeric_alone_CFLAGS = $(COMPILER_CFLAGS)
tests_random_numeric_alone_LDADD = $(COMPILER_LINK)
check_PROGRAMS += tests/random/enclosed
tests_random_enclosed_SOURCES = tests/random/enclosed.c
tests_random_enclosed_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_random_enclosed_CFLAGS = $(COMPILER_CFLAGS)
tests_random_enclosed_LDADD = $(COMPILER_LINK)
tests_random_explore_SOURCES = tests/random/explore.c
tests_random_explore_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_random_explore_CFLAGS = $(COMPILER_CFLAGS)
tests_random_explore_LDADD = $(COMPILER_LINK)

check_PROGRAMS += tests/fuzz/mutate_spec tests/fuzz/mutate_trace tests/fuzz/mutate_recording
tests_fuzz_mutate_spec_SOURCES = tests/fuzz/spec.c tests/fuzz/mutate.c tests/fuzz/target.h
tests_fuzz_mutate_spec_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_fuzz_mutate_spec_CFLAGS = $(COMPILER_CFLAGS)
tests_fuzz_mutate_spec_LDADD = $(COMPILER_LINK)
tests_fuzz_mutate_trace_SOURCES = tests/fuzz/trace.c tests/fuzz/mutate.c tests/fuzz/target.h
tests_fuzz_mutate_trace_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_fuzz_mutate_trace_CFLAGS = $(COMPILER_CFLAGS)
tests_fuzz_mutate_trace_LDADD = $(COMPILER_LINK)
tests_fuzz_mutate_recording_SOURCES = tests/fuzz/recording.c tests/fuzz/mutate.c tests/fuzz/target.h
tests_fuzz_mutate_recording_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_fuzz_mutate_recording_CFLAGS = $(COMPILER_CFLAGS)
tests_fuzz_mutate_recording_LDADD = $(COMPILER_LINK)
EXTRA_DIST += tests/fuzz/run tests/fuzz/seeds.py tests/fuzz/traces tests/installation tests/cross

SYSTEM_TESTS += tests/system/test_editors.py tests/system/test_format.py tests/system/test_fuzz.py \
    tests/system/test_limits.py tests/system/test_logs.py tests/system/test_projects.py \
    tests/system/test_tutorial.py
SYSTEM_TESTS += tests/system/test_ci.py tests/system/test_signals.py
SYSTEM_TESTS += tests/system/test_derive.py tests/system/test_derive_contracts.py tests/system/test_derive_games.py
SYSTEM_TESTS += tests/system/test_delays.py tests/system/test_plants.py tests/system/test_sim.py tests/system/test_traps.py
SYSTEM_TESTS += tests/system/test_derive_guards.py tests/system/test_lookahead.py tests/system/test_lookahead_hunt.py
SYSTEM_TESTS += tests/system/test_python.py
SYSTEM_TESTS += tests/system/test_mappings.py tests/system/test_plots.py tests/system/test_recordings.py

TESTS = $(UNIT_TESTS) $(SYSTEM_TESTS) $(EXAMPLE_TESTS)
TEST_SECONDS = 900
PY_LOG_COMPILER = env CBSA_TEST_SECONDS=$(TEST_SECONDS) python3 -B
AM_TESTS_ENVIRONMENT = export CBSA_BUILD='$(abs_top_builddir)' CBSA_SOURCE='$(abs_top_srcdir)' \
    CBSA_SANITIZERS='$(SANITIZERS)' CBSA_LOG_FEATURES='$(LOG_FEATURES)' CBSA_SYSTEM_FEATURES='$(SYSTEM_FEATURES)' \
    PYTHONPATH='$(abs_top_srcdir)/tests/system';
EXTRA_DIST += .ci tests/lint tests/check_layers.py tests/campaign tests/conformance tests/system tests/random tests/bench \
    tests/eva tests/numeric tests/plants tests/faults tests/released

# Of a folder in EXTRA_DIST, automake also takes what has been built there.
dist-hook:
	cd $(distdir)/tests && rm -rf random/explore$(EXEEXT) random/numeric_alone$(EXEEXT) random/enclosed$(EXEEXT) \
	    random/*.o random/.deps random/.dirstamp system/*.log system/*.trs */__pycache__

.PHONY: lint unit campaign bench eva
lint: all examples
	./cbsa$(EXEEXT) build $(srcdir)/tests/system/posix/guard.cbsa -o lint-headers --recorder >/dev/null
	$(srcdir)/tests/lint $(srcdir) -std=c11 $(COMPILER_CPPFLAGS) $(EXAMPLE_CPPFLAGS) -Ilint-headers -I$(srcdir)/tests/unit \
	    $(DEFS_FOR_LINT)
CLEANFILES += lint-headers/Guard.c lint-headers/Guard.h clang-tidy.log
DEFS_FOR_LINT = -DPACKAGE_VERSION='"$(PACKAGE_VERSION)"'

bench: all
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/prover.py
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/cost.py
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/plants.py
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/shares.py
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/guards.py
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/correction.py
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/logs.py
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/windows.py

PERCENT = 100
campaign: all examples tests/random/enclosed$(EXEEXT) tests/random/explore$(EXEEXT) tests/random/numeric_alone$(EXEEXT)
	$(AM_TESTS_ENVIRONMENT) $(srcdir)/tests/campaign $(PERCENT)

eva: cbsa$(EXEEXT)
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/eva/analyse.py
