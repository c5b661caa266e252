/* The review page's pictures, as inline SVG. */
#ifndef CBSA_REPORT_CHARTS_H
#define CBSA_REPORT_CHARTS_H

#include "base/text.h"
#include "report/structure.h"
#include "verdicts/verdicts.h"

/* Wires are numbered from 1. Returns false, and draws nothing, for a system too large to read. */
bool draw_architecture(Text *page, const Unit *system, Wires wires);
void draw_schedule(Text *page, const Unit *system);
/* A strip for each row of a counterexample's table. */
void draw_run(Text *page, Grid run);
/* How the plants of a refuted obligation move between its ticks, if there are any. */
void draw_path(Text *page, const Obligation *obligation);

#endif
