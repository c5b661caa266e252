#include "prove/job.h"

#include "base/text.h"

#include <stdlib.h>

enum { JOB_STRATEGY, JOB_UNIT, JOB_GOALS, JOB_WITHHELD, JOB_SHARED };
enum {
    NEWS_KIND,
    NEWS_GOALS,
    NEWS_SUPPORT,
    NEWS_TEXT,
    NEWS_KEY,
    NEWS_CACHED,
    NEWS_NOT_ON_HARDWARE,
    NEWS_TICK,
    NEWS_COLUMNS,
    NEWS_CELLS
};

const char *indices_to_text(Arena *arena, Indices indices)
{
    Text text = {.arena = arena};
    EACH (i, indices) {
        char number[24];
        snprintf(number, sizeof number, "%s%zu", i == 0 ? "" : " ", indices.at[i]);
        text_add(&text, number);
    }
    return text_string(&text);
}

Indices indices_from_text(Arena *arena, const char *text)
{
    Indices indices = {0};
    for (char *end = NULL;; text = end) {
        const size_t index = (size_t)strtoull(text, &end, 10);
        if (end == text)
            return indices;
        PUSH(arena, indices, index);
    }
}

static const char *number_text(Arena *arena, uint64_t number)
{
    return arena_format(arena, "%llu", (unsigned long long)number);
}

static uint64_t number_of(const char *text)
{
    return strtoull(text, NULL, 10);
}

static Strings strings_of(Arena *arena, const char *const *fields, size_t count)
{
    Strings strings = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(arena, strings, fields[i] ? fields[i] : "");
    return strings;
}

Strings job_to_message(Arena *arena, const Job *job)
{
    const char *const fields[] = {[JOB_STRATEGY] = number_text(arena, job->strategy),
                                  [JOB_UNIT] = number_text(arena, job->unit),
                                  [JOB_GOALS] = indices_to_text(arena, job->goals),
                                  [JOB_WITHHELD] = indices_to_text(arena, job->withheld),
                                  [JOB_SHARED] = job->shared};
    return strings_of(arena, fields, COUNT_OF(fields));
}

Job job_from_message(Arena *arena, Strings message)
{
    return (Job){(Strategy)number_of(message.at[JOB_STRATEGY]), (size_t)number_of(message.at[JOB_UNIT]),
                 indices_from_text(arena, message.at[JOB_GOALS]),
                 indices_from_text(arena, message.at[JOB_WITHHELD]), message.at[JOB_SHARED]};
}

Strings news_to_message(Arena *arena, const News *news)
{
    const char *const fields[] = {[NEWS_KIND] = number_text(arena, news->kind),
                                  [NEWS_GOALS] = indices_to_text(arena, news->goals),
                                  [NEWS_SUPPORT] = indices_to_text(arena, news->support),
                                  [NEWS_TEXT] = news->text,
                                  [NEWS_KEY] = news->key,
                                  [NEWS_CACHED] = number_text(arena, news->cached),
                                  [NEWS_NOT_ON_HARDWARE] = number_text(arena, news->not_on_hardware),
                                  [NEWS_TICK] = number_text(arena, news->tick),
                                  [NEWS_COLUMNS] = number_text(arena, news->grid.columns)};
    Strings message = strings_of(arena, fields, COUNT_OF(fields));
    EACH (i, news->grid.cells)
        PUSH(arena, message, news->grid.cells.at[i]);
    return message;
}

News news_from_message(Arena *arena, Strings message)
{
    return (News){.kind = (NewsKind)number_of(message.at[NEWS_KIND]),
                  .goals = indices_from_text(arena, message.at[NEWS_GOALS]),
                  .support = indices_from_text(arena, message.at[NEWS_SUPPORT]),
                  .text = message.at[NEWS_TEXT],
                  .key = message.at[NEWS_KEY],
                  .cached = number_of(message.at[NEWS_CACHED]) != 0,
                  .not_on_hardware = number_of(message.at[NEWS_NOT_ON_HARDWARE]) != 0,
                  .tick = number_of(message.at[NEWS_TICK]),
                  .grid = {(size_t)number_of(message.at[NEWS_COLUMNS]),
                           strings_of(arena, message.at + NEWS_CELLS, message.count - NEWS_CELLS)}};
}

bool may_use(const Check *goal, const Check *fact)
{
    for (size_t i = 0; goal->by && i < goal->by->links.count; i++)
        if (goal->by->links.at[i].clause == fact->origin && goal->by->links.at[i].part == fact->scope->part)
            return true;
    return fact->role == ROLE_GIVEN && !(goal->by && fact->kind == CHECK_GUARANTEE);
}
