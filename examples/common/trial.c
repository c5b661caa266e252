#include "common/study.h"

#include <math.h>
#include <stdarg.h>

bool trial_harmed(const Trial *trial)
{
    for (int i = 0; i < MAX_HARMS; i++)
        if (trial->harms[i])
            return true;
    return false;
}

void trial_count_tick(Trial *trial, bool advanced)
{
    trial->ticks++;
    trial->advanced_ticks += advanced;
}

void trial_least(Trial *trial, int figure, double value)
{
    trial->figures[figure] = fmin(trial->figures[figure], value);
}

void trial_most(Trial *trial, int figure, double value)
{
    trial->figures[figure] = fmax(trial->figures[figure], value);
}

void trial_tell(const Trial *trial, double seconds, const char *format, ...)
{
    if (!trial->story)
        return;
    va_list arguments;
    va_start(arguments, format);
    printf("%7.2f s  ", seconds);
    vfprintf(stdout, format, arguments);
    putchar('\n');
    va_end(arguments);
}

void trial_hear(Trial *trial, const cbsa_event *event, double dt)
{
    const double seconds = (double)event->tick * dt;
    if (event->kind == CBSA_VIOLATION) {
        if (trial->broken_clauses++ == 0)
            trial->first_broken = event->id;
        trial_tell(trial, seconds, "%s is broken: %s", event->id, cbsa_cause_text(event->cause));
    } else if (event->controller == CBSA_BC) {
        trial_tell(trial, seconds, "%s -> BC: %s", event->id, cbsa_cause_text(event->cause));
    } else {
        trial_tell(trial, seconds, "%s -> AC", event->id);
    }
}
