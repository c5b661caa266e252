#include "replay/resume.h"

#include "core/columns.h"

void want_start_columns(Arena *arena, const Program *program, Strings *wanted)
{
    const StartColumns columns = start_columns(arena, program, false);
    PUSH(arena, *wanted, START_TICK_COLUMN);
    EACH (i, columns) {
        PUSH(arena, *wanted, columns.at[i].name);
        if (columns.at[i].cell->kind == CELL_INPUT)
            PUSH(arena, *wanted, initial_column(arena, columns.at[i].cell, columns.at[i].leaf));
    }
}

static bool read_at(TableLog *log, size_t field, const Type *type, Value *value)
{
    return field != NO_COLUMN && read_field(log->reader, table_log_column(log, field), type, value);
}

static void read_initial_inputs(Arena *arena, TableLog *log, Machine *machine, StartColumns columns)
{
    EACH (i, columns) {
        const StartColumn *start = &columns.at[i];
        const size_t column = start->cell->kind == CELL_INPUT
                                  ? table_column(log->table, initial_column(arena, start->cell, start->leaf))
                                  : NO_COLUMN;
        read_at(log, column, type_leaf(start->cell->type, start->leaf),
                &machine_cell(machine, start->cell)[start->leaf]);
    }
    machine_restart_memories(machine);
}

static void read_start(TableLog *log, Machine *machine, const StartColumn *start)
{
    const size_t column = table_column(log->table, start->name);
    if (column == NO_COLUMN && !start->cell->ghost)
        table_error(log->table, NO_COLUMN, "the recording has no column '%s'; was it made from this spec?",
                    start->name);
    const Type *type = start->field ? &type_int : type_leaf(start->cell->type, start->leaf);
    Value value = {0};
    if (!read_at(log, column, type, &value))
        return;
    Value *leaf = &machine_cell(machine, start->cell)[start->leaf];
    if (!start->field)
        *leaf = value;
    else if (same(start->field, "low"))
        leaf->bounds.low = value.whole;
    else if (same(start->field, "high"))
        leaf->bounds.high = value.whole;
    else
        leaf->bounds.flags = (unsigned)value.whole;
}

void resume(Arena *arena, TableLog *log, Machine *machine)
{
    read_initial_inputs(arena, log, machine, start_columns(arena, machine->program, false));
    const size_t tick_column = table_column(log->table, START_TICK_COLUMN);
    Value tick = {0};
    if (!read_at(log, tick_column, &type_int, &tick))
        return;
    if (tick.whole < 0)
        table_error(log->table, tick_column, "a recording cannot start before tick 0");
    machine->run.tick = (uint64_t)tick.whole;
    const StartColumns columns = start_columns(arena, machine->program, true);
    for (size_t i = 0; i < columns.count && log->table->diagnostics->errors == 0; i++)
        read_start(log, machine, &columns.at[i]);
    EACH (i, machine->program->instances)
        machine->instances[i].controller =
            (cbsa_controller)machine_cell(machine, machine->program->instances.at[i]->selector)->whole;
}
