/* The paper's mission against the wall clock, with each advanced controller in a process of its own. */
#ifndef QUICKBOT_REALTIME_H
#define QUICKBOT_REALTIME_H

/* Runs until the last target or a signal, writes the last ticks to `recording`, and returns the exit status.
 */
int run_in_real_time(const char *recording);

#endif
