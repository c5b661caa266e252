/* The board as a hosted program, so that the same firmware can be run beside it and compared. */
#include "baremetal/board.h"

#include <stdio.h>

void board_print(const char *text)
{
    (void)fputs(text, stdout);
}

void board_run(double period, bool (*tick)(void))
{
    (void)period;
    while (tick())
        continue;
}
