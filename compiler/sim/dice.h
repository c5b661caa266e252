/* Random numbers that depend on a seed alone, on any machine. */
#ifndef CBSA_SIM_DICE_H
#define CBSA_SIM_DICE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Dice {
    uint64_t state;
    bool is_hostile;
    bool is_gaining; /* the run is heading for a limit, or turning towards it */
} Dice;

/* From 0 up to 1. */
double roll(Dice *dice);
/* A length of time: as likely to be of one order of magnitude as of another, up to `longest`. */
uint32_t roll_spell(Dice *dice, uint32_t longest);

/* Whether a hostile player drops a plan that is leading nowhere. */
bool loses_patience(Dice *dice, uint32_t longest);

/* A place within some range, from 0 to 1, that stays for a spell. A hostile one is mostly at an end. */
typedef struct Whim {
    double share;
    uint32_t left;
} Whim;

double follow_whim(Dice *dice, Whim *whim, uint32_t longest);

#endif
