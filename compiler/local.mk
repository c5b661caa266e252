COMPILER_CPPFLAGS = $(AM_CPPFLAGS) -D_XOPEN_SOURCE=700 -I$(srcdir)/compiler -Icompiler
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
libcompiler_a_SOURCES = \
    compiler/audit/audit.h compiler/audit/probes.c compiler/audit/unused.c compiler/base/arena.c \
    compiler/base/arena.h compiler/base/clock.c compiler/base/clock.h compiler/base/diagnostics.c \
    compiler/base/diagnostics.h compiler/base/embedded.h compiler/base/heap.c compiler/base/heap.h \
    compiler/base/map.c compiler/base/map.h compiler/base/sanitizer.h \
    compiler/base/output.c compiler/base/output.h compiler/base/rational.c compiler/base/rational.h \
    compiler/base/source.c compiler/base/source.h compiler/base/suggest.c compiler/base/suggest.h \
    compiler/base/terminal.c compiler/base/terminal.h compiler/base/text.c compiler/base/text.h \
    compiler/base/vec.c compiler/base/vec.h compiler/cli/audit.c compiler/cli/build.c compiler/cli/check.c \
    compiler/cli/cli.h compiler/cli/explain.c compiler/cli/graph.c compiler/cli/options.c \
    compiler/cli/pipeline.c compiler/cli/run.c compiler/core/bounds.c compiler/core/code.c \
    compiler/core/code.h compiler/core/columns.c compiler/core/columns.h compiler/core/faults.c \
    compiler/core/finite.c compiler/core/finite.h compiler/core/flatten.c compiler/core/known.c \
    compiler/core/known.h compiler/core/lower_actions.c compiler/core/lower_call.c \
    compiler/core/lower_clause.c compiler/core/lower_doubles.c compiler/core/lower_expr.c compiler/core/lower_float_mode.c \
    compiler/core/lower_overflow.c compiler/core/lower_past.c compiler/prove/growth.c compiler/prove/monotonicity.c compiler/prove/monotonicity.h compiler/core/lower_probes.c compiler/core/lower_simplex.c \
    compiler/core/lower_stmt.c compiler/core/lower_unit.c compiler/core/lowering.h compiler/core/margin.c \
    compiler/core/margin.h compiler/core/primitives.c compiler/core/primitives.h compiler/core/program.h \
    compiler/core/risks.c compiler/core/risks.h compiler/core/rounding.c compiler/core/shortcut.c \
    compiler/emit/actions.c compiler/emit/bounds.c compiler/emit/emit.c compiler/emit/emit.h \
    compiler/emit/emitter.h compiler/emit/expr.c compiler/emit/harness.c compiler/emit/header.c \
    compiler/emit/helpers.c compiler/emit/locals.c compiler/emit/names.c compiler/emit/names.h \
    compiler/emit/recorder.c compiler/emit/reserved.c compiler/emit/reserved.h compiler/emit/scheduler.c \
    compiler/emit/source.c compiler/emit/writer.c compiler/emit/writer.h compiler/prove/affine.c \
    compiler/prove/cache.c compiler/prove/cache.h compiler/prove/certificate.c compiler/prove/certificate.h \
    compiler/prove/channel.c compiler/prove/channel.h compiler/prove/conditions.c \
    compiler/prove/consistency.c compiler/prove/drift.c compiler/prove/enclosure.c \
    compiler/prove/enclosure.h compiler/prove/essentials.c compiler/prove/evaluator.c \
    compiler/prove/evaluator.h compiler/prove/execute.c compiler/prove/execute.h compiler/prove/guess.c \
    compiler/prove/guess.h compiler/prove/induction.c compiler/prove/job.c compiler/prove/job.h \
    compiler/prove/ledger.c compiler/prove/ledger.h compiler/prove/linearise.c compiler/prove/linearise.h \
    compiler/prove/local.c compiler/prove/margins.c compiler/prove/merge.c compiler/prove/merge.h \
    compiler/prove/model.c compiler/prove/model.h compiler/prove/needs.c compiler/prove/pool.c \
    compiler/prove/pool.h compiler/prove/portfolio.c compiler/prove/portfolio.h compiler/prove/predicates.c \
    compiler/prove/dead_end_search.c compiler/prove/keepable.c compiler/prove/keepable.h compiler/prove/leap.c compiler/prove/drain.c compiler/prove/run.c compiler/prove/run.h compiler/prove/playback.h compiler/prove/describe_state.c compiler/core/lower_promises.c compiler/audit/dead_ends.c compiler/audit/warnings.c compiler/report/premises.c compiler/report/premises.h compiler/prove/proof.c compiler/prove/proof.h compiler/prove/proof_text.c \
    compiler/prove/prove.c compiler/prove/prove.h compiler/prove/purify.c compiler/prove/purify.h \
    compiler/prove/relevance.c compiler/prove/relevance.h compiler/prove/run_trace.c \
    compiler/prove/run_trace.h compiler/prove/samples.c compiler/prove/search.c compiler/prove/session.c \
    compiler/prove/session.h compiler/prove/shrink.c compiler/prove/shrink.h compiler/prove/simplest.c \
    compiler/prove/simplify.c compiler/prove/solver.c compiler/prove/solver.h compiler/prove/spacer.c \
    compiler/prove/strategies.c compiler/prove/term.c compiler/prove/term.h compiler/prove/term_store.h \
    compiler/prove/transition.c compiler/prove/transition.h compiler/prove/unroll.c compiler/prove/unroll.h \
    compiler/prove/vacuity.c compiler/prove/playback.c compiler/prove/worker.c compiler/prove/worker.h \
    compiler/prove/z3_terms.c compiler/prove/z3_terms.h compiler/replay/counterexamples.c \
    compiler/replay/counterexamples.h compiler/replay/feed.c compiler/replay/between_ticks.c compiler/replay/between_ticks.h compiler/replay/decisions.c compiler/replay/decisions.h compiler/replay/header_choice.c compiler/replay/header_choice.h compiler/replay/feed.h compiler/replay/fields.c \
    compiler/replay/fields.h compiler/replay/lines.c compiler/replay/lines.h compiler/replay/machine.c \
    compiler/replay/machine.h compiler/replay/resume.c compiler/replay/resume.h compiler/replay/rows.c \
    compiler/replay/rows.h compiler/replay/table.c compiler/replay/table.h compiler/report/argument.c \
    compiler/report/argument.h compiler/report/charts.c compiler/report/charts.h compiler/report/explain.c \
    compiler/report/graph.c compiler/report/html.c compiler/report/json.c compiler/report/junit.c \
    compiler/report/nearest.c compiler/report/report.h compiler/report/sarif.c compiler/report/structure.c \
    compiler/report/structure.h compiler/report/text.c compiler/report/words.c compiler/sema/chains.c \
    compiler/sema/check_call.c compiler/sema/check_constant.c compiler/sema/check_expr.c \
    compiler/sema/check_name.c compiler/sema/check_quantifier.c compiler/sema/check_step.c \
    compiler/sema/check_type.c \
    compiler/sema/check_unit.c compiler/sema/checker.h compiler/sema/definitions.c compiler/sema/expr.c \
    compiler/sema/expr.h compiler/sema/op.c compiler/sema/op.h compiler/sema/spec.c compiler/sema/spec.h \
    compiler/sema/type.c compiler/sema/type.h compiler/sema/wiring.c compiler/syntax/builder.c \
    compiler/syntax/builder.h compiler/syntax/errors.c compiler/syntax/imports.c compiler/syntax/parse.h \
    compiler/syntax/tree.h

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
EXTRA_DIST += compiler/embed

TRACE_FILES = runtime/include/cbsa/trace.h runtime/posix/trace_print.c runtime/posix/trace_read.c
RECORDER_FILES = runtime/include/cbsa/recorder.h runtime/posix/recorder.c

compiler/emit/runtime_files.c: $(CORE_RUNTIME) $(CORE_INCLUDES) $(TRACE_FILES) $(RECORDER_FILES) compiler/embed
	$(AM_V_GEN)$(MKDIR_P) compiler/emit && \
	$(srcdir)/compiler/embed runtime_files $(srcdir) $(CORE_RUNTIME) $(CORE_INCLUDES) >$@.new && \
	$(srcdir)/compiler/embed trace_files $(srcdir) $(TRACE_FILES) >>$@.new && \
	$(srcdir)/compiler/embed recorder_files $(srcdir) $(RECORDER_FILES) >>$@.new && mv $@.new $@
