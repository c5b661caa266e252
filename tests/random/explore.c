/* explore SPEC [--rounding]: runs every unit of a spec over small domains in every possible way, on the
   interpreter, and prints for each the earliest tick at which each check is broken. A component runs alone
   and a system with all its parts' code. It knows nothing of the prover. A real takes only a few values, so
   there the search is a sample. */
#include "base/text.h"
#include "lower/lower.h"
#include "replay/machine.h"
#include "syntax/parse.h"

#include <cbsa/arithmetic.h>
#include <math.h>
#include <string.h>

enum { MOST_TICKS_RUN = 150000, MOST_CHOICES = 256 };

typedef VEC(const int64_t *) Frontier;

typedef struct Explorer {
    Arena *arena;
    const Program *program;
    Machine *machine;
    Indices kept; /* the leaves that outlive a tick */
    uint64_t hyperperiod;
    /* An odometer over the choices of one tick. */
    int64_t choice[MOST_CHOICES], options[MOST_CHOICES];
    size_t made, planned;
    bool impossible, is_exact;
    int64_t
        released; /* a bit for each extern part whose assumptions have been broken: it promises nothing now */
    int64_t *earliest;
    Map seen;
    Frontier next;
    size_t ticks_run;
} Explorer;

static int64_t choose(Explorer *explorer, int64_t options)
{
    if (explorer->made == explorer->planned) {
        explorer->choice[explorer->planned] = 0;
        explorer->options[explorer->planned++] = options;
    }
    return explorer->choice[explorer->made++];
}

static bool next_choices(Explorer *explorer)
{
    while (explorer->planned > 0 &&
           ++explorer->choice[explorer->planned - 1] == explorer->options[explorer->planned - 1])
        explorer->planned--;
    explorer->made = 0;
    return explorer->planned > 0;
}

static double choose_real(Explorer *explorer, const Type *type)
{
    const double inner[] = {explorer->is_exact ? 0.25 : 0.1,
                            explorer->is_exact ? 0.5 : nextafter(type->nearest_high, 0)};
    const double values[] = {type->nearest_low, type->nearest_high, inner[0], inner[1],
                             type->nearest_low < 0 ? 0.0 : -0.0};
    return values[choose(explorer, (int64_t)COUNT_OF(values))];
}

/* Some pure function of the arguments, on which the spec's `ensures` may well fail. */
static void call_function(const Explorer *explorer, const Call *call)
{
    uint64_t hash = 0;
    EACH (i, call->reads) {
        const Cell *argument = call->reads.at[i].cell;
        for (size_t leaf = 0; leaf < argument->type->leaves; leaf++) {
            const double value = cbsa_unsigned_zero(machine_cell(explorer->machine, argument)[leaf].real);
            hash = 31 * hash + hash_bytes(&value, sizeof value);
        }
    }
    const Type *type = call->function->result->type;
    const double result =
        type->nearest_low + (double)((hash >> 20) % 3) * (type->nearest_high - type->nearest_low) / 2;
    *machine_cell(explorer->machine, call->writes.at[0].cell) =
        type->kind == TYPE_REAL ? (Value){.real = result} : (Value){.whole = (int64_t)result};
}

static void choose_cell(Explorer *explorer, const Cell *cell)
{
    for (size_t leaf = 0; leaf < cell->type->leaves; leaf++) {
        const Type *type = type_leaf(cell->type, leaf);
        if (type->kind == TYPE_REAL) {
            machine_cell(explorer->machine, cell)[leaf].real = choose_real(explorer, type);
            continue;
        }
        const int64_t low = (int64_t)type->nearest_low;
        const int64_t options = type->kind == TYPE_BOOL   ? 2
                                : type->kind == TYPE_ENUM ? (int64_t)type->members.count
                                                          : (int64_t)type->nearest_high - low + 1;
        machine_cell(explorer->machine, cell)[leaf].whole = low + choose(explorer, options);
    }
}

static bool answer(void *context, Machine *machine, const Call *call)
{
    (void)machine;
    if (call->kind == CALL_UNTRUSTED && choose(context, 2))
        return false;
    if (call->function)
        call_function(context, call);
    for (size_t i = 0; !call->function && i < call->writes.count; i++)
        choose_cell(context, call->writes.at[i].cell);
    return true;
}

static int64_t bit_of(const Explorer *explorer, const Scope *scope)
{
    size_t position = 0;
    while (explorer->program->routines.at[position].scope != scope)
        position++;
    return INT64_C(1) << position;
}

/* Events come in slot order, so what follows a broken given is no part of any run. */
static void listen(void *user, const cbsa_event *event)
{
    Explorer *explorer = user;
    if (event->kind != CBSA_VIOLATION || explorer->impossible)
        return;
    size_t index = 0;
    while (explorer->machine->clauses[index].id != event->id)
        index++;
    const Check *check = explorer->program->checks.at[index];
    const bool is_assumed = check->kind == CHECK_ASSUMPTION || check->kind == CHECK_INPUT_RANGE;
    const bool is_extern = check->scope->unit->kind == UNIT_EXTERN;
    if (is_extern && check->kind == CHECK_GUARANTEE) {
        explorer->impossible = !(explorer->released & bit_of(explorer, check->scope));
        return;
    }
    explorer->impossible =
        check->kind == CHECK_ENSURES || check->kind == CHECK_CALL || (is_assumed && !check->scope->part);
    explorer->released |= is_extern && is_assumed ? bit_of(explorer, check->scope) : 0;
    if (!explorer->impossible && explorer->earliest[index] < 0)
        explorer->earliest[index] = (int64_t)event->tick;
}

static void keep_state(Explorer *explorer)
{
    const size_t count = explorer->kept.count;
    int64_t state[count + 2];
    EACH (i, explorer->kept)
        state[i] = explorer->machine->leaves[explorer->kept.at[i]].whole;
    state[count] = explorer->released;
    state[count + 1] = (int64_t)(explorer->machine->run.tick % explorer->hyperperiod);
    if (map_get_bytes(&explorer->seen, state, sizeof state))
        return;
    PUSH(explorer->arena, explorer->next, arena_copy(explorer->arena, state, sizeof state));
    map_put_bytes(explorer->arena, &explorer->seen, state, sizeof state, LAST(explorer->next));
}

static void choose_inputs(Explorer *explorer)
{
    EACH (i, explorer->program->cells)
        if (explorer->program->cells.at[i]->kind == CELL_INPUT)
            choose_cell(explorer, explorer->program->cells.at[i]);
}

static void run_from(Explorer *explorer, const int64_t *state, uint64_t tick)
{
    Machine *machine = explorer->machine;
    do {
        EACH (i, explorer->kept)
            machine->leaves[explorer->kept.at[i]].whole = state[i];
        EACH (i, explorer->program->checks)
            machine->clauses[i].violations = 0;
        EACH (i, explorer->program->instances)
            cbsa_force_baseline(&machine->instances[i],
                                machine->instances[i].can_be_forced && choose(explorer, 2));
        explorer->released = state[explorer->kept.count];
        explorer->impossible = false;
        machine->run.tick = tick;
        choose_inputs(explorer);
        machine_tick(machine);
        if (!explorer->impossible)
            keep_state(explorer);
    } while (++explorer->ticks_run < MOST_TICKS_RUN && next_choices(explorer));
}

/* A unit's proof knows of its inputs' initial values only their ranges. */
static void start(Explorer *explorer)
{
    const Program *program = explorer->program;
    EACH (i, program->cells) {
        const Cell *cell = program->cells.at[i];
        const bool lasts = cell->kind == CELL_OUTPUT || cell->kind == CELL_STATE || cell->kind == CELL_MEMORY;
        for (size_t leaf = 0; lasts && leaf < cell->type->leaves; leaf++)
            PUSH(explorer->arena, explorer->kept, cell->offset + leaf);
    }
    EACH (i, program->periods)
        explorer->hyperperiod *=
            explorer->hyperperiod % program->periods.at[i] == 0 ? 1 : program->periods.at[i];
    do {
        choose_inputs(explorer);
        EACH (i, program->cells) {
            const Cell *cell = program->cells.at[i];
            if (cell->origin)
                memcpy(machine_cell(explorer->machine, cell), machine_cell(explorer->machine, cell->origin),
                       cell->type->leaves * sizeof(Value));
        }
        keep_state(explorer);
    } while (next_choices(explorer));
}

static bool keeps_bounds(const Program *program)
{
    EACH (i, program->cells)
        if (program->cells.at[i]->kind == CELL_MEMORY &&
            type_leaf(program->cells.at[i]->type, 0) == &type_bounds)
            return true;
    return false;
}

/* Prints the unit, then the ticks that were searched in full ("all" if no state is left), then what broke. */
static void explore(Arena *arena, const Program *program, bool is_exact)
{
    Explorer explorer = {.arena = arena,
                         .program = program,
                         .hyperperiod = 1,
                         .is_exact = is_exact,
                         .earliest = NEW_ARRAY(arena, int64_t, program->checks.count)};
    explorer.machine = machine_new(arena, program, answer, &explorer);
    memset(explorer.machine->known, true, program->cells.count * sizeof(bool));
    explorer.machine->run.user = &explorer;
    cbsa_listen(&explorer.machine->run, listen);
    memset(explorer.earliest, -1, program->checks.count * sizeof(int64_t));
    start(&explorer);
    uint64_t tick = 0;
    for (; explorer.next.count > 0 && explorer.ticks_run < MOST_TICKS_RUN && !keeps_bounds(program); tick++) {
        const Frontier frontier = explorer.next;
        explorer.next = (Frontier){0};
        for (size_t i = 0; i < frontier.count && explorer.ticks_run < MOST_TICKS_RUN; i++)
            run_from(&explorer, frontier.at[i], tick);
    }
    const bool cut_short = explorer.ticks_run >= MOST_TICKS_RUN;
    printf("%s %s", program->unit->id,
           explorer.next.count == 0 && !cut_short
               ? "all"
               : arena_format(arena, "%llu", (unsigned long long)(tick - cut_short)));
    EACH (i, program->checks)
        if (explorer.earliest[i] >= 0)
            printf(" %s=%lld", program->checks.at[i]->id, (long long)explorer.earliest[i]);
    putchar('\n');
}

int main(int count, char **arguments)
{
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    const char *problem = "usage: explore SPEC";
    const Source *source = count >= 2 ? source_read(&arena, arguments[1], &problem) : NULL;
    const Spec *spec =
        source ? spec_check(&diagnostics, source, parse_with_imports(&diagnostics, source), (SpecRequest){0})
               : NULL;
    if (!source)
        fprintf(stderr, "%s\n", problem);
    for (size_t i = 0; spec && i < spec->units.count; i++)
        if (spec->units.at[i]->kind != UNIT_EXTERN)
            explore(&arena, lower_for_execution(&arena, spec, spec->units.at[i], MONITORS_ALL), count == 2);
    diagnostics_flush(&diagnostics, stderr);
    arena_release(&arena);
    return spec ? 0 : 2;
}
