/* numeric_alone FILE SECONDS: prints each obligation's status, as the numerical engines alone decide it. With
   no other engine to wait for, a hunt gets through thousands of problems. */
#include "base/clock.h"
#include "engines/engines.h"
#include "prove/prove.h"
#include "report/report.h"
#include "syntax/parse.h"

#include <stdlib.h>

static void prove_briefly(Session *session)
{
    const Slice slice = whole_slice(session);
    prove_numerically(session,
                      model_new(session->transition, slice, better_schedule(session->transition, slice)), 1);
}

int main(int count, char **arguments)
{
    static const Engine rows[] = {{prove_briefly, STAGE_INDUCTION, .weight = 1}};
    static const Engine refuting_rows[] = {{run_simulation, STAGE_INDUCTION, .weight = 1}};
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    const char *problem = NULL;
    const Source *source = count == 3 ? source_read(&arena, arguments[1], &problem) : NULL;
    const Spec *spec =
        source ? spec_check(&diagnostics, source, parse_with_imports(&diagnostics, source), (SpecRequest){0})
               : NULL;
    for (int refutes = 0; spec && refutes <= 1; refutes++) {
        const double seconds = strtod(arguments[2], NULL) / (refutes ? 4 : 1);
        const ProveOptions options = {.timeout = seconds,
                                      .deadline = seconds_now() + seconds,
                                      .workers = 1,
                                      .engines = {refutes ? refuting_rows : rows, 1}};
        const Verdicts *verdicts = prove(&diagnostics, spec, &options);
        bool is_open = false;
        EACH (i, verdicts->obligations) {
            const Obligation *obligation = verdicts->obligations.at[i];
            printf("%s %s %llu\n", obligation->check->id, status_word(status_of(obligation)),
                   (unsigned long long)obligation->tick);
            is_open |= status_of(obligation) == STATUS_UNKNOWN;
        }
        fflush(stdout);
        if (!is_open)
            break;
    }
    diagnostics_flush(&diagnostics, stderr);
    arena_release(&arena);
    return spec ? 0 : 2;
}
