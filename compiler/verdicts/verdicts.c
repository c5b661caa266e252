#include "verdicts/verdicts.h"

#include <stdlib.h>

Status status_of(const Obligation *obligation)
{
    const Status status = verdict_status(obligation->verdict);
    if (status != STATUS_PROVED)
        return status;
    return obligation->vacuity              ? STATUS_VACUOUS
           : obligation->rests_on.count > 0 ? STATUS_CONDITIONAL
                                            : status;
}

size_t count_remarks(Remarks remarks, bool undecided)
{
    size_t count = 0;
    EACH (i, remarks)
        count += remarks.at[i].undecided == undecided;
    return count;
}

bool is_failure(const Obligation *obligation)
{
    return status_of(obligation) != STATUS_PROVED && status_of(obligation) != STATUS_TRUSTED;
}

Status overall_status(const Verdicts *verdicts)
{
    bool fails = false;
    EACH (i, verdicts->obligations) {
        if (status_of(verdicts->obligations.at[i]) == STATUS_REFUTED)
            return STATUS_REFUTED;
        fails |= is_failure(verdicts->obligations.at[i]);
    }
    return fails ? STATUS_UNKNOWN : STATUS_PROVED;
}

const Obligation *obligation_of_check(const Verdicts *verdicts, const Check *check)
{
    return map_get_pair(&verdicts->by_check, check, 0);
}

const Obligation *obligation_of_origin(const Verdicts *verdicts, const void *origin, const Part *part)
{
    return map_get_pair(&verdicts->by_origin, origin, (uintptr_t)part);
}

double moment_seconds(const Obligation *obligation)
{
    char *end = NULL;
    const double number = strtod(obligation->moment + (*obligation->moment == '~'), &end);
    return *end == '/' ? number / strtod(end + 1, NULL) : number;
}
