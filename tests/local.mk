if HAVE_CMOCKA
UNIT_TESTS = tests/unit/test_base tests/unit/test_front_end tests/unit/test_prover tests/unit/test_runtime
endif
tests_unit_test_base_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_unit_test_base_CFLAGS = $(COMPILER_CFLAGS)
tests_unit_test_base_LDADD = $(COMPILER_LINK) -lcmocka
tests_unit_test_front_end_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_unit_test_front_end_CFLAGS = $(COMPILER_CFLAGS)
tests_unit_test_front_end_LDADD = $(COMPILER_LINK) -lcmocka
tests_unit_test_prover_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_unit_test_prover_CFLAGS = $(COMPILER_CFLAGS)
tests_unit_test_prover_LDADD = $(COMPILER_LINK) -lcmocka
tests_unit_test_runtime_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_unit_test_runtime_CFLAGS = $(COMPILER_CFLAGS)
tests_unit_test_runtime_LDADD = $(COMPILER_LINK) -lcmocka

SYSTEM_TESTS = tests/system/test_conformance.py tests/system/test_random.py tests/system/test_prover.py \
    tests/system/test_verdicts.py tests/system/test_generated.py tests/system/test_errors.py \
    tests/system/test_traces.py tests/system/test_posix.py tests/system/test_docs.py \
    tests/system/test_review.py tests/system/test_reports.py tests/system/test_rounding.py \
    tests/system/test_margins.py tests/system/test_doubles.py tests/system/test_warnings.py \
    tests/system/test_floating_point.py tests/system/test_hosts.py tests/system/test_released.py

check_PROGRAMS = $(UNIT_TESTS) tests/random/explore
tests_random_explore_SOURCES = tests/random/explore.c
tests_random_explore_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_random_explore_CFLAGS = $(COMPILER_CFLAGS)
tests_random_explore_LDADD = $(COMPILER_LINK)

TESTS = $(UNIT_TESTS) $(SYSTEM_TESTS) $(EXAMPLE_TESTS)
TEST_EXTENSIONS = .py
TEST_SECONDS = 900
PY_LOG_COMPILER = env CBSA_TEST_SECONDS=$(TEST_SECONDS) python3 -B
AM_TESTS_ENVIRONMENT = export CBSA_BUILD='$(abs_top_builddir)' CBSA_SOURCE='$(abs_top_srcdir)' \
    CBSA_SANITIZERS='$(SANITIZERS)' PYTHONPATH='$(abs_top_srcdir)/tests/system';
EXTRA_DIST += .ci tests/lint tests/unit/unit.h tests/conformance tests/system tests/random tests/bench \
    tests/eva tests/faults tests/released

# Of a folder in EXTRA_DIST, automake also takes what has been built there.
dist-hook:
	cd $(distdir)/tests && rm -rf random/explore$(EXEEXT) random/*.o random/.deps random/.dirstamp \
	    system/*.log system/*.trs */__pycache__

.PHONY: lint bench eva
lint: all
	./cbsa$(EXEEXT) build $(srcdir)/tests/system/posix/guard.cbsa -o lint-headers --recorder >/dev/null
	$(srcdir)/tests/lint $(srcdir) -std=c11 $(COMPILER_CPPFLAGS) $(EXAMPLE_CPPFLAGS) -Ilint-headers \
	    $(DEFS_FOR_LINT)
CLEANFILES += lint-headers/Guard.c lint-headers/Guard.h clang-tidy.log
DEFS_FOR_LINT = -DPACKAGE_VERSION='"$(PACKAGE_VERSION)"'

bench: all
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/prover.py
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/cost.py

eva: cbsa$(EXEEXT)
	$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/eva/analyse.py
