/* NAME_tick: takes the inputs, runs the slots that have something to do, and counts the periods down. The
   schedule never looks at the tick's number, so that number may wrap. */
#include "emit/emitter.h"

static void write_inputs(Emitter *emitter)
{
    bool has_input = false;
    EACH (i, emitter->program->cells) {
        const Cell *cell = emitter->program->cells.at[i];
        if (cell->kind != CELL_INPUT)
            continue;
        has_input |= !cell->ghost;
        open_ghosts(emitter->out, cell->ghost);
        write_copy(emitter, c_cell(emitter, cell),
                   arena_format(emitter->arena, "in->%s", c_input_path(emitter->names, cell)), cell->type);
        close_ghosts(emitter->out, cell->ghost);
    }
    if (!has_input)
        write_line(emitter->out, "(void)in;");
}

/* NULL for every tick. */
static const char *waking_condition(Emitter *emitter, const Routine *routine)
{
    Arena *arena = emitter->arena;
    Strings reasons = {0};
    EACH (i, routine->due) {
        if (routine->due.at[i] == 1)
            return NULL;
        PUSH(arena, reasons, arena_format(arena, "self->%s == 0U", c_countdown(arena, routine->due.at[i])));
    }
    EACH (i, routine->was_due)
        PUSH(arena, reasons,
             arena_format(arena, "self->%s == %uU", c_countdown(arena, routine->was_due.at[i]),
                          routine->was_due.at[i] - 1));
    PUSH(arena, reasons, "self->run.troubled");
    return join(arena, reasons, " || ");
}

/* Neighbours that wake for the same reasons share one test. */
static bool write_slots(Emitter *emitter)
{
    Writer *out = emitter->out;
    const char *open = NULL;
    bool any_sleeps = false;
    EACH (i, emitter->program->routines) {
        const Routine *routine = &emitter->program->routines.at[i];
        if (routine->body.count == 0)
            continue;
        const char *condition = waking_condition(emitter, routine);
        const bool continues = open && condition && same(open, condition);
        if (open && !continues)
            write_close(out, "}");
        if (condition && !continues)
            write_open(out, "if (%s) {", condition);
        open = condition;
        any_sleeps |= condition != NULL;
        write_line(out, "%s(self);", c_global(emitter->names, routine));
    }
    if (open)
        write_close(out, "}");
    return any_sleeps;
}

static void write_countdowns(Emitter *emitter)
{
    EACH (i, emitter->program->periods) {
        const uint32_t period = emitter->program->periods.at[i];
        const char *count = arena_format(emitter->arena, "self->%s", c_countdown(emitter->arena, period));
        write_line(emitter->out, "%s = ((%s == 0U) ? %uU : %s) - 1U;", count, count, period, count);
    }
}

static void write_whole_tick(Emitter *emitter)
{
    if (write_slots(emitter)) {
        write_comment(emitter->out, "A value that is held out of its range is reported again in every tick.",
                      (Span){0});
        write_line(emitter->out, "self->run.troubled = self->run.broken > 0U;");
    }
    write_countdowns(emitter);
    write_line(emitter->out, "return cbsa_end_tick(&self->run);");
}

static bool has_checks(Actions actions)
{
    EACH (i, actions)
        if (actions.at[i]->value->has_checks || has_checks(actions.at[i]->body))
            return true;
    return false;
}

static void write_shortcut(Emitter *emitter)
{
    const Program *program = emitter->program;
    Writer *out = emitter->out;
    write_comment(out, "Nearly always, one test shows that every clause holds.", (Span){0});
    write_open(out, "if (%s) {", c_negation(emitter, program->all_is_well));
    write_line(out, "return cbsa_examine_%s(self);", emitter->names->system);
    write_close(out, "}");
    write_actions(emitter, program->when_well);
    write_countdowns(emitter);
    const bool may_report = program->all_is_well->has_checks || has_checks(program->when_well);
    write_line(out,
               may_report ? "return cbsa_end_tick(&self->run);" : "return cbsa_end_quiet_tick(&self->run);");
}

void write_scheduler(Emitter *emitter)
{
    const CNames *names = emitter->names;
    Writer *const file = emitter->out;
    if (emitter->program->all_is_well) {
        write_line(file, "static CBSA_APART unsigned cbsa_examine_%s(%s *self)", names->system,
                   names->system);
        write_open(file, "{");
        write_whole_tick(emitter);
        write_close(file, "}");
        write_blank(file);
    }
    Writer statements = {.text.arena = emitter->arena, .indent = 1};
    emitter->out = &statements;
    write_inputs(emitter);
    if (emitter->program->all_is_well)
        write_shortcut(emitter);
    else
        write_whole_tick(emitter);
    emitter->out = file;
    write_line(file, "unsigned %s(%s *self, const %s *in)", names->tick, names->system, names->inputs_type);
    write_body(emitter, file, &statements);
}
