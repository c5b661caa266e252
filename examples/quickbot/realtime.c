#include "quickbot/realtime.h"

#include "common/output.h"
#include "quickbot/rover.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum { STATUS_SAFE, STATUS_FAILED, STATUS_WRONG_CALL };

#ifdef USE_LINUX
#include <cbsa/posix.h>

enum { RECORDED_TICKS = 100 };

typedef struct {
    World world;
    Rover rover;
    cbsa_recorder recorder;
    Quickbot frames[RECORDED_TICKS + 1];
} Flight;

static void hear(void *user, const cbsa_event *event)
{
    (void)user;
    printf("tick %" PRIu64 ": %s: %s\n", event->tick, event->id,
           event->kind == CBSA_SWITCH && event->controller == CBSA_AC ? "advanced again"
                                                                      : cbsa_cause_text(event->cause));
    (void)fflush(stdout);
}

static bool tick(void *user)
{
    Flight *flight = user;
    rover_tick(&flight->rover);
    cbsa_record(&flight->recorder);
    return flight->rover.plant.visited < flight->world.target_count;
}

/* Both controllers may be due in one tick, so each gets under half of it. */
static bool fly(Flight *flight)
{
    Quickbot *system = &flight->rover.system;
    const cbsa_loop loop = {
        .period_ns = (int64_t)(Quickbot_dt * 1e9), .policy = CBSA_OVERRUN_SKIP, .tick = tick, .user = flight};
    const int64_t deadline_ns = loop.period_ns * 2 / 5;
    cbsa_isolation *planner =
        cbsa_isolate(&system->run, &system->untrusted.MissionPlanning_choose_next_target, deadline_ns);
    cbsa_isolation *pilot =
        cbsa_isolate(&system->run, &system->untrusted.Navigation_go_to_target, deadline_ns);
    cbsa_loop_counts counts = {0};
    const bool flew = planner && pilot && cbsa_run_loop(&loop, &counts) != CBSA_LOOP_FAILED;
    if (flew)
        printf("ticks: %" PRIu64 "\noverruns: %" PRIu64 "\nlongest tick (us): %" PRId64
               "\ncontroller restarts: %" PRIu64 "\n",
               counts.ticks, counts.overruns, counts.longest_tick_ns / 1000,
               cbsa_isolation_counts_of(planner).restarts + cbsa_isolation_counts_of(pilot).restarts);
    else
        fprintf(stderr, "quickbot: error: cannot start: %s\n", strerror(errno));
    cbsa_isolation_end(planner);
    cbsa_isolation_end(pilot);
    return flew;
}

int run_in_real_time(const char *recording)
{
    static Flight flight;
    Quickbot *system = &flight.rover.system;
    world_of_story(&flight.world);
    rover_init(&flight.rover, &flight.world, random_new(1, 0), false);
    cbsa_listen(&system->run, hear);
    Quickbot_start_recorder(&flight.recorder, system, flight.frames, RECORDED_TICKS + 1);
    Output output = {0};
    const bool opened = output_open(&output, recording);
    const bool flew = opened && fly(&flight);
    const bool saved = flew && cbsa_recorder_write(&flight.recorder, output.file) && output_close(&output) &&
                       output_publish(&output);
    if (!opened || (flew && !saved))
        fprintf(stderr, "quickbot: error: cannot write '%s': %s\n", recording, strerror(errno));
    output_discard(&output);
    return !saved ? STATUS_WRONG_CALL : system->run.violations > 0 ? STATUS_FAILED : STATUS_SAFE;
}
#else
int run_in_real_time(const char *recording)
{
    (void)recording;
    fputs("quickbot: error: --realtime needs Linux, and this build was configured without it\n", stderr);
    return STATUS_WRONG_CALL;
}
#endif
