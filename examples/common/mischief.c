#include "common/mischief.h"

int mischief_tactic(Mischief *mischief, int tactics, int longest)
{
    if (mischief->steps_left == 0) {
        mischief->tactic = random_below(&mischief->random, tactics);
        mischief->whim = random_error(&mischief->random, 1);
        mischief->steps_left = 1 + random_below(&mischief->random, longest);
    }
    mischief->steps_left--;
    return mischief->tactic;
}
