#include "baremetal/print.h"

#include "baremetal/board.h"

void print_number(const char *before, uint64_t number, const char *after)
{
    char digits[sizeof "18446744073709551615"];
    char *start = &digits[sizeof digits - 1];
    *start = '\0';
    do {
        *--start = (char)('0' + number % 10U);
        number /= 10U;
    } while (number > 0U);
    board_print(before);
    board_print(start);
    board_print(after);
}
