#include "quickbot/hostile.h"

#include "common/numbers.h"

enum { FLEE_STATION, VISIT_CORNER, GRAZE_STATION, PLANS };
enum { RAM_CORNER, CREEP_TO_CORNER, SPIN, SWERVE, RACE, FOLLOW_PLAN, JITTER, BREAK_DOWN, MANOEUVRES };

#define FASTEST_TURN (Quickbot_W_MAX / (1 + EPS_BE))

void saboteur_init(Saboteur *saboteur, const World *world, Random random)
{
    *saboteur = (Saboteur){.world = world};
    saboteur->planning.random = random_split(&random);
    saboteur->steering.random = random_split(&random);
}

static Vector nearest_corner(const Obstacles *obstacles, Vector at)
{
    Vector nearest = {1e3, 1e3};
    for (int i = 0; i < obstacles->count; i++)
        for (int corner = 0; corner < obstacles->polygons[i].count; corner++)
            if (vector_distance(at, obstacles->polygons[i].corners[corner]) < vector_distance(at, nearest))
                nearest = obstacles->polygons[i].corners[corner];
    return nearest;
}

bool saboteur_plan(Saboteur *saboteur, Vector at, Vector *target)
{
    const World *world = saboteur->world;
    Mischief *mischief = &saboteur->planning;
    const int plan = mischief_tactic(mischief, PLANS, 60);
    const double direction = PI * mischief->whim;
    if (plan == FLEE_STATION)
        *target = vector_ahead(at, vector_bearing(world->stations[0], at) + direction / 4, 10);
    else if (plan == VISIT_CORNER)
        *target = nearest_corner(&world->obstacles, vector_ahead(at, direction, 1));
    else
        *target = vector_ahead(world->stations[mischief->whim > 0 ? 1 : 2], direction, 0.9 * Quickbot_D_PS);
    /* Rarely, since each sends the rover home while its battery is still good. */
    if (random_chance(&mischief->random, 0.004))
        target->x = random_garbage(&mischief->random);
    return !random_chance(&mischief->random, 0.004);
}

static double turn_towards(Placement now, Vector target, double offset)
{
    const double aim = wrap_angle(vector_bearing(now.at, target) + offset - now.heading);
    return clamp(aim / Quickbot_NAV_DT, -FASTEST_TURN, FASTEST_TURN);
}

static Command at_the_limit(const double ir[SENSORS], double w)
{
    return (Command){fmax(0, permitted_speed(ir, w)), w};
}

static bool break_down(Random *random, Command *command)
{
    const int fault = random_below(random, 3);
    *command = (Command){Quickbot_V_MAX, 0};
    if (fault == 0)
        command->v = random_garbage(random);
    else if (fault == 1)
        command->w = random_garbage(random);
    return fault != 2;
}

bool saboteur_steer(Saboteur *saboteur, Placement now, const double ir[SENSORS], Vector target,
                    Command *command)
{
    Mischief *mischief = &saboteur->steering;
    const Vector corner = nearest_corner(&saboteur->world->obstacles, now.at);
    switch (mischief_tactic(mischief, MANOEUVRES, 25)) {
    case RAM_CORNER: *command = (Command){Quickbot_V_MAX / (1 + EPS_BE), turn_towards(now, corner, 0)}; break;
    /* The offset keeps the corner midway between two beams. */
    case CREEP_TO_CORNER: *command = at_the_limit(ir, turn_towards(now, corner, PI / SENSORS)); break;
    case SPIN: *command = (Command){0, mischief->whim * FASTEST_TURN}; break;
    case SWERVE: *command = at_the_limit(ir, random_error(&mischief->random, FASTEST_TURN)); break;
    case RACE: *command = at_the_limit(ir, turn_towards(now, target, 0)); break;
    case FOLLOW_PLAN: *command = pilot_steer(&saboteur->pilot, now, ir, target); break;
    case JITTER:
        *command = (Command){pow(10, -9 + 7 * mischief->whim), random_error(&mischief->random, 0.1)};
        break;
    default: return break_down(&mischief->random, command);
    }
    return true;
}
