#include "prove/portfolio.h"

#include "base/clock.h"

#include <string.h>

enum { LARGE_SYSTEM_PARTS = 12, GOALS_IN_A_LOCAL_JOB = 40, MOST_GOALS_TRIED_ALONE = 64, MOST_RESTARTS = 8 };

typedef enum Stage {
    STAGE_CACHE,
    STAGE_LOCAL,
    STAGE_INDUCTION,
    STAGE_SPACER,
    STAGE_SEARCH,
    STAGE_OTHER_VIEWS,
    STAGE_ALONE,
    STAGE_COUNT
} Stage;

/* A stage begins when a question has had this much time since induction began, or when no task is left. */
static const double stage_seconds[STAGE_COUNT] = {
    [STAGE_SPACER] = 0.06, [STAGE_SEARCH] = 0.25, [STAGE_OTHER_VIEWS] = 0.7, [STAGE_ALONE] = 3.0};

typedef struct Attempt {
    Task task;
    struct Effort *effort;
    Strategy strategy;
    Findings findings;
    bool uses_shared;
} Attempt;

/* The work on one question. */
typedef struct Effort {
    Portfolio *portfolio;
    Question *question;
    Stage stage;
    VEC(Attempt *) attempts;
    size_t first_whole; /* the attempts before it read the cache, or are local */
    size_t open, unfinished, restarts;
    bool is_watched;
    const char *shared;
} Effort;

struct Portfolio {
    Arena *arena;
    Programs programs;
    const ProveOptions *options;
    Pool *pool;
    double started, shown_at;
    size_t asked, decided;
    VEC(Effort *) watched; /* those with a task that has been started */
    size_t pending;
};

bool is_large(const Program *program)
{
    return program->unit->parts.count > LARGE_SYSTEM_PARTS;
}

static Findings open_among(Arena *arena, Findings findings)
{
    Findings open = {0};
    EACH (i, findings)
        if (findings.at[i]->status == STATUS_UNKNOWN)
            PUSH(arena, open, findings.at[i]);
    return open;
}

static Attempt *add_attempt(Effort *effort, Strategy strategy, Findings findings, double weight)
{
    Portfolio *portfolio = effort->portfolio;
    Attempt *attempt = NEW(portfolio->arena, Attempt);
    *attempt = (Attempt){.task = {.owner = attempt, .weight = weight},
                         .effort = effort,
                         .strategy = strategy,
                         .findings = findings};
    PUSH(portfolio->arena, effort->attempts, attempt);
    effort->unfinished++;
    pool_add(portfolio->pool, &attempt->task);
    return attempt;
}

static void add_for_each_goal(Effort *effort, Strategy strategy, double weight, bool uses_shared)
{
    const Findings open = open_among(effort->portfolio->arena, effort->question->findings);
    const size_t count = open.count < MOST_GOALS_TRIED_ALONE ? open.count : MOST_GOALS_TRIED_ALONE;
    for (size_t i = 0; i < count; i++)
        add_attempt(effort, strategy, (Findings){&open.at[i], 1, 1}, weight / (double)count)->uses_shared =
            uses_shared;
}

static void add_local_attempts(Effort *effort)
{
    const Findings findings = effort->question->findings;
    for (size_t first = 0; first < findings.count; first += GOALS_IN_A_LOCAL_JOB) {
        const size_t count =
            findings.count - first < GOALS_IN_A_LOCAL_JOB ? findings.count - first : GOALS_IN_A_LOCAL_JOB;
        /* These are many and short, and stopping one for another would only start more workers. */
        add_attempt(effort, STRATEGY_LOCAL, (Findings){findings.at + first, count, count}, 20);
    }
}

static void begin_stage(Effort *effort, Stage stage)
{
    const Findings findings = effort->question->findings;
    const Program *program = effort->portfolio->programs.at[effort->question->unit];
    effort->stage = stage;
    switch (stage) {
    case STAGE_CACHE:
        if (effort->portfolio->options->cache)
            add_attempt(effort, STRATEGY_CACHE, findings, 20);
        break;
    case STAGE_LOCAL:
        if (is_large(program))
            add_local_attempts(effort);
        break;
    case STAGE_INDUCTION:
        effort->first_whole = effort->attempts.count;
        add_attempt(effort, STRATEGY_INDUCTION, findings, is_large(program) ? 4 : 1);
        break;
    case STAGE_SPACER: add_for_each_goal(effort, STRATEGY_SPACER, 1, false); break;
    case STAGE_SEARCH: add_attempt(effort, STRATEGY_SEARCH, findings, 1.5); break;
    case STAGE_OTHER_VIEWS:
        if (program->periods.count > 0)
            add_attempt(effort, STRATEGY_OTHER_SCHEDULE, findings, 1);

        if (!is_large(program) && program->checks.count > 1)
            add_for_each_goal(effort, STRATEGY_LOCAL, 1, false);
        break;
    default:
        if (effort->open > 1) {
            add_for_each_goal(effort, STRATEGY_INDUCTION, 1, true);
            add_for_each_goal(effort, STRATEGY_SEARCH, 1, false);
        }
        break;
    }
}

static void cancel(Attempt *attempt)
{
    attempt->effort->unfinished -= !attempt->task.finished;
    task_cancel(&attempt->task);
}

static void conclude(Effort *effort)
{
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
    const double slowness =
        1 + (double)effort->portfolio->programs.at[effort->question->unit]->unit->parts.count / 50;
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

static bool job_of(Task *task, Job *job)
{
    Attempt *attempt = task->owner;
    Effort *effort = attempt->effort;
    Portfolio *portfolio = effort->portfolio;
    *job = (Job){.strategy = attempt->strategy,
                 .unit = effort->question->unit,
                 .withheld = effort->question->withheld,
                 .shared = attempt->uses_shared && effort->shared ? effort->shared : ""};
    EACH (i, attempt->findings)
        if (attempt->findings.at[i]->status == STATUS_UNKNOWN)
            PUSH(portfolio->arena, job->goals, attempt->findings.at[i]->goal);
    if (!effort->is_watched)
        PUSH(portfolio->arena, portfolio->watched, effort);
    effort->is_watched = true;
    return job->goals.count > 0;
}

static bool has_open_goal(const Attempt *attempt)
{
    EACH (i, attempt->findings)
        if (attempt->findings.at[i]->status == STATUS_UNKNOWN)
            return true;
    return false;
}

/* Spacer starts again with new lemmas. Its first run goes on beside that, as lemmas can also lead it astray.
 */
static void take_lemmas(Effort *effort, const char *proof)
{
    const bool has_lemmas = !strstr(proof, "\nlemmas\n");
    if (!has_lemmas || (effort->shared && strcmp(effort->shared, proof) == 0) ||
        effort->restarts++ >= MOST_RESTARTS)
        return;
    effort->shared = proof;
    EACH (i, effort->attempts)
        if (effort->attempts.at[i]->uses_shared && effort->attempts.at[i]->strategy == STRATEGY_SPACER)
            cancel(effort->attempts.at[i]);
    add_for_each_goal(effort, STRATEGY_SPACER, 1, true);
}

static void record(Attempt *attempt, Finding *finding, const News *news)
{
    if (attempt->effort->question->inquiry != STRATEGY_CACHE) {
        finding->news = *news;
        return;
    }
    if (news->kind == NEWS_STUCK) {
        finding->news.text = *news->text ? news->text : finding->news.text;
        finding->news.grid = news->grid.columns > 0 ? news->grid : finding->news.grid;
        return;
    }
    finding->status = news->kind == NEWS_PROVED ? STATUS_PROVED : STATUS_REFUTED;
    finding->news = *news;
    finding->was_local = attempt->strategy == STRATEGY_LOCAL;
    attempt->effort->open--;
    attempt->effort->portfolio->decided++;
}

static void on_news(Task *task, const News *news)
{
    Attempt *attempt = task->owner;
    Effort *effort = attempt->effort;
    EACH (i, attempt->findings) {
        Finding *finding = attempt->findings.at[i];
        finding->lost_worker |= task->lost;
        if (finding->status == STATUS_UNKNOWN && indices_contain(news->goals, finding->goal))
            record(attempt, finding, news);
    }
    effort->unfinished -= news->kind == NEWS_DONE;
    if (news->kind == NEWS_LEARNED)
        take_lemmas(effort, news->text);
    /* What Spacer found for one goal may be the lemma that induction lacks for the others. */
    if (news->kind == NEWS_PROVED && attempt->strategy == STRATEGY_SPACER && effort->open > 0 &&
        effort->restarts++ < MOST_RESTARTS) {
        effort->shared = news->text;
        add_attempt(effort, STRATEGY_INDUCTION, effort->question->findings, 0.5)->uses_shared = true;
    }
    for (size_t i = effort->first_whole; effort->stage > STAGE_LOCAL && i < effort->attempts.count; i++)
        if (!has_open_goal(effort->attempts.at[i]))
            cancel(effort->attempts.at[i]);
    advance(effort);
}

Question *inquiry_new(Arena *arena, Question shape, size_t goal)
{
    Finding *finding = NEW(arena, Finding);
    *finding = (Finding){.goal = goal, .status = STATUS_UNKNOWN, .news.kind = NEWS_STUCK};
    shape.brief = true;
    PUSH(arena, shape.findings, finding);
    return arena_copy(arena, &shape, sizeof shape);
}

Portfolio *portfolio_new(Arena *arena, Programs programs, const ProveOptions *options)
{
    Portfolio *portfolio = NEW(arena, Portfolio);
    *portfolio = (Portfolio){.arena = arena,
                             .programs = programs,
                             .options = options,
                             .started = seconds_now(),
                             .pool = pool_new(arena, programs, options, job_of, on_news)};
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
    if (question->inquiry != STRATEGY_CACHE)
        add_attempt(effort, question->inquiry, question->findings, 20)->uses_shared = true;
    else if (question->retries)
        add_attempt(effort, STRATEGY_RETRY, question->findings, 1)->uses_shared = true;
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
