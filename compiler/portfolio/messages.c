#include "portfolio/messages.h"

#include "base/text.h"

#include <stdio.h>

enum { JOB_ENGINE, JOB_UNIT, JOB_GOALS, JOB_WITHHELD, JOB_SHARED };
/* The rest is the sealed theorem, or else the grid's cells. */
enum { NEWS_KIND, NEWS_GOALS, NEWS_KEY, NEWS_TEXT, NEWS_FACTS, NEWS_TICK, NEWS_COLUMNS, NEWS_REST };

static Strings strings_of(Arena *arena, const char *const *fields, size_t count)
{
    Strings strings = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(arena, strings, fields[i] ? fields[i] : "");
    return strings;
}

/* A worker is a fork, so an engine has the same address there. */
Strings job_to_message(Arena *arena, const Job *job)
{
    const char *const fields[] = {[JOB_ENGINE] = arena_format(arena, "%p", (const void *)job->engine),
                                  [JOB_UNIT] = number_text(arena, job->unit),
                                  [JOB_GOALS] = indices_to_text(arena, job->goals),
                                  [JOB_WITHHELD] = indices_to_text(arena, job->withheld),
                                  [JOB_SHARED] = job->shared};
    return strings_of(arena, fields, COUNT_OF(fields));
}

Job job_from_message(Arena *arena, Strings message)
{
    void *engine = NULL;
    sscanf(message.at[JOB_ENGINE], "%p", &engine);
    return (Job){engine, (size_t)number_in(message.at[JOB_UNIT]),
                 indices_from_text(arena, message.at[JOB_GOALS]),
                 indices_from_text(arena, message.at[JOB_WITHHELD]), message.at[JOB_SHARED]};
}

Strings news_to_message(Arena *arena, const News *news)
{
    const char *const fields[] = {[NEWS_KIND] = number_text(arena, news->kind),
                                  [NEWS_GOALS] = indices_to_text(arena, news->goals),
                                  [NEWS_KEY] = news->key,
                                  [NEWS_TEXT] = news->text,
                                  [NEWS_FACTS] = indices_to_text(arena, news->facts),
                                  [NEWS_TICK] = number_text(arena, news->tick),
                                  [NEWS_COLUMNS] = number_text(arena, news->grid.columns)};
    Strings message = strings_of(arena, fields, COUNT_OF(fields));
    const Strings rest = news->theorem ? theorem_seal(arena, news->theorem) : news->grid.cells;
    EACH (i, rest)
        PUSH(arena, message, rest.at[i]);
    return message;
}

News news_from_message(Arena *arena, const Program *program, Strings message)
{
    if (message.count < NEWS_REST)
        return (News){.kind = NEWS_STUCK, .text = ""};
    News news = {.kind = (NewsKind)number_in(message.at[NEWS_KIND]),
                 .goals = indices_from_text(arena, message.at[NEWS_GOALS]),
                 .key = message.at[NEWS_KEY],
                 .text = message.at[NEWS_TEXT],
                 .facts = indices_from_text(arena, message.at[NEWS_FACTS]),
                 .tick = number_in(message.at[NEWS_TICK])};
    const Strings rest = strings_of(arena, message.at + NEWS_REST, message.count - NEWS_REST);
    if (news.kind == NEWS_THEOREM)
        news.theorem = theorem_open(arena, program, rest);
    else
        news.grid = (Grid){(size_t)number_in(message.at[NEWS_COLUMNS]), rest};
    return news;
}
