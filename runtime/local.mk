lib_LIBRARIES = libcbsa.a
# In sections, so that a link keeps what it uses.
libcbsa_a_CFLAGS = -std=c99 -ffunction-sections $(COMMON_CFLAGS)
libcbsa_a_SOURCES = $(FREESTANDING_RUNTIME)
pkginclude_HEADERS = $(CORE_INCLUDES)
if WITH_LIBM
libcbsa_a_SOURCES += $(MATHS_RUNTIME)
pkginclude_HEADERS += $(LOOKAHEAD_INCLUDES)
endif
if WITH_POSIX
# Position-independent, so that it can go into a shared object.
libcbsa_a_CFLAGS += -fPIC
libcbsa_a_SOURCES += $(POSIX_RUNTIME)
pkginclude_HEADERS += $(POSIX_INCLUDES)
endif
if WITH_LINUX
libcbsa_a_SOURCES += $(LINUX_RUNTIME)
pkginclude_HEADERS += $(LINUX_INCLUDES)
endif

CORE_RUNTIME = $(FREESTANDING_RUNTIME) $(MATHS_RUNTIME)
FREESTANDING_RUNTIME = \
    runtime/arithmetic.c runtime/bounds.c runtime/bounds_int.c runtime/bounds_real.c runtime/causes.c \
    runtime/logic.c runtime/ranks.h runtime/run.c runtime/saturating.c runtime/saturating.h
MATHS_RUNTIME = runtime/maths.c
LOOKAHEAD_INCLUDES = \
    runtime/include/cbsa/lookahead.h runtime/include/cbsa/reach.h runtime/include/cbsa/reach_baseline.h \
    runtime/include/cbsa/reach_follow.h runtime/include/cbsa/reach_map.h runtime/include/cbsa/reach_plant.h \
    runtime/include/cbsa/reach_spans.h
CORE_INCLUDES = \
    runtime/include/cbsa/arithmetic.h runtime/include/cbsa/bounds.h runtime/include/cbsa/cbsa.h \
    runtime/include/cbsa/generated.h runtime/include/cbsa/platform.h runtime/include/cbsa/strict.h
POSIX_RUNTIME = runtime/posix/recorder.c runtime/posix/trace_print.c runtime/posix/trace_read.c
POSIX_INCLUDES = runtime/include/cbsa/recorder.h runtime/include/cbsa/trace.h
LINUX_RUNTIME = \
    runtime/posix/clock.h runtime/posix/disinherit.c runtime/posix/isolation.c runtime/posix/loop.c \
    runtime/posix/scheduling.h runtime/posix/warden.c runtime/posix/warden.h runtime/posix/worker.c
LINUX_INCLUDES = runtime/include/cbsa/posix.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = cbsa.pc
