COMPILER_CPPFLAGS = $(AM_CPPFLAGS) -D_XOPEN_SOURCE=700 $(LOG_FEATURES) $(SYSTEM_FEATURES) -I$(srcdir)/compiler -Icompiler
COMPILER_CFLAGS = -std=c11 $(COMMON_CFLAGS)
COMPILER_LINK = libcompiler.a libparser.a libcompiler.a libcbsa.a $(COMPILER_LIBS)

bin_PROGRAMS += cbsa
cbsa_SOURCES = compiler/main.c
cbsa_CPPFLAGS = $(COMPILER_CPPFLAGS)
cbsa_CFLAGS = $(COMPILER_CFLAGS)
cbsa_LDADD = $(COMPILER_LINK)

noinst_LIBRARIES += libcompiler.a libparser.a
libcompiler_a_CPPFLAGS = $(COMPILER_CPPFLAGS)
libcompiler_a_CFLAGS = $(COMPILER_CFLAGS)
include compiler/sources.mk
EXTRA_DIST += compiler/layers

# The code that flex and bison write converts between signed and unsigned, and falls through, freely.
libparser_a_CPPFLAGS = $(COMPILER_CPPFLAGS)
libparser_a_CFLAGS = $(COMPILER_CFLAGS) -Wno-conversion -Wno-sign-conversion -Wno-implicit-fallthrough
nodist_libparser_a_SOURCES = compiler/syntax/parser.c compiler/syntax/parser.h compiler/syntax/scanner.c
BUILT_SOURCES += compiler/syntax/parser.h
CLEANFILES += $(nodist_libparser_a_SOURCES)
EXTRA_DIST += compiler/syntax/parser.y compiler/syntax/scanner.l

compiler/syntax/parser.c: compiler/syntax/parser.y
	$(AM_V_GEN)$(MKDIR_P) compiler/syntax && $(BISON) -Wall -d -o $@ $(srcdir)/compiler/syntax/parser.y

compiler/syntax/parser.h: compiler/syntax/parser.c
	@touch $@

compiler/syntax/scanner.c: compiler/syntax/scanner.l compiler/syntax/parser.h
	$(AM_V_GEN)$(FLEX) -o $@ $(srcdir)/compiler/syntax/scanner.l

nodist_libcompiler_a_SOURCES = compiler/emit/runtime_files.c
CLEANFILES += compiler/emit/runtime_files.c
EXTRA_DIST += compiler/embed runtime/python/binding.py

TRACE_FILES = runtime/include/cbsa/trace.h runtime/posix/trace_print.c runtime/posix/trace_read.c
RECORDER_FILES = runtime/include/cbsa/recorder.h runtime/posix/recorder.c

compiler/emit/runtime_files.c: $(CORE_RUNTIME) $(CORE_INCLUDES) $(TRACE_FILES) $(RECORDER_FILES) \
    $(LOOKAHEAD_INCLUDES) runtime/python/binding.py compiler/embed
	$(AM_V_GEN)$(MKDIR_P) compiler/emit && \
	$(srcdir)/compiler/embed runtime_files $(srcdir) $(CORE_RUNTIME) $(CORE_INCLUDES) >$@.new && \
	$(srcdir)/compiler/embed lookahead_files $(srcdir) $(LOOKAHEAD_INCLUDES) >>$@.new && \
	$(srcdir)/compiler/embed trace_files $(srcdir) $(TRACE_FILES) >>$@.new && \
	$(srcdir)/compiler/embed python_files $(srcdir) runtime/python/binding.py >>$@.new && \
	$(srcdir)/compiler/embed recorder_files $(srcdir) $(RECORDER_FILES) >>$@.new && mv $@.new $@
