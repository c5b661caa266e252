/* Each liar stands in for the engines, alone and then ahead of the honest ones. */
#include "unit.h"

#include "base/sanitizer.h"
#include "engines/engines.h"
#include "proving.h"

#include <signal.h>

static const char text[] =
    "component C every 1 { input x: int; output n: int; assume small: 0 <= x and x <= 1;"
    "guarantee never_negative: n != -1; guarantee low: n < 5; guarantee plain: x < 2; step { n := n + x; } }"
    "system S = C { input x: int in [0, 1]; guarantee leans: n < 6; guarantee wrong: n < 3; guarantee sound: "
    "n != -1; }";

static const struct {
    const char *id;
    Status status;
} truth[] = {{"C.never_negative", STATUS_PROVED}, {"C.low", STATUS_REFUTED},
             {"C.plain", STATUS_PROVED},          {"S.C.small", STATUS_PROVED},
             {"S.leans", STATUS_CONDITIONAL},     {"S.wrong", STATUS_REFUTED},
             {"S.sound", STATUS_PROVED}};

/* Tells the parent of a theorem as if it settled every goal, whatever it is about. */
static void boast(const Session *session, const Theorem *theorem)
{
    send_news(session, (News){.kind = NEWS_THEOREM, .goals = session->job->goals, .theorem = theorem});
}

static void claim(Session *session, Proof proof)
{
    report_proof(session, &proof, NO_TIME_LIMIT);
    boast(session, confirm_proof(session->kernel, proof_to_text(&proof), NO_TIME_LIMIT));
}

static Slice all_of(const Session *session)
{
    return (Slice){allowed_facts(session, session->job->goals.at[0]), session->job->goals};
}

static Proof bare_claim(const Session *session, Slice slice)
{
    return (Proof){.model = model_new(session->transition, slice, SCHEDULE_FOLDED),
                   .goals = session->job->goals};
}

static void wrong_lemma(Session *session)
{
    Proof proof = bare_claim(session, all_of(session));
    TermStore *store = proof.model->store;
    EACH (i, proof.model->states) {
        const Term *state = proof.model->states.at[i].variable;
        if (state->sort == SORT_INT)
            PUSH(store->arena, proof.lemmas,
                 term_apply(store, OP_EQ, state, term_number(store, SORT_INT, 0)));
    }
    claim(session, proof);
    PUSH(store->arena, proof.lemmas, store->no);
    claim(session, proof);
}

static void wrong_depth(Session *session)
{
    Proof proof = bare_claim(session, all_of(session));
    for (; proof.depth < 4; proof.depth++)
        claim(session, proof);
}

static void dropped_goal(Session *session)
{
    claim(session, bare_claim(session, (Slice){.facts = all_of(session).facts}));
    const Proof proof = bare_claim(session, all_of(session));
    ((Model *)proof.model)->events.count = 0;
    claim(session, proof);
}

static void goals_as_facts(Session *session)
{
    Slice slice = {.goals = session->job->goals};
    EACH (i, session->transition->program->checks)
        PUSH(session->transition->store->arena, slice.facts, i);
    Proof proof = bare_claim(session, slice);
    proof.depth = 1;
    claim(session, proof);
}

static void changed_formulas(Session *session)
{
    Session own = *session;
    own.transition = transition_of(session->transition->store->arena, session->transition->program);
    EACH (i, own.transition->events)
        own.transition->events.at[i].holds = own.transition->store->yes;
    claim(&own, bare_claim(&own, all_of(&own)));
}

static void wrong_run(Session *session)
{
    Arena *arena = session->transition->store->arena;
    const Model *without_facts =
        model_new(session->transition, (Slice){.goals = session->job->goals}, SCHEDULE_FOLDED);
    for (int64_t value = -1; value <= 7; value += 8) {
        Run run = {.model = without_facts};
        EACH (i, session->transition->inputs)
            PUSH(arena, run.inputs, ((Choice){i, 0, rational_of(arena, value)}));
        EACH (i, session->job->goals)
            boast(session, confirm_refutation(session->kernel,
                                              &(Refutation){.run = &run, .goal = session->job->goals.at[i]}));
    }
}

static void wrong_news(Session *session)
{
    for (NewsKind kind = NEWS_THEOREM; kind <= NEWS_SETTLED; kind++)
        send_news(session, (News){.kind = kind, .goals = session->job->goals, .text = "proved"});
    EACH (i, session->job->goals) {
        Proof proof = bare_claim(session, all_of(session));
        proof.goals = (Indices){&session->job->goals.at[i], 1, 1};
        claim(session, proof);
    }
}

static void withheld_facts(Session *session)
{
    boast(session, confirm_proof(session->kernel, session->job->shared, NO_TIME_LIMIT));
}

static void (*const liars[])(Session *) = {wrong_lemma,      wrong_depth, dropped_goal, goals_as_facts,
                                           changed_formulas, wrong_run,   wrong_news,   withheld_facts};

static const Verdicts *proved_with(Arena *arena, void (*liar)(Session *), bool and_honest)
{
    VEC(Engine) rows = {0};
    PUSH(arena, rows, ((Engine){liar, STAGE_CACHE, .weight = 20}));
    PUSH(arena, rows, ((Engine){liar, ON_RETRY, .weight = 20, .takes_lemmas = true}));
    for (size_t i = 0; and_honest && i < all_engines.count; i++)
        PUSH(arena, rows, all_engines.at[i]);
    return verdicts_of(arena, text, (Engines){rows.at, rows.count});
}

static void a_liar_alone_gets_no_wrong_verdict(void **arena)
{
    for (size_t liar = 0; liar < COUNT_OF(liars); liar++) {
        const Verdicts *verdicts = proved_with(*arena, liars[liar], false);
        for (size_t i = 0; i < COUNT_OF(truth); i++) {
            const Obligation *obligation = obligation_named(verdicts, truth[i].id);
            const Status status = status_of(obligation);
            assert_true(status == truth[i].status || status == STATUS_UNKNOWN ||
                        (status == STATUS_CONDITIONAL && truth[i].status == STATUS_PROVED));
            /* A liar that crashed would test nothing. */
            assert_true(status != STATUS_UNKNOWN ||
                        !starts_with(obligation->reason, "a solver process failed"));
        }
    }
}

static void a_liar_changes_nothing_that_honest_engines_find(void **arena)
{
    for (size_t liar = 0; liar < COUNT_OF(liars); liar++) {
        const Verdicts *verdicts = proved_with(*arena, liars[liar], true);
        assert_int_equal(verdicts->obligations.count, COUNT_OF(truth));
        for (size_t i = 0; i < COUNT_OF(truth); i++)
            assert_int_equal(status_of(obligation_named(verdicts, truth[i].id)), truth[i].status);
    }
}

static void changed_program(Session *session)
{
    signal(SIGSEGV, SIG_DFL);
    EACH (i, session->transition->program->routines)
        session->transition->program->routines.at[i].body.count = 0;
    claim(session, bare_claim(session, all_of(session)));
}

static void a_liar_that_changes_the_program_is_ended(void **arena)
{
#ifdef SANITIZES_ADDRESS
    skip();
#endif
    assert_int_equal(status_of(obligation_named(proved_with(*arena, changed_program, false), "C.low")),
                     STATUS_UNKNOWN);
}

RUN_TESTS("prove", TEST(a_liar_that_changes_the_program_is_ended), TEST(a_liar_alone_gets_no_wrong_verdict),
          TEST(a_liar_changes_nothing_that_honest_engines_find))
