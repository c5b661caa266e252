/* Dates and times of day, as nanoseconds from 1970 in UTC, or from midnight. */
#ifndef CBSA_LOGS_DATES_H
#define CBSA_LOGS_DATES_H

#include <stdbool.h>
#include <stdint.h>

typedef enum TimeForm { TIME_NUMBER, TIME_OF_DAY, TIME_LOCAL_DATE, TIME_ZONED_DATE } TimeForm;

/* Of a date whose year comes last. */
typedef enum DateOrder { ORDER_UNKNOWN, ORDER_DAY_FIRST, ORDER_MONTH_FIRST } DateOrder;

bool looks_like_a_date(const char *text);
/* Returns what is wrong, as the end of a sentence about the text, or NULL. A date that can be read only one
   way round settles an unknown `order`. */
const char *read_date(const char *text, DateOrder *order, TimeForm *form, int64_t *time);

#endif
