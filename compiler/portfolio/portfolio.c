#include "portfolio/portfolio.h"

#include "base/clock.h"
#include "base/text.h"
#include "portfolio/messages.h"
#include "portfolio/serve.h"
#include "workers/pool.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { GOALS_IN_A_BATCH = 40, MOST_GOALS_TRIED_ALONE = 64, MOST_RESTARTS = 8 };

#define LEAST_WAIT_SECONDS 1.5

/* A stage begins when a question has had this much time since induction began, or when no task is left. */
static const double stage_seconds[STAGE_COUNT] = {
    [STAGE_SPACER] = 0.06, [STAGE_SEARCH] = 0.25, [STAGE_OTHER_VIEWS] = 0.7, [STAGE_ALONE] = 3.0};

typedef struct Attempt {
    Task task;
    struct Effort *effort;
    const Engine *engine;
    Findings findings;
} Attempt;

/* The work on one question. */
typedef struct Effort {
    Portfolio *portfolio;
    Question *question;
    Stage stage;
    VEC(Attempt *) attempts;
    size_t first_whole; /* the attempts before it read the cache, or are local */
    size_t open, unfinished, restarts;
    bool is_watched, has_late_run;
    const char *shared;
} Effort;

struct Portfolio {
    Arena *arena;
    Map position_of; /* a program's */
    const ProveOptions *options;
    Engines engines;
    Pool *pool;
    double started, shown_at;
    size_t asked, decided;
    VEC(Effort *) watched; /* those with a task that has been started */
    size_t pending;
};

static Findings open_among(Arena *arena, Findings findings)
{
    Findings open = {0};
    EACH (i, findings)
        if (!findings.at[i]->theorem)
            PUSH(arena, open, findings.at[i]);
    return open;
}

static void add_attempt(Effort *effort, const Engine *engine, Findings findings, double weight)
{
    Portfolio *portfolio = effort->portfolio;
    Attempt *attempt = NEW(portfolio->arena, Attempt);
    *attempt = (Attempt){.task = {.owner = attempt, .weight = weight},
                         .effort = effort,
                         .engine = engine,
                         .findings = findings};
    PUSH(portfolio->arena, effort->attempts, attempt);
    effort->unfinished++;
    pool_add(portfolio->pool, &attempt->task);
}

static void start_engine(Effort *effort, const Engine *engine)
{
    const Findings all = effort->question->findings;
    if (engine->grouping == GOALS_ONE_BY_ONE) {
        const Findings open = open_among(effort->portfolio->arena, all);
        const size_t count = open.count < MOST_GOALS_TRIED_ALONE ? open.count : MOST_GOALS_TRIED_ALONE;
        for (size_t i = 0; i < count; i++)
            add_attempt(effort, engine, (Findings){&open.at[i], 1, 1}, engine->weight / (double)count);
        return;
    }
    const size_t batch = engine->grouping == GOALS_IN_BATCHES ? GOALS_IN_A_BATCH : all.count;
    for (size_t first = 0; first < all.count; first += batch) {
        const size_t count = all.count - first < batch ? all.count - first : batch;
        add_attempt(effort, engine, (Findings){all.at + first, count, count}, engine->weight);
    }
}

static unsigned conditions_met(const Effort *effort)
{
    const Program *program = effort->question->program;
    return (effort->portfolio->options->cache ? IF_CACHE : 0U) | (is_large(program) ? IF_LARGE : IF_SMALL) |
           (program->periods.count > 0 ? IF_SEVERAL_RATES : 0U) |
           (program->checks.count > 1 ? IF_SEVERAL_CHECKS : 0U) | (effort->open > 1 ? IF_SEVERAL_OPEN : 0U) |
           (program->features & USES_REALS ? IF_REALS : 0U) | (program->has_plants ? IF_PLANT : IF_NO_PLANT);
}

static void start_engines(Effort *effort, Stage stage)
{
    const Engines engines = effort->portfolio->engines;
    EACH (i, engines)
        if (engines.at[i].stage == stage && (engines.at[i].conditions & ~conditions_met(effort)) == 0)
            start_engine(effort, &engines.at[i]);
}

static double weight_now(const Effort *effort, const Engine *engine)
{
    return effort->stage >= STAGE_ALONE && engine->late_weight > 0 ? engine->late_weight : engine->weight;
}

static void begin_stage(Effort *effort, Stage stage)
{
    effort->stage = stage;
    if (stage == STAGE_INDUCTION)
        effort->first_whole = effort->attempts.count;
    for (size_t i = 0; stage == STAGE_ALONE && i < effort->attempts.count; i++) {
        Attempt *attempt = effort->attempts.at[i];
        attempt->task.weight *= weight_now(effort, attempt->engine) / attempt->engine->weight;
    }
    start_engines(effort, stage);
}

static void cancel(Attempt *attempt)
{
    attempt->effort->unfinished -= !attempt->task.finished;
    task_cancel(&attempt->task);
}

static void decide(Effort *effort, Finding *finding, const Theorem *theorem, const Engine *engine)
{
    finding->theorem = theorem;
    finding->found_by = engine;
    effort->open--;
    effort->portfolio->decided++;
}

static void take_late_runs(Effort *effort, bool at_once)
{
    for (size_t i = 0; effort->has_late_run && i < effort->question->findings.count; i++) {
        Finding *finding = effort->question->findings.at[i];
        if (!finding->theorem && finding->late_run &&
            (at_once || seconds_now() > finding->waits_until ||
             theorem_counterexample(finding->late_run)->tick <= finding->searched.cleared))
            decide(effort, finding, finding->late_run, finding->late_run_by);
    }
}

static void conclude(Effort *effort)
{
    take_late_runs(effort, true);
    EACH (i, effort->attempts)
        cancel(effort->attempts.at[i]);
    effort->portfolio->pending -= effort->stage != STAGE_COUNT;
    effort->stage = STAGE_COUNT;
}

static void advance(Effort *effort)
{
    double seconds = 0;
    for (size_t i = effort->first_whole; effort->stage > STAGE_LOCAL && i < effort->attempts.count; i++)
        seconds += effort->attempts.at[i]->task.seconds;
    const double slowness = 1 + (double)effort->question->program->unit->parts.count / 50;
    take_late_runs(effort, false);
    if (effort->open == 0)
        conclude(effort);
    while (effort->stage != STAGE_COUNT) {
        const Stage next = effort->stage + 1;
        const bool is_last = next == STAGE_COUNT || effort->question->brief;
        if (effort->unfinished > 0 &&
            (is_last || effort->stage <= STAGE_LOCAL || seconds < stage_seconds[next] * slowness))
            return;
        if (is_last)
            conclude(effort);
        else
            begin_stage(effort, next);
    }
}

static bool request_of(Task *task, Arena *arena, Strings *request)
{
    const Attempt *attempt = task->owner;
    Effort *effort = attempt->effort;
    Portfolio *portfolio = effort->portfolio;
    Job job = {.engine = attempt->engine,
               .unit = *(const size_t *)map_get_pair(&portfolio->position_of, effort->question->program, 0),
               .withheld = effort->question->withheld,
               .shared = attempt->engine->takes_lemmas && effort->shared ? effort->shared : ""};
    EACH (i, attempt->findings)
        if (!attempt->findings.at[i]->theorem)
            PUSH(arena, job.goals, attempt->findings.at[i]->goal->index);
    *request = job_to_message(arena, &job);
    if (!effort->is_watched)
        PUSH(portfolio->arena, portfolio->watched, effort);
    effort->is_watched = true;
    return job.goals.count > 0;
}

static bool has_open_goal(const Attempt *attempt)
{
    EACH (i, attempt->findings)
        if (!attempt->findings.at[i]->theorem)
            return true;
    return false;
}

static void take_lemmas(Effort *effort, const char *proof)
{
    const bool has_lemmas = !strstr(proof, "\nlemmas\n");
    if (!has_lemmas || (effort->shared && strcmp(effort->shared, proof) == 0) ||
        effort->restarts++ >= MOST_RESTARTS)
        return;
    effort->shared = proof;
    EACH (i, effort->attempts)
        if (effort->attempts.at[i]->engine->stage == ON_LEMMAS)
            cancel(effort->attempts.at[i]);
    start_engines(effort, ON_LEMMAS);
}

static void note_simulation(Searched *searched, const News *news)
{
    char *end = NULL;
    searched->simulated = news->tick;
    searched->margin = strtod(news->text, &end);
    searched->has_margin = end != news->text;
    searched->margin_tick = number_in(end);
}

/* Once simulation has found a run. Without reals the solver searches far deeper, and is given longer. */
static double wait_for_earlier_run(const Effort *effort)
{
    const double share = effort->question->program->features & USES_REALS ? 0.05 : 0.4;
    return fmax(LEAST_WAIT_SECONDS, share * effort->portfolio->options->timeout);
}

static void record(const Attempt *attempt, Finding *finding, const News *news)
{
    Effort *effort = attempt->effort;
    if (effort->question->inquiry) {
        finding->news = *news;
    } else if (news->kind == NEWS_STUCK) {
        finding->news.text = *news->text ? news->text : finding->news.text;
        finding->news.grid = news->grid.columns > 0 ? news->grid : finding->news.grid;
    } else if (news->kind == NEWS_SEARCHED) {
        finding->searched.cleared =
            news->tick > finding->searched.cleared ? news->tick : finding->searched.cleared;
    } else if (news->kind == NEWS_SIMULATED) {
        note_simulation(&finding->searched, news);
    } else if (attempt->engine->finds_any_run && theorem_refutes(news->theorem, finding->goal)) {
        finding->late_run = news->theorem;
        finding->late_run_by = attempt->engine;
        finding->waits_until = seconds_now() + wait_for_earlier_run(effort);
        effort->has_late_run = true;
    } else if (theorem_proves(news->theorem, finding->goal) ||
               theorem_refutes(news->theorem, finding->goal)) {
        finding->news = *news;
        decide(effort, finding, news->theorem, attempt->engine);
    }
}

static bool is_at_work(const Attempt *attempt, const Engine *engine)
{
    return attempt->engine == engine && !attempt->task.finished;
}

/* The search for invariants, one goal at a time, keeps its whole weight for the goals that are left. */
static void share_weight(const Effort *effort, const Engine *engine)
{
    size_t count = 0;
    EACH (i, effort->attempts)
        count += is_at_work(effort->attempts.at[i], engine);
    EACH (i, effort->attempts)
        if (is_at_work(effort->attempts.at[i], engine))
            effort->attempts.at[i]->task.weight = weight_now(effort, engine) / (double)count;
}

static void go_on(Effort *effort)
{
    for (size_t i = effort->first_whole; effort->stage > STAGE_LOCAL && i < effort->attempts.count; i++)
        if (!has_open_goal(effort->attempts.at[i]))
            cancel(effort->attempts.at[i]);
    const Engines engines = effort->portfolio->engines;
    EACH (i, engines)
        if (engines.at[i].grouping == GOALS_ONE_BY_ONE && engines.at[i].gives_invariants)
            share_weight(effort, &engines.at[i]);
    advance(effort);
}

static bool uses_withheld(const Effort *effort, const Theorem *theorem)
{
    const Indices withheld = effort->question->withheld;
    const Indices facts =
        theorem && withheld.count > 0 ? theorem_facts(effort->portfolio->arena, theorem) : (Indices){0};
    EACH (i, facts)
        if (indices_contain(withheld, facts.at[i]))
            return true;
    return false;
}

static void on_message(Task *task, Strings message)
{
    const Attempt *attempt = task->owner;
    Effort *effort = attempt->effort;
    const News news = news_from_message(effort->portfolio->arena, effort->question->program, message);
    if (uses_withheld(effort, news.theorem))
        return;
    EACH (i, attempt->findings) {
        Finding *finding = attempt->findings.at[i];
        if (!finding->theorem && indices_contain(news.goals, finding->goal->index))
            record(attempt, finding, &news);
    }
    if (news.kind == NEWS_LEARNED)
        take_lemmas(effort, news.text);
    if (attempt->engine->gives_invariants && news.theorem && theorem_proof(news.theorem) &&
        effort->open > 0 && effort->restarts++ < MOST_RESTARTS) {
        effort->shared = theorem_proof(news.theorem);
        start_engines(effort, ON_INVARIANT);
    }
    go_on(effort);
}

static void on_end(Task *task)
{
    const Attempt *attempt = task->owner;
    EACH (i, attempt->findings)
        attempt->findings.at[i]->lost_worker |= task->lost;
    attempt->effort->unfinished--;
    go_on(attempt->effort);
}

Question *inquiry_new(Arena *arena, Question shape, const Check *goal)
{
    Finding *finding = NEW(arena, Finding);
    *finding = (Finding){.goal = goal, .news.kind = NEWS_STUCK};
    shape.brief = true;
    PUSH(arena, shape.findings, finding);
    return arena_copy(arena, &shape, sizeof shape);
}

Portfolio *portfolio_new(Arena *arena, Programs programs, const ProveOptions *options)
{
    const PoolSetup setup = {.workers = options->workers,
                             .most_seconds = options->timeout,
                             .work = serve_job,
                             .context = server_new(arena, programs, options),
                             .request_of = request_of,
                             .on_message = on_message,
                             .on_end = on_end};
    Portfolio *portfolio = NEW(arena, Portfolio);
    *portfolio = (Portfolio){.arena = arena,
                             .options = options,
                             .engines = options->engines.count > 0 ? options->engines : all_engines,
                             .started = seconds_now(),
                             .pool = pool_new(arena, setup)};
    EACH (i, programs)
        map_put_pair(arena, &portfolio->position_of, programs.at[i], 0, arena_copy(arena, &i, sizeof i));
    return portfolio;
}

static void show_progress(Portfolio *portfolio)
{
    const double elapsed = seconds_now() - portfolio->started;
    if (!portfolio->options->show_progress || elapsed < 1 || elapsed < portfolio->shown_at + 0.2)
        return;
    portfolio->shown_at = elapsed;
    fprintf(stderr, "\r\033[Kproving: %zu of %zu decided, %.0f s of %g", portfolio->decided, portfolio->asked,
            elapsed, portfolio->options->timeout);
}

static void advance_watched(Portfolio *portfolio)
{
    size_t kept = 0;
    EACH (i, portfolio->watched) {
        Effort *effort = portfolio->watched.at[i];
        advance(effort);
        if (effort->stage != STAGE_COUNT)
            portfolio->watched.at[kept++] = effort;
    }
    portfolio->watched.count = kept;
}

static void begin(Effort *effort)
{
    const Question *question = effort->question;
    effort->shared = question->retries;
    if (question->inquiry)
        start_engine(effort, question->inquiry);
    else if (question->retries)
        start_engines(effort, ON_RETRY);
    else
        begin_stage(effort, question->brief ? STAGE_LOCAL : STAGE_CACHE);
    advance(effort);
}

void portfolio_answer(Portfolio *portfolio, Questions questions, double seconds_to_leave)
{
    Effort *efforts = NEW_ARRAY(portfolio->arena, Effort, questions.count);
    const double deadline = portfolio->options->deadline - seconds_to_leave;
    portfolio->pending = questions.count;
    EACH (i, questions) {
        Question *question = questions.at[i];
        efforts[i] = (Effort){.portfolio = portfolio, .question = question, .open = question->findings.count};
        portfolio->asked += question->findings.count;
        begin(&efforts[i]);
    }
    while (portfolio->pending > 0 && seconds_now() < deadline && !pool_was_interrupted()) {
        pool_run(portfolio->pool);
        advance_watched(portfolio);
        show_progress(portfolio);
    }
    EACH (i, questions) {
        EACH (j, questions.at[i]->findings)
            questions.at[i]->findings.at[j]->timed_out = efforts[i].stage != STAGE_COUNT;
        conclude(&efforts[i]);
    }
}

void portfolio_close(Portfolio *portfolio)
{
    if (portfolio->shown_at > 0)
        fputs("\r\033[K", stderr);
    pool_close(portfolio->pool);
}
