/* Jobs and news as lists of strings, for the way to a worker and back. */
#ifndef CBSA_PORTFOLIO_MESSAGES_H
#define CBSA_PORTFOLIO_MESSAGES_H

#include "engines/engine.h"

Strings job_to_message(Arena *arena, const Job *job);
Job job_from_message(Arena *arena, Strings message);
Strings news_to_message(Arena *arena, const News *news);
/* Its theorem is NULL unless the kernel sealed one for `program`. */
News news_from_message(Arena *arena, const Program *program, Strings message);

#endif
