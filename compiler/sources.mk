# The sources of each layer, in the order of compiler/layers.

libcompiler_a_SOURCES = \
    compiler/base/arena.c compiler/base/arena.h compiler/base/clock.c compiler/base/clock.h \
    compiler/base/diagnostics.c compiler/base/diagnostics.h compiler/base/embedded.h compiler/base/grid.h \
    compiler/base/heap.c compiler/base/heap.h compiler/base/map.c compiler/base/map.h compiler/base/op.c \
    compiler/base/op.h compiler/base/output.c compiler/base/output.h compiler/base/rational.c \
    compiler/base/rational.h compiler/base/sanitizer.h compiler/base/searched.h compiler/base/source.c \
    compiler/base/source.h compiler/base/suggest.c compiler/base/suggest.h compiler/base/terminal.c \
    compiler/base/terminal.h compiler/base/text.c compiler/base/text.h compiler/base/vec.c \
    compiler/base/vec.h

libcompiler_a_SOURCES += \
    compiler/syntax/builder.c compiler/syntax/builder.h compiler/syntax/errors.c compiler/syntax/format.c \
    compiler/syntax/format.h compiler/syntax/imports.c compiler/syntax/parse.h compiler/syntax/tree.h

libcompiler_a_SOURCES += \
    compiler/sema/chains.c compiler/sema/check_arrays.c compiler/sema/check_call.c \
    compiler/sema/check_constant.c compiler/sema/check_expr.c compiler/sema/check_lookahead.c \
    compiler/sema/check_maths.c compiler/sema/check_name.c compiler/sema/check_ode.c \
    compiler/sema/check_past.c compiler/sema/check_quantifier.c compiler/sema/check_step.c \
    compiler/sema/check_type.c compiler/sema/check_unit.c compiler/sema/checker.h \
    compiler/sema/counter_uses.c compiler/sema/counters.c compiler/sema/definitions.c \
    compiler/sema/evaluate.c compiler/sema/expr.c compiler/sema/expr.h compiler/sema/lookahead.h \
    compiler/sema/lookahead_draft.h compiler/sema/lookahead_wiring.c compiler/sema/loops.c \
    compiler/sema/loops.h compiler/sema/past_functions.c compiler/sema/pi.c compiler/sema/references.c \
    compiler/sema/references.h compiler/sema/spec.c compiler/sema/spec.h compiler/sema/type.c \
    compiler/sema/type.h compiler/sema/wiring.c

libcompiler_a_SOURCES += \
    compiler/core/code.c compiler/core/code.h compiler/core/columns.c compiler/core/columns.h \
    compiler/core/primitives.c compiler/core/primitives.h compiler/core/program.h

libcompiler_a_SOURCES += \
    compiler/rounding/bounds.c compiler/rounding/confirm.c compiler/rounding/dataflow.c \
    compiler/rounding/dataflow.h compiler/rounding/error_margin.c compiler/rounding/error_margin.h \
    compiler/rounding/faults.c compiler/rounding/finite.c compiler/rounding/finite.h \
    compiler/rounding/monitor_shortcut.c compiler/rounding/monitor_shortcut.h compiler/rounding/risks.c \
    compiler/rounding/risks.h compiler/rounding/rounding.c compiler/rounding/rounding.h \
    compiler/rounding/shadows.c compiler/rounding/shadows.h

libcompiler_a_SOURCES += \
    compiler/logic/enclosure.c compiler/logic/enclosure.h compiler/logic/evaluator.c \
    compiler/logic/evaluator.h compiler/logic/extremes.c compiler/logic/interval.c compiler/logic/interval.h \
    compiler/logic/linear.c compiler/logic/linear.h compiler/logic/normal_form.c \
    compiler/logic/normal_form.h compiler/logic/polynomial.c compiler/logic/polynomial.h \
    compiler/logic/purify.c compiler/logic/purify.h compiler/logic/simplify.c compiler/logic/term.c \
    compiler/logic/term.h compiler/logic/term_store.h compiler/logic/term_text.c compiler/logic/term_text.h

libcompiler_a_SOURCES += \
    compiler/solver/horn.c compiler/solver/horn.h compiler/solver/linearise.c compiler/solver/linearise.h \
    compiler/solver/lp.c compiler/solver/lp.h compiler/solver/sdp.c compiler/solver/sdp.h \
    compiler/solver/solver.c compiler/solver/solver.h compiler/solver/z3_terms.c compiler/solver/z3_terms.h

libcompiler_a_SOURCES += \
    compiler/model/execute.c compiler/model/execute.h compiler/model/merge.c compiler/model/merge.h \
    compiler/model/model.c compiler/model/model.h compiler/model/monotonicity.c \
    compiler/model/monotonicity.h compiler/model/transition.c compiler/model/transition.h \
    compiler/model/unroll.c compiler/model/unroll.h

libcompiler_a_SOURCES += \
    compiler/plant/balls.c compiler/plant/balls.h compiler/plant/box_trap_search.c compiler/plant/calculus.c \
    compiler/plant/conserved.c compiler/plant/equations.c compiler/plant/equations.h \
    compiler/plant/exponential.c compiler/plant/exponential.h compiler/plant/flow.c compiler/plant/flow.h \
    compiler/plant/formulas.c compiler/plant/formulas.h compiler/plant/history.c compiler/plant/integrate.c \
    compiler/plant/linear_moments.c compiler/plant/linear_plant.c compiler/plant/polygon_search.c \
    compiler/plant/private.h compiler/plant/region.c compiler/plant/region_search.c compiler/plant/series.c \
    compiler/plant/sketch.c compiler/plant/sketch.h compiler/plant/trap.c compiler/plant/trap.h

libcompiler_a_SOURCES += \
    compiler/lookahead/linear_step.c compiler/lookahead/recovery.c compiler/lookahead/recovery.h \
    compiler/lookahead/rest.c compiler/lookahead/rest_frame.c compiler/lookahead/rest_frame.h \
    compiler/lookahead/run.c compiler/lookahead/run.h compiler/lookahead/span_matrix.c \
    compiler/lookahead/span_matrix.h compiler/lookahead/tables.c compiler/lookahead/tables.h \
    compiler/lookahead/tape.c compiler/lookahead/tape.h

libcompiler_a_SOURCES += \
    compiler/lower/actions.c compiler/lower/advance.c compiler/lower/call.c compiler/lower/clause.c \
    compiler/lower/delay.c compiler/lower/doubles.c compiler/lower/excerpt.c compiler/lower/excerpt.h \
    compiler/lower/expr.c compiler/lower/flatten.c compiler/lower/float_mode.c compiler/lower/history.c \
    compiler/lower/lookahead.c compiler/lower/loops.c compiler/lower/lower.h compiler/lower/lowering.h \
    compiler/lower/markers.h compiler/lower/memory.c compiler/lower/memory.h compiler/lower/motion.c \
    compiler/lower/motion.h compiler/lower/overflow.c compiler/lower/past.c compiler/lower/plant.c \
    compiler/lower/plant.h compiler/lower/probes.c compiler/lower/recovery.c compiler/lower/recovery.h \
    compiler/lower/simplex.c compiler/lower/stmt.c compiler/lower/sum_error.c compiler/lower/term_code.c \
    compiler/lower/throughout.c compiler/lower/trusted_contracts.c compiler/lower/unit.c

libcompiler_a_SOURCES += \
    compiler/emit/actions.c compiler/emit/bounds.c compiler/emit/emit.c compiler/emit/emit.h \
    compiler/emit/emitter.h compiler/emit/expr.c compiler/emit/harness.c compiler/emit/header.c \
    compiler/emit/helpers.c compiler/emit/locals.c compiler/emit/lookahead.c compiler/emit/names.c \
    compiler/emit/names.h compiler/emit/plant_stub.c compiler/emit/plant_stub.h compiler/emit/python.c \
    compiler/emit/python_bridge.c compiler/emit/recorder.c compiler/emit/reserved.c compiler/emit/reserved.h \
    compiler/emit/scheduler.c compiler/emit/source.c compiler/emit/stubs.c compiler/emit/stubs.h \
    compiler/emit/writer.c compiler/emit/writer.h

libcompiler_a_SOURCES += \
    compiler/kernel/arithmetic/abstraction.c compiler/kernel/arithmetic/abstraction.h \
    compiler/kernel/arithmetic/boxes.c compiler/kernel/arithmetic/cases.c compiler/kernel/arithmetic/cases.h \
    compiler/kernel/arithmetic/certificate.c compiler/kernel/arithmetic/certificate.h \
    compiler/kernel/arithmetic/claims.c compiler/kernel/arithmetic/claims.h \
    compiler/kernel/arithmetic/function_facts.c compiler/kernel/arithmetic/lemma.c \
    compiler/kernel/arithmetic/lemma.h compiler/kernel/arithmetic/relaxation.c \
    compiler/kernel/arithmetic/relaxation.h compiler/kernel/arithmetic/response.c \
    compiler/kernel/arithmetic/response.h compiler/kernel/arithmetic/squares.c compiler/kernel/chain.c \
    compiler/kernel/chain.h compiler/kernel/induction.c compiler/kernel/induction.h \
    compiler/kernel/inexact.c compiler/kernel/inexact.h compiler/kernel/kernel.c compiler/kernel/kernel.h \
    compiler/kernel/playback.c compiler/kernel/playback.h compiler/kernel/private.h \
    compiler/kernel/proof_text.c compiler/kernel/relevance.c compiler/kernel/relevance.h \
    compiler/kernel/run.h compiler/kernel/run_path.c compiler/kernel/run_path.h compiler/kernel/run_table.c \
    compiler/kernel/run_table.h compiler/kernel/run_trace.c compiler/kernel/run_trace.h \
    compiler/kernel/solution.c compiler/kernel/solution.h compiler/kernel/theorem.c \
    compiler/kernel/theorem.h

libcompiler_a_SOURCES += \
    compiler/regions/cube.h compiler/regions/eliminate.c compiler/regions/implicant.c \
    compiler/regions/region.c compiler/regions/region.h

libcompiler_a_SOURCES += \
    compiler/engines/cached.c compiler/engines/deep_search.c compiler/engines/engine.h \
    compiler/engines/engines.h compiler/engines/induction.c compiler/engines/lemmas/affine.c \
    compiler/engines/lemmas/drift.c compiler/engines/lemmas/ellipsoids.c compiler/engines/lemmas/growth.c \
    compiler/engines/lemmas/guess.c compiler/engines/lemmas/guess.h compiler/engines/lemmas/intervals.c \
    compiler/engines/lemmas/law.c compiler/engines/lemmas/law.h compiler/engines/lemmas/predicates.c \
    compiler/engines/lemmas/regions.c compiler/engines/lemmas/response_guess.c \
    compiler/engines/lemmas/rotations.c compiler/engines/lemmas/samples.c \
    compiler/engines/lemmas/slack_ranges.c compiler/engines/lemmas/sums.c compiler/engines/local.c \
    compiler/engines/methods/bounded_search.c compiler/engines/methods/bounded_search.h \
    compiler/engines/methods/describe_state.c compiler/engines/methods/k_induction.c \
    compiler/engines/methods/k_induction.h compiler/engines/methods/lemma_rounds.c \
    compiler/engines/methods/readable_run.c compiler/engines/methods/solved_run.c compiler/engines/numeric.c \
    compiler/engines/numeric/argue.c compiler/engines/numeric/argue.h compiler/engines/numeric/box_search.c \
    compiler/engines/numeric/comparisons.c compiler/engines/numeric/implied_bounds.c \
    compiler/engines/numeric/lemma_search.c compiler/engines/numeric/matrix.c \
    compiler/engines/numeric/matrix.h compiler/engines/numeric/multipliers.c \
    compiler/engines/numeric/multipliers.h compiler/engines/numeric/product_search.c \
    compiler/engines/numeric/searches.h compiler/engines/numeric/shaping.c \
    compiler/engines/numeric/shaping.h compiler/engines/numeric/simulator.c \
    compiler/engines/numeric/simulator.h compiler/engines/numeric/sizes.c compiler/engines/numeric/sizes.h \
    compiler/engines/numeric/splits.c compiler/engines/numeric/splits.h \
    compiler/engines/numeric/squares_search.c compiler/engines/numeric/tape.c \
    compiler/engines/numeric/tape.h compiler/engines/proof_cache.c compiler/engines/proof_cache.h \
    compiler/engines/retry.c compiler/engines/session.c compiler/engines/simulation.c \
    compiler/engines/spacer.c compiler/engines/table.c

libcompiler_a_SOURCES += \
    compiler/workers/channel.c compiler/workers/channel.h compiler/workers/cores.c compiler/workers/cores.h \
    compiler/workers/pool.c compiler/workers/pool.h compiler/workers/process.c compiler/workers/process.h \
    compiler/workers/quota.c compiler/workers/quota.h compiler/workers/suspension.c \
    compiler/workers/suspension.h

libcompiler_a_SOURCES += \
    compiler/portfolio/messages.c compiler/portfolio/messages.h compiler/portfolio/portfolio.c \
    compiler/portfolio/portfolio.h compiler/portfolio/serve.c compiler/portfolio/serve.h

libcompiler_a_SOURCES += \
    compiler/verdicts/verdicts.c compiler/verdicts/verdicts.h

libcompiler_a_SOURCES += \
    compiler/audit/audit.h compiler/audit/contradiction_search.c compiler/audit/contradictions.c \
    compiler/audit/dead_end_search.c compiler/audit/dead_ends.c compiler/audit/dead_parts.c \
    compiler/audit/drain.c compiler/audit/fewest_facts.c compiler/audit/inquiries.h \
    compiler/audit/keepable.c compiler/audit/keepable.h compiler/audit/leap.c compiler/audit/needed_facts.c \
    compiler/audit/plants.c compiler/audit/shrink.c compiler/audit/shrink.h compiler/audit/unused_clauses.c \
    compiler/audit/warnings.c

libcompiler_a_SOURCES += \
    compiler/prove/blame_rounding.c compiler/prove/certificate.c compiler/prove/certificate.h \
    compiler/prove/conditions.c compiler/prove/ledger.c compiler/prove/ledger.h compiler/prove/prove.c \
    compiler/prove/prove.h compiler/prove/vacuous.c

libcompiler_a_SOURCES += \
    compiler/logs/binding.c compiler/logs/binding.h compiler/logs/column.c compiler/logs/column.h \
    compiler/logs/conversion.c compiler/logs/conversion.h compiler/logs/dates.c compiler/logs/dates.h \
    compiler/logs/fields.c compiler/logs/fields.h compiler/logs/header_choice.c \
    compiler/logs/header_choice.h compiler/logs/lines.c compiler/logs/lines.h compiler/logs/listing.c \
    compiler/logs/logs.c compiler/logs/logs.h compiler/logs/lookup.c compiler/logs/recordings/bytes.c \
    compiler/logs/recordings/bytes.h compiler/logs/recordings/definitions.c \
    compiler/logs/recordings/definitions.h compiler/logs/recordings/messages.c \
    compiler/logs/recordings/messages.h compiler/logs/recordings/recording.c \
    compiler/logs/recordings/recording.h compiler/logs/recordings/shape.c compiler/logs/recordings/shape.h \
    compiler/logs/recordings/sorter.c compiler/logs/recordings/sorter.h compiler/logs/recordings/ulog.c \
    compiler/logs/recordings/ulog.h compiler/logs/renames.c compiler/logs/renames.h compiler/logs/ros/cdr.c \
    compiler/logs/ros/cdr.h compiler/logs/ros/database.c compiler/logs/ros/database.h \
    compiler/logs/ros/idl.c compiler/logs/ros/mcap.c compiler/logs/ros/mcap.h compiler/logs/ros/msg.c \
    compiler/logs/ros/standard.c compiler/logs/ros/types.c compiler/logs/ros/types.h \
    compiler/logs/ros/unpack.c compiler/logs/ros/unpack.h compiler/logs/sampler.c compiler/logs/sampler.h \
    compiler/logs/spelling.c compiler/logs/spelling.h compiler/logs/table.c compiler/logs/table.h \
    compiler/logs/table_log.c compiler/logs/table_log.h compiler/logs/times.c compiler/logs/times.h \
    compiler/logs/units.c compiler/logs/units.h compiler/logs/value.h

libcompiler_a_SOURCES += \
    compiler/replay/between_ticks.c compiler/replay/between_ticks.h compiler/replay/clause_signals.c \
    compiler/replay/clause_signals.h compiler/replay/counterexamples.c compiler/replay/counterexamples.h \
    compiler/replay/decisions.c compiler/replay/decisions.h compiler/replay/feed.c compiler/replay/feed.h \
    compiler/replay/history.c compiler/replay/history.h compiler/replay/machine.c compiler/replay/machine.h \
    compiler/replay/resume.c compiler/replay/resume.h compiler/replay/rows.c compiler/replay/rows.h \
    compiler/replay/summary.c compiler/replay/summary.h compiler/replay/waves.c compiler/replay/waves.h

libcompiler_a_SOURCES += \
    compiler/report/argument.c compiler/report/argument.h compiler/report/charts.c compiler/report/charts.h \
    compiler/report/explain.c compiler/report/graph.c compiler/report/html.c compiler/report/json.c \
    compiler/report/junit.c compiler/report/nearest.c compiler/report/plot.c compiler/report/plot.h \
    compiler/report/premises.c compiler/report/premises.h compiler/report/report.h compiler/report/sarif.c \
    compiler/report/strips.c compiler/report/strips.h compiler/report/structure.c \
    compiler/report/structure.h compiler/report/text.c compiler/report/words.c

libcompiler_a_SOURCES += \
    compiler/sim/body.c compiler/sim/body.h compiler/sim/choose.c compiler/sim/choose.h \
    compiler/sim/contract.c compiler/sim/contract.h compiler/sim/controller.c compiler/sim/controller.h \
    compiler/sim/dice.c compiler/sim/dice.h compiler/sim/expr_text.c compiler/sim/expr_text.h \
    compiler/sim/fit.c compiler/sim/fit.h compiler/sim/gauge.c compiler/sim/gauge.h compiler/sim/picture.c \
    compiler/sim/picture.h compiler/sim/reading.c compiler/sim/reading.h compiler/sim/sim.c \
    compiler/sim/sim.h compiler/sim/tally.c compiler/sim/tally.h compiler/sim/transcript.c \
    compiler/sim/transcript.h compiler/sim/world.c compiler/sim/world.h

libcompiler_a_SOURCES += \
    compiler/guards/cost.c compiler/guards/design.c compiler/guards/design.h compiler/guards/flight.c \
    compiler/guards/flight.h compiler/guards/modes.c compiler/guards/modes.h compiler/guards/region_search.c \
    compiler/guards/region_search.h compiler/guards/slice.c compiler/guards/slice.h compiler/guards/survey.c \
    compiler/guards/survey.h

libcompiler_a_SOURCES += \
    compiler/derive/admission.c compiler/derive/admission.h compiler/derive/closure.c \
    compiler/derive/closure.h compiler/derive/compare.c compiler/derive/contract.c \
    compiler/derive/contract.h compiler/derive/contract_search.c compiler/derive/contract_search.h \
    compiler/derive/contract_text.c compiler/derive/contract_text.h compiler/derive/coupling.c \
    compiler/derive/coupling.h compiler/derive/derive.c compiler/derive/derive.h compiler/derive/edit.c \
    compiler/derive/edit.h compiler/derive/errand.c compiler/derive/errand.h compiler/derive/fold.c \
    compiler/derive/fold.h compiler/derive/game.c compiler/derive/game.h compiler/derive/guard_derive.c \
    compiler/derive/guard_derive.h compiler/derive/guard_edit.c compiler/derive/guard_edit.h \
    compiler/derive/guard_parts.c compiler/derive/guard_parts.h compiler/derive/guard_phrase.c \
    compiler/derive/guard_phrase.h compiler/derive/guard_text.c compiler/derive/guard_text.h \
    compiler/derive/loop_invariant.c compiler/derive/loop_invariant.h compiler/derive/phrase.c \
    compiler/derive/phrase.h compiler/derive/proposal.c compiler/derive/proposal.h \
    compiler/derive/readable_values.c compiler/derive/recovery.c compiler/derive/recovery.h \
    compiler/derive/scene.c compiler/derive/scene.h compiler/derive/solve.c compiler/derive/solve.h \
    compiler/derive/splice.c compiler/derive/splice.h compiler/derive/summary.c compiler/derive/summary.h \
    compiler/derive/switch_share.c compiler/derive/switch_share.h compiler/derive/target.c \
    compiler/derive/target.h compiler/derive/view.c compiler/derive/view.h compiler/derive/watch.c \
    compiler/derive/watch.h compiler/derive/wrap.c compiler/derive/wrap.h

libcompiler_a_SOURCES += \
    compiler/editor/answers.c compiler/editor/document.c compiler/editor/document.h compiler/editor/places.c \
    compiler/editor/places.h compiler/editor/proving.c compiler/editor/proving.h compiler/editor/server.c \
    compiler/editor/server.h compiler/editor/transport.c compiler/editor/transport.h

libcompiler_a_SOURCES += \
    compiler/project/depfile.c compiler/project/depfile.h compiler/project/template.c \
    compiler/project/template.h

libcompiler_a_SOURCES += \
    compiler/cli/audit.c compiler/cli/build.c compiler/cli/check.c compiler/cli/cli.h compiler/cli/derive.c \
    compiler/cli/derive_contracts.c compiler/cli/derive_guard.c compiler/cli/derive_system.h \
    compiler/cli/explain.c compiler/cli/fmt.c compiler/cli/graph.c compiler/cli/init.c compiler/cli/lsp.c \
    compiler/cli/options.c compiler/cli/pipeline.c compiler/cli/run.c compiler/cli/sim.c \
    compiler/cli/traces.c compiler/cli/traces.h
