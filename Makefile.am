AM_CPPFLAGS = -I$(srcdir)/runtime/include
# The interpreter must round exactly as generated code does, so nothing is fused.
COMMON_CFLAGS = $(WARNINGS) $(SANITIZERS) -ffp-contract=off
AM_LDFLAGS = $(SANITIZERS)

bin_PROGRAMS =
noinst_PROGRAMS =
noinst_LIBRARIES =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = README.md bootstrap docs specs .clang-format .clang-tidy .flake8

include runtime/local.mk
include compiler/local.mk
include examples/local.mk
include man/local.mk
include tests/local.mk
include compiler/project/local.mk
