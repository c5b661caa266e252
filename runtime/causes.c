#include <cbsa/cbsa.h>

const char *cbsa_cause_text(cbsa_cause cause)
{
    const char *text;
    switch (cause) {
    case CBSA_CAUSE_NONE: text = "nothing calls for the baseline"; break;
    case CBSA_CAUSE_LEADER: text = "a leader is on its baseline"; break;
    case CBSA_CAUSE_CONDITION: text = "'switch when' holds"; break;
    case CBSA_CAUSE_WAITING: text = "'resume when' does not hold"; break;
    case CBSA_CAUSE_DOUBT: text = "rounding or a fault leaves a condition in doubt"; break;
    case CBSA_CAUSE_ASSUMPTION: text = "an assumption is broken"; break;
    case CBSA_CAUSE_FORCED: text = "forced"; break;
    case CBSA_CAUSE_REQUIRE: text = "'require' does not hold"; break;
    case CBSA_CAUSE_CALL_FAILED: text = "a call failed"; break;
    case CBSA_CAUSE_OUT_OF_RANGE: text = "a value is out of range"; break;
    case CBSA_CAUSE_NOT_FINITE: text = "a value is NaN or infinite"; break;
    case CBSA_CAUSE_FALSE: text = "the clause is false"; break;
    case CBSA_CAUSE_OVERFLOW: text = "integer overflow"; break;
    case CBSA_CAUSE_ZERO_DIVISOR: text = "division by zero"; break;
    case CBSA_CAUSE_BAD_INDEX: text = "an index is out of bounds"; break;
    case CBSA_CAUSE_NEGATIVE_ROOT: text = "the root of a negative number"; break;
    case CBSA_CAUSE_SKIPPED: text = "the instance did not run"; break;
    case CBSA_CAUSE_ARITHMETIC: text = "flush-to-zero or another rounding mode is on"; break;
    case CBSA_CAUSE_DOMAIN: text = "log or pow of a number that is not above 0"; break;
    default: text = "unknown cause"; break;
    }
    return text;
}
