#include "cruise/advanced.h"

#include "common/numbers.h"

#define SET_SPEED 33.0
#define HEADWAY 1.8       /* s */
#define STANDSTILL_GAP 5. /* m */

enum { RAM, TAILGATE, LURCH, BREAK_DOWN, TACTICS };

static double keep_gap(double excess_gap, double speed, double lead_speed)
{
    const double wanted = fmin(0.5 * (SET_SPEED - speed), 0.25 * excess_gap + 0.7 * (lead_speed - speed));
    return clamp(wanted, -Cruise_BRAKE, Cruise_THRUST);
}

void advanced_step(Advanced *advanced, double gap, double speed, double lead_speed)
{
    Mischief *mischief = &advanced->mischief;
    if (!advanced->hostile) {
        advanced->acceleration = keep_gap(gap - STANDSTILL_GAP - HEADWAY * speed, speed, lead_speed);
        return;
    }
    advanced->failed = false;
    switch (mischief_tactic(mischief, TACTICS, 80)) {
    case RAM: advanced->acceleration = Cruise_THRUST; break;
    case TAILGATE: advanced->acceleration = keep_gap(gap, speed, lead_speed); break;
    case LURCH: advanced->acceleration = random_error(&mischief->random, Cruise_THRUST); break;
    default:
        advanced->failed = random_chance(&mischief->random, 0.1);
        advanced->acceleration =
            random_chance(&mischief->random, 0.2) ? random_garbage(&mischief->random) : Cruise_THRUST;
    }
}
