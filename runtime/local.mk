lib_LIBRARIES = libcbsa.a
# Position-independent, so that it can go into a shared object; in sections, so that a link keeps what it uses.
libcbsa_a_CFLAGS = -std=c99 -fPIC -ffunction-sections $(COMMON_CFLAGS)
libcbsa_a_SOURCES = $(CORE_RUNTIME) $(HOSTED_RUNTIME)
pkginclude_HEADERS = $(CORE_INCLUDES) $(HOSTED_INCLUDES)

# The core is freestanding.
CORE_RUNTIME = \
    runtime/arithmetic.c runtime/bounds.c runtime/bounds_int.c runtime/bounds_real.c runtime/causes.c \
    runtime/logic.c runtime/maths.c runtime/ranks.h runtime/run.c runtime/saturating.c runtime/saturating.h
CORE_INCLUDES = \
    runtime/include/cbsa/arithmetic.h runtime/include/cbsa/bounds.h runtime/include/cbsa/cbsa.h \
    runtime/include/cbsa/generated.h runtime/include/cbsa/platform.h runtime/include/cbsa/strict.h
HOSTED_RUNTIME = \
    runtime/posix/clock.h runtime/posix/isolation.c runtime/posix/loop.c runtime/posix/recorder.c \
    runtime/posix/trace_print.c runtime/posix/trace_read.c runtime/posix/warden.c runtime/posix/warden.h \
    runtime/posix/disinherit.c runtime/posix/scheduling.h runtime/posix/worker.c
HOSTED_INCLUDES = \
    runtime/include/cbsa/posix.h runtime/include/cbsa/recorder.h runtime/include/cbsa/trace.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = cbsa.pc
