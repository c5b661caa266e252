#include "sim/transcript.h"

#include "core/columns.h"
#include "logs/fields.h"

#include <inttypes.h>

typedef struct Record {
    const Type *type;
    Value value;
    const Value *source;  /* of an input */
    uint64_t noted_until; /* the tick after its last */
} Record;

typedef VEC(Record *) Records;

struct Transcript {
    const Machine *machine;
    Text text;
    Records records;
    Records *of_call; /* its results, and then whether it failed */
    Map by_name;
    const Call *lossy;
};

static Record *record_named(Transcript *transcript, const char *name, const Type *type)
{
    Arena *arena = transcript->text.arena;
    Record *record = map_get(&transcript->by_name, name);
    if (record)
        return record;
    record = arena_copy(arena, &(Record){.type = type}, sizeof *record);
    map_put(arena, &transcript->by_name, name, record);
    PUSH(arena, transcript->records, record);
    text_format(&transcript->text, ",%s", name);
    return record;
}

static void add_call(Transcript *transcript, const Call *call)
{
    Arena *arena = transcript->text.arena;
    Records *records = &transcript->of_call[call->index];
    EACH (i, call->writes) {
        const Port *port = &call->writes.at[i];
        for (size_t leaf = 0; leaf < port->cell->type->leaves; leaf++) {
            const ColumnNames names = result_columns(arena, call, port, leaf);
            Record *record = record_named(transcript, call->kind == CALL_STEP ? names.fallback : names.own,
                                          type_leaf(port->cell->type, leaf));
            PUSH(arena, *records, record);
        }
    }
    const char *fault = fault_column(arena, call);
    Record *failure = call->kind == CALL_UNTRUSTED ? record_named(transcript, fault, &type_bool) : NULL;
    PUSH(arena, *records, failure);
}

Transcript *transcript_new(Arena *arena, const Machine *machine)
{
    const Program *program = machine->program;
    Transcript *transcript = NEW(arena, Transcript);
    *transcript = (Transcript){machine, .text.arena = arena,
                               .of_call = NEW_ARRAY(arena, Records, program->calls.count)};
    text_add(&transcript->text, "@row");
    EACH (i, program->cells) {
        const Cell *cell = program->cells.at[i];
        for (size_t leaf = 0; cell->kind == CELL_INPUT && leaf < cell->type->leaves; leaf++)
            record_named(transcript, printed_column(arena, program, cell, leaf), type_leaf(cell->type, leaf))
                ->source = machine_cell(machine, cell) + leaf;
    }
    EACH (i, program->calls)
        add_call(transcript, program->calls.at[i]);
    text_add(&transcript->text, "\n");
    return transcript;
}

/* As bits, so that a NaN equals itself. */
static void note(Transcript *transcript, const Call *call, Record *record, Value value)
{
    if (record->noted_until > transcript->machine->run.tick && record->value.whole != value.whole)
        transcript->lossy = call;
    record->value = value;
    record->noted_until = transcript->machine->run.tick + 1;
}

void transcript_note(Transcript *transcript, const Call *call, bool succeeded)
{
    const Records records = transcript->of_call[call->index];
    size_t next = 0;
    for (size_t i = 0; succeeded && i < call->writes.count; i++)
        for (size_t leaf = 0; leaf < call->writes.at[i].cell->type->leaves; leaf++)
            note(transcript, call, records.at[next++],
                 machine_cell(transcript->machine, call->writes.at[i].cell)[leaf]);
    if (LAST(records))
        note(transcript, call, LAST(records), (Value){.whole = !succeeded});
}

void transcript_add_row(Transcript *transcript)
{
    text_format(&transcript->text, "%" PRIu64, transcript->machine->run.tick - 1);
    EACH (i, transcript->records) {
        const Record *record = transcript->records.at[i];
        text_add(&transcript->text, ",");
        write_field(&transcript->text, record->type, record->source ? *record->source : record->value);
    }
    text_add(&transcript->text, "\n");
}

const char *transcript_text(const Transcript *transcript)
{
    return text_string(&transcript->text);
}

const Call *transcript_lossy_call(const Transcript *transcript)
{
    return transcript->lossy;
}
