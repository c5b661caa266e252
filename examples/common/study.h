/* What a case study gives to, and gets from, the `main` that they all share. */
#ifndef EXAMPLES_STUDY_H
#define EXAMPLES_STUDY_H

#include "common/log.h"
#include "common/random.h"

enum { MAX_HARMS = 3, MAX_FIGURES = 5 };

/* One mission: first what is asked, then what came of it. */
typedef struct {
    Random random;
    bool story; /* the fixed scenario, told as it goes */
    bool hostile, unguarded;
    Log *log;  /* to fill, or NULL */
    FILE *svg; /* to draw the log in, or NULL */

    bool harms[MAX_HARMS]; /* judged from the simulator's physics, never from the monitors */
    bool finished;
    uint64_t ticks, advanced_ticks, broken_clauses;
    const char *first_broken;
    double figures[MAX_FIGURES]; /* NaN until measured */
} Trial;

typedef enum { FIGURE_LEAST, FIGURE_MOST, FIGURE_MEAN } FigureKind;

/* Something that a mission measures, and how a campaign sums it up. */
typedef struct {
    const char *name;
    FigureKind kind;
} Figure;

typedef struct {
    const char *program, *purpose;
    const char *harms[MAX_HARMS];
    Figure figures[MAX_FIGURES];
    void (*run)(Trial *trial);
} Study;

int study_main(const Study *study, int argc, char **argv);

bool trial_harmed(const Trial *trial);
void trial_count_tick(Trial *trial, bool advanced);
void trial_least(Trial *trial, int figure, double value);
void trial_most(Trial *trial, int figure, double value);
/* For a listener: counts a broken clause and, in the story, prints the event. */
void trial_hear(Trial *trial, const cbsa_event *event, double dt);
/* In the story, prints a line under the time `seconds`. */
void trial_tell(const Trial *trial, double seconds, const char *format, ...);

#endif
