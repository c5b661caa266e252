/* What a worker does with a job. */
#ifndef CBSA_PORTFOLIO_SERVE_H
#define CBSA_PORTFOLIO_SERVE_H

#include "portfolio/portfolio.h"

typedef struct Server Server;

Server *server_new(Arena *arena, Programs programs, const ProveOptions *options);
/* For a pool, with the Server as its context. */
void serve_job(void *context, Strings request, int channel);

#endif
