AM_CPPFLAGS = -I$(srcdir)/runtime/include
# The interpreter must round exactly as generated code does, so nothing is fused.
COMMON_CFLAGS = $(WARNINGS) $(SANITIZERS) -ffp-contract=off
AM_LDFLAGS = $(SANITIZERS)

bin_PROGRAMS =
noinst_LIBRARIES =
BUILT_SOURCES =
CLEANFILES =
TEST_EXTENSIONS = .py
EXTRA_DIST = README.md bootstrap docs specs .clang-format .clang-tidy .flake8
EXTRA_DIST += debian/changelog debian/control debian/copyright debian/rules debian/source \
    debian/cbsa.install debian/cbsa-doc.install debian/libcbsa-dev.install

include runtime/local.mk
include man/local.mk
if WITH_COMPILER
include compiler/local.mk
include examples/local.mk
include tests/local.mk
include compiler/project/local.mk
include docs/local.mk
else
check-local dist-hook:
	@echo "This needs a build that was configured without --disable-compiler." >&2; false
endif
