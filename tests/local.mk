UNIT_TESTS =
SYSTEM_TESTS =

check_PROGRAMS = $(UNIT_TESTS) tests/random/explore
tests_random_explore_SOURCES = tests/random/explore.c
tests_random_explore_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_random_explore_CFLAGS = $(COMPILER_CFLAGS)
tests_random_explore_LDADD = $(COMPILER_LINK)

TESTS = $(UNIT_TESTS) $(SYSTEM_TESTS) $(EXAMPLE_TESTS)
TEST_EXTENSIONS = .py
PY_LOG_COMPILER = python3 -B
AM_TESTS_ENVIRONMENT = export CBSA_BUILD='$(abs_top_builddir)' CBSA_SOURCE='$(abs_top_srcdir)' \
    CBSA_SANITIZERS='$(SANITIZERS)' PYTHONPATH='$(abs_top_srcdir)/tests/system';
EXTRA_DIST += .ci tests/lint tests/conformance tests/system tests/random tests/bench

.PHONY: lint bench
lint: all
	$(srcdir)/tests/lint $(srcdir) -std=c11 $(COMPILER_CPPFLAGS) $(EXAMPLE_CPPFLAGS) $(DEFS_FOR_LINT)
DEFS_FOR_LINT = -DPACKAGE_VERSION='"$(PACKAGE_VERSION)"'
