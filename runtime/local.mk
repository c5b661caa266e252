lib_LIBRARIES = libcbsa.a
# Position-independent, so that it can go into a shared object; in sections, so that a link keeps what it uses.
libcbsa_a_CFLAGS = -std=c99 -fPIC -ffunction-sections $(COMMON_CFLAGS)
libcbsa_a_SOURCES = \
    runtime/arithmetic.c runtime/bounds.c runtime/causes.c runtime/directed.c runtime/directed.h \
    runtime/logic.c runtime/maths.c runtime/run.c runtime/saturating.c runtime/saturating.h \
    runtime/posix/trace_print.c runtime/posix/trace_read.c
pkginclude_HEADERS = \
    runtime/include/cbsa/arithmetic.h runtime/include/cbsa/bounds.h runtime/include/cbsa/cbsa.h \
    runtime/include/cbsa/generated.h runtime/include/cbsa/platform.h runtime/include/cbsa/trace.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = cbsa.pc
