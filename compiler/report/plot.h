/* A replay as an SVG picture: the variables of each broken clause against time, with the violations marked.
 */
#ifndef CBSA_REPORT_PLOT_H
#define CBSA_REPORT_PLOT_H

#include "replay/history.h"

/* `source` says what was replayed. */
const char *report_plot(Arena *arena, const History *history, const char *source);

#endif
