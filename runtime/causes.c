#include <cbsa/cbsa.h>

const char *cbsa_cause_text(cbsa_cause cause)
{
    switch (cause) {
    case CBSA_CAUSE_NONE: return "nothing calls for the baseline";
    case CBSA_CAUSE_LEADER: return "a leader is on its baseline";
    case CBSA_CAUSE_CONDITION: return "'switch when' holds";
    case CBSA_CAUSE_WAITING: return "'resume when' does not hold";
    case CBSA_CAUSE_DOUBT: return "rounding or a fault leaves a condition in doubt";
    case CBSA_CAUSE_ASSUMPTION: return "an assumption is broken";
    case CBSA_CAUSE_FORCED: return "forced";
    case CBSA_CAUSE_REQUIRE: return "'require' does not hold";
    case CBSA_CAUSE_CALL_FAILED: return "a call failed";
    case CBSA_CAUSE_OUT_OF_RANGE: return "a value is out of range";
    case CBSA_CAUSE_NOT_FINITE: return "a value is NaN or infinite";
    case CBSA_CAUSE_FALSE: return "the clause is false";
    case CBSA_CAUSE_OVERFLOW: return "integer overflow";
    case CBSA_CAUSE_ZERO_DIVISOR: return "division by zero";
    case CBSA_CAUSE_BAD_INDEX: return "an index is out of bounds";
    case CBSA_CAUSE_NEGATIVE_ROOT: return "the root of a negative number";
    case CBSA_CAUSE_SKIPPED: return "the instance did not run";
    default: return "unknown cause";
    }
}
