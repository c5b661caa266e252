/* Firmware that runs the Quickbot from a timer interrupt, on the mission of the paper and then with hostile
   controllers, and prints each decision. The plant is simulated on the same processor. */
#include "baremetal/board.h"
#include "baremetal/print.h"
#include "quickbot/rover.h"

enum { MOST_TICKS = 2000 };

static World world;
static Rover rover;

static void hear(void *user, const cbsa_event *event)
{
    (void)user;
    print_number("tick ", event->tick, ": ");
    board_print(event->id);
    if (event->kind == CBSA_VIOLATION)
        board_print(" is broken: ");
    else
        board_print(event->controller == CBSA_AC ? " to AC: " : " to BC: ");
    board_print(cbsa_cause_text(event->cause));
    board_print("\n");
}

static bool tick(void)
{
    (void)rover_tick(&rover);
    return rover.plant.visited < world.target_count && rover.system.run.tick < MOST_TICKS;
}

static void run_mission(bool hostile)
{
    board_print(hostile ? "== hostile controllers\n" : "== ordinary controllers\n");
    rover_init(&rover, &world, random_new(1, 0), hostile);
    cbsa_listen(&rover.system.run, hear);
    board_run(Quickbot_dt, tick);
    print_number("ticks ", rover.system.run.tick, ", ");
    print_number("targets ", (uint64_t)rover.plant.visited, ", ");
    print_number("violations ", rover.system.run.violations, ", ");
    print_number("collisions ", rover.plant.collided, "\n");
}

int main(void)
{
    world_of_story(&world);
    run_mission(false);
    run_mission(true);
    return 0;
}
