#include "sim/controller.h"

#include "sim/reading.h"

#include <math.h>

enum { LONGEST_RANDOM = 40, LONGEST_HOSTILE = 400, LONGEST_BREAKDOWN = 3 };

typedef enum Tactic { HOLD, CREEP, FLAIL, FAIL, BABBLE } Tactic;

typedef struct Command {
    Value *target;
    const Type *type;
    double aim, said;
} Command;

struct Controller {
    const Machine *machine;
    VEC(Command) commands;
    Tactic tactic;
    uint32_t left;
    double boldness; /* how much of the way to its aim it creeps */
    uint64_t next_tick;
};

Controller *controller_new(Arena *arena, const Machine *machine, const Call *call)
{
    Controller *controller = arena_copy(arena, &(Controller){.machine = machine}, sizeof *controller);
    EACH (i, call->writes) {
        const Cell *cell = call->writes.at[i].cell;
        for (size_t leaf = 0; leaf < cell->type->leaves; leaf++)
            PUSH(arena, controller->commands,
                 ((Command){.target = machine_cell(machine, cell) + leaf,
                            .type = type_leaf(call->statement->writes.at[i]->type, leaf)}));
    }
    return controller;
}

/* With no range, it is of any size from 0.01 to 100, or if it is hostile to a million. */
static double roll_aim(Dice *dice, const Type *type)
{
    const double share = follow_whim(dice, &(Whim){0}, 1);
    if (type->kind == TYPE_BOOL || type->kind == TYPE_ENUM) {
        const double count = type->kind == TYPE_BOOL ? 2 : (double)type->members.count;
        return floor(roll(dice) * count);
    }
    if (!type->low)
        return (2 * share - 1) * pow(10, floor(roll(dice) * (dice->is_hostile ? 9 : 5)) - 2);
    const double low = rational_to_double(type->low);
    const double high = rational_to_double(type->high);
    return fmax(low, fmin((1 - share) * low + share * high, high));
}

static void change_tactic(Controller *controller, Dice *dice)
{
    static const Tactic hostile[] = {HOLD, HOLD, HOLD, CREEP, CREEP, CREEP, CREEP, FLAIL, FAIL, BABBLE};
    const size_t count = COUNT_OF(hostile);
    controller->tactic = dice->is_hostile ? hostile[(size_t)(roll(dice) * (double)count)] : HOLD;
    controller->left = roll_spell(dice, !dice->is_hostile            ? LONGEST_RANDOM
                                        : controller->tactic >= FAIL ? LONGEST_BREAKDOWN
                                                                     : LONGEST_HOSTILE);
    controller->boldness = 1;
    EACH (i, controller->commands)
        controller->commands.at[i].aim = roll_aim(dice, controller->commands.at[i].type);
}

static void make_up_mind(Controller *controller, Dice *dice)
{
    bool was_obeyed = true;
    EACH (i, controller->commands) {
        const Command *command = &controller->commands.at[i];
        was_obeyed &= value_as_double(command->type, *command->target) == command->said;
    }
    controller->boldness = fmax(0.01, fmin(controller->boldness * (was_obeyed ? 1.5 : 0.5), 1));
    if (controller->left == 0 || loses_patience(dice, LONGEST_HOSTILE))
        change_tactic(controller, dice);
    controller->left--;
    EACH (i, controller->commands) {
        Command *command = &controller->commands.at[i];
        const double now = value_as_double(command->type, *command->target);
        const bool is_number = type_is_number(command->type);
        command->said = controller->tactic == FLAIL ? roll_aim(dice, command->type) : command->aim;
        if (controller->tactic == CREEP && is_number && controller->boldness < 1)
            command->said = now + controller->boldness * (command->aim - now);
        if (controller->tactic == BABBLE && is_number)
            command->said =
                command->type->kind == TYPE_REAL && roll(dice) < 0.5 ? NAN : 1e15 * (roll(dice) - 0.5);
        command->said = command->type->kind == TYPE_INT ? round(command->said) : command->said;
    }
}

bool play_controller(Controller *controller, Dice *dice)
{
    if (controller->next_tick <= controller->machine->run.tick)
        make_up_mind(controller, dice);
    controller->next_tick = controller->machine->run.tick + 1;
    for (size_t i = 0; controller->tactic != FAIL && i < controller->commands.count; i++) {
        const Command *command = &controller->commands.at[i];
        *command->target = value_of_double(command->type, command->said);
    }
    return controller->tactic != FAIL;
}
