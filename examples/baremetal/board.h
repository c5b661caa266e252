/* All that the firmware asks of the machine. mps2.c is a Cortex-M3 board, and host.c stands in for one. */
#ifndef BAREMETAL_BOARD_H
#define BAREMETAL_BOARD_H

#include <stdbool.h>

void board_print(const char *text);
/* Calls `tick` once a period, from a timer interrupt where there is one, until it returns false. */
void board_run(double period, bool (*tick)(void));

#endif
