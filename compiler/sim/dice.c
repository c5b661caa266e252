#include "sim/dice.h"

/* Steele, Lea and Flood's SplitMix64. */
double roll(Dice *dice)
{
    uint64_t bits = dice->state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return (double)((bits ^ (bits >> 31)) >> 11) * 0x1p-53;
}

uint32_t roll_spell(Dice *dice, uint32_t longest)
{
    uint32_t limit = longest;
    while (limit > 1 && roll(dice) < 0.6)
        limit /= 2;
    return 1 + (uint32_t)(roll(dice) * limit);
}

bool loses_patience(Dice *dice, uint32_t longest)
{
    return dice->is_hostile && !dice->is_gaining && roll(dice) * longest < 40;
}

double follow_whim(Dice *dice, Whim *whim, uint32_t longest)
{
    if (whim->left == 0 || loses_patience(dice, longest)) {
        whim->left = roll_spell(dice, longest);
        whim->share = roll(dice);
        if (dice->is_hostile && roll(dice) < 0.8)
            whim->share = whim->share < 0.5 ? 0 : 1;
    }
    whim->left--;
    return whim->share;
}
