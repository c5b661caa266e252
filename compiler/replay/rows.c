#include "replay/rows.h"

#include "core/columns.h"

Signals machine_signals(Arena *arena, const Machine *machine)
{
    Signals signals = {0};
    EACH (i, machine->program->cells) {
        const Cell *cell = machine->program->cells.at[i];
        if (!cell_is_variable(cell) || (cell->ghost && !machine->known[i]))
            continue;
        for (size_t leaf = 0; leaf < cell->type->leaves; leaf++)
            PUSH(arena, signals,
                 ((Signal){printed_column(arena, machine->program, cell, leaf), type_leaf(cell->type, leaf),
                           machine_cell(machine, cell) + leaf}));
    }
    return signals;
}

bool was_just_broken(const Machine *machine, size_t check)
{
    return machine->clauses[check].violations > 0 &&
           machine->clauses[check].last_tick + 1 == machine->run.tick;
}

void write_header(Text *text, Signals signals)
{
    text_add(text, "tick");
    EACH (i, signals)
        text_format(text, ",%s", signals.at[i].name);
    text_add(text, ",violations\n");
}

void write_row(Text *text, const Machine *machine, Signals signals)
{
    write_field(text, &type_int, (Value){.whole = (int64_t)machine->run.tick - 1});
    EACH (i, signals) {
        text_add(text, ",");
        write_field(text, signals.at[i].type, *signals.at[i].value);
    }
    text_add(text, ",");
    const char *separator = "";
    EACH (i, machine->program->checks) {
        if (was_just_broken(machine, i)) {
            text_add(text, separator);
            text_add(text, machine->clauses[i].id);
            separator = " ";
        }
    }
    text_add(text, "\n");
}
