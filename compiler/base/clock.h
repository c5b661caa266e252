#ifndef CBSA_BASE_CLOCK_H
#define CBSA_BASE_CLOCK_H

/* On a clock that never goes back. Both may be called from a signal handler. */
double seconds_now(void);
/* Sets the clock back over time in which this process was stopped, and so could not read it. */
void clock_leave_out(double seconds);

#endif
