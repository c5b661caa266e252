#include "unit.h"

#include "engines/engines.h"
#include "evidence.h"

typedef struct Heard {
    const Program *program;
    bool proved, refuted;
} Heard;

static void hear(void *context, const News *news)
{
    Heard *heard = context;
    heard->proved |= theorem_proves(news->theorem, check_named(heard->program, "C.never_negative"));
    heard->refuted |= theorem_refutes(news->theorem, check_named(heard->program, "C.low"));
}

static Heard run_alone(Arena *arena, void (*run)(Session *), const char *goals)
{
    Heard heard = {.program = program_of(arena, COUNTER)};
    const Job job = {.engine = &(Engine){.run = run, .stage = STAGE_INDUCTION},
                     .goals = checks_named(arena, heard.program, goals),
                     .shared = ""};
    run_job(&(Session){.z3 = the_z3(),
                       .transition = transition_of(arena, heard.program),
                       .job = &job,
                       .open = indices_sorted(arena, job.goals),
                       .kernel = kernel_new(arena, the_z3(), heard.program),
                       .send = hear,
                       .context = &heard});
    return heard;
}

static void each_engine_decides_what_it_is_for(void **arena)
{
    assert_true(run_alone(*arena, run_induction, "C.never_negative").proved);
    assert_true(run_alone(*arena, run_spacer, "C.never_negative").proved);
    assert_false(run_alone(*arena, run_spacer, "C.low").refuted);
    assert_true(run_alone(*arena, run_deep_search, "C.low").refuted);
}

static void every_row_can_be_started(void **arena)
{
    (void)arena;
    EACH (i, all_engines) {
        const Engine *engine = &all_engines.at[i];
        assert_true(engine->run && engine->weight > 0 && engine->stage != STAGE_COUNT &&
                    engine->stage != ON_REQUEST);
        assert_int_not_equal(engine->conditions & (IF_LARGE | IF_SMALL), IF_LARGE | IF_SMALL);
    }
}

RUN_TESTS("engines", TEST(each_engine_decides_what_it_is_for), TEST(every_row_can_be_started))
