/* The closed loop: the generated system, with the controllers and the plant behind its calls. Like them, it
   needs neither stdio nor a heap. */
#ifndef QUICKBOT_ROVER_H
#define QUICKBOT_ROVER_H

#include "quickbot/backtrack.h"
#include "quickbot/hostile.h"
#include "quickbot/plant.h"

/* What the calls last returned, whether or not it was used. */
typedef struct {
    Vector target;
    Command steering;
    bool planning_failed, steering_failed;
    Navigation_backtrack_out backtrack;
} Answers;

/* It points to itself, so it must stay where it was initialised. */
typedef struct {
    Quickbot system;
    Plant plant;
    Trail trail;
    Itinerary itinerary;
    Pilot pilot;
    Saboteur saboteur;
    bool hostile;
    Answers answers;
    void *owner; /* for a listener, whose `user` is the rover */
} Rover;

void rover_init(Rover *rover, const World *world, Random random, bool hostile);
/* Returns how many clauses were broken. */
unsigned rover_tick(Rover *rover);
/* Instead of rover_tick: the advanced controllers get the wheels, and no generated code runs. */
void rover_tick_unguarded(Rover *rover, uint64_t tick, Plant_step_out *readings);

#endif
