/* A value as it was some instants ago. A proof, and a short delay, keep a row of cells, each of which takes
   the value of the one before. A long delay runs on a ring, so that its code and its time do not grow. */
#include "lower/memory.h"

enum { LONGEST_ROW = 8 };

static void start_as(const Lowerer *lowerer, Memory *memory, const Code *target, Cell *source)
{
    Actions start = {0};
    const Lowerer starter = at_instant(lowerer, &start, if_ghost(lowerer->arena, source), 0);
    add_assign(&starter, target, code_cell(lowerer->arena, source));
    keep_prologue(lowerer, memory, start);
}

/* `cell` is `root` as it was `lag - 1` instants ago. */
static Cell *previous(const Lowerer *lowerer, Cell *cell, const Cell *root, unsigned lag)
{
    Arena *arena = lowerer->arena;
    Memory *memory = find_memory(lowerer, cell, false);
    if (memory)
        return memory->cell;
    const bool is_far = lag > LONGEST_ROW;
    memory = new_memory(lowerer, cell,
                        (Cell){.name = is_far ? arena_format(arena, "pre%u_%s", lag, root->name)
                                              : arena_format(arena, "pre_%s", cell->name),
                               .type = cell->type,
                               .ghost = cell->ghost,
                               .origin = is_far ? root : cell,
                               .lag = is_far ? lag : 1,
                               .is_subexpression = cell->is_subexpression});
    Actions update = {0};
    const Lowerer inner = at_instant(lowerer, &update, if_ghost(arena, cell), 0);
    add_assign(&inner, code_cell(arena, memory->cell), code_cell(arena, cell));
    keep_update(lowerer, update);
    const Memory *source = map_get_pair(&lowerer->occurrence->memories, cell, 0);
    if (source && source->has_prologue)
        start_as(lowerer, memory, code_cell(arena, memory->cell), cell);
    return memory->cell;
}

static const Code *ring_cell(const Lowerer *lowerer, const Cell *cell, const char *word, Cell shape)
{
    shape.kind = CELL_MEMORY;
    shape.scope = lowerer->occurrence->scope;
    shape.ghost = cell->ghost;
    shape.name = arena_format(lowerer->arena, "%s%u_%s", word, lowerer->lag, cell->name);
    return code_cell(lowerer->arena, cell_new(lowerer->arena, lowerer->whole->program, shape));
}

static const Code *place_after(Arena *arena, const Code *place, const Code *last)
{
    return code_if(arena, code_binary(arena, OP_GE, place, last), code_number(arena, &type_int, 0),
                   code_binary(arena, OP_ADD, place, code_number(arena, &type_int, 1)));
}

/* The ring has a place to spare, so an instant never writes the place that it reads. One more, beyond it, has
   the first value, which is the oldest until the ring has gone round. */
static const Code *new_ring(const Lowerer *lowerer, Cell *cell)
{
    Arena *arena = lowerer->arena;
    Cell *first = previous(lowerer, cell, cell, 1);
    const Code *last = code_number(arena, &type_int, lowerer->lag);
    const Code *beyond = code_number(arena, &type_int, last->number + 1);
    const Type *place = type_ranged(arena, &type_int, rational_of(arena, 0), beyond->value);
    const Code *ring = ring_cell(lowerer, cell, "ring",
                                 (Cell){.type = type_array(arena, cell->type, (size_t)lowerer->lag + 2),
                                        .is_ring = true,
                                        .is_subexpression = cell->is_subexpression});
    const Code *next = ring_cell(lowerer, cell, "next", (Cell){.type = place});
    const Code *oldest = ring_cell(
        lowerer, cell, "oldest",
        (Cell){.type = place, .initial = expr_constant(arena, &type_int, beyond->value, (Span){0})});
    start_as(lowerer, &(Memory){0}, code_binary(arena, OP_INDEX, ring, beyond), first);

    Actions update = {0};
    const Lowerer inner = at_instant(lowerer, &update, if_ghost(arena, cell), 0);
    const Code *is_filling = code_binary(arena, OP_AND, code_binary(arena, OP_EQ, oldest, beyond),
                                         code_binary(arena, OP_NE, next, last));
    add_assign(&inner, code_binary(arena, OP_INDEX, ring, next), code_cell(arena, cell));
    add_assign(&inner, next, place_after(arena, next, last));
    add_assign(&inner, oldest, code_if(arena, is_filling, beyond, place_after(arena, next, last)));
    keep_update(lowerer, update);
    return code_binary(arena, OP_INDEX, ring, oldest);
}

static const Code *read_from_ring(const Lowerer *lowerer, Cell *cell)
{
    Map *rings = &lowerer->occurrence->rings;
    const uint64_t key = (uint64_t)lowerer->period << 32 | lowerer->lag;
    const Code *oldest = map_get_pair(rings, cell, key);
    if (!oldest)
        map_put_pair(lowerer->arena, rings, cell, key, oldest = new_ring(lowerer, cell));
    return oldest;
}

const Code *read_lagged(const Lowerer *lowerer, Cell *cell)
{
    if (lowerer->lag > LONGEST_ROW && !lowerer->whole->for_proof)
        return read_from_ring(lowerer, cell);
    Cell *lagged = cell;
    for (unsigned lag = 1; lag <= lowerer->lag; lag++)
        lagged = previous(lowerer, lagged, cell, lag);
    return code_cell(lowerer->arena, lagged);
}
