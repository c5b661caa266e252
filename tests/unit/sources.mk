tests_unit_unit_SOURCES = \
    tests/unit/audit/test_audit.c tests/unit/base/test_base.c tests/unit/cli/test_cli.c \
    tests/unit/core/test_core.c tests/unit/derive/test_derive.c tests/unit/editor/test_editor.c \
    tests/unit/emit/test_emit.c tests/unit/engines/test_engines.c tests/unit/evidence.h \
    tests/unit/kernel/test_certificates.c tests/unit/kernel/test_chain.c tests/unit/kernel/test_proofs.c \
    tests/unit/kernel/test_refutations.c tests/unit/kernel/test_theorems.c tests/unit/logic/test_logic.c \
    tests/unit/logic/test_reals.c tests/unit/logs/test_dates.c tests/unit/logs/test_logs.c \
    tests/unit/logs/test_sorter.c tests/unit/lower/test_lower.c \
    tests/unit/guards/test_guards.c tests/unit/lookahead/test_lookahead.c \
    tests/unit/plant/test_plant.c tests/unit/sim/test_sim.c \
    tests/unit/main.c tests/unit/model/test_model.c tests/unit/portfolio/test_portfolio.c \
    tests/unit/project/test_project.c tests/unit/prove/test_lying_engines.c tests/unit/proving.h \
    tests/unit/regions/test_regions.c tests/unit/replay/test_replay.c tests/unit/report/test_report.c \
    tests/unit/rounding/test_rounding.c tests/unit/runtime/test_runtime.c tests/unit/samples.h \
    tests/unit/sema/test_sema.c tests/unit/solver/test_solver.c tests/unit/specs.c \
    tests/unit/syntax/test_syntax.c tests/unit/unit.h tests/unit/verdicts/test_verdicts.c \
    tests/unit/workers/test_cores.c tests/unit/workers/test_suspension.c tests/unit/workers/test_workers.c
