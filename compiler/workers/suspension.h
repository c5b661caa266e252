/* Ctrl-Z reaches only the terminal's process group, which workers have left. So it is passed on to them.
   The time until they go on is left out of `seconds_now`, and so of every timeout. */
#ifndef CBSA_WORKERS_SUSPENSION_H
#define CBSA_WORKERS_SUSPENSION_H

#include "workers/process.h"

/* Puts off any suspension, until the signal mask is set to `before` again. */
void suspension_hold(sigset_t *before);
void suspension_add(Process *follower);
void suspension_remove(const Process *follower);
/* For a new worker, which only its parent may stop. */
void suspension_ignore(void);

#endif
