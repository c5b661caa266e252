#include "replay/waves.h"

#include <cbsa/trace.h>
#include <inttypes.h>

enum { FIRST_CODE = '!', CODES = '~' - '!' + 1, INT_BITS = 64 };

/* One wave for each signal, then one for each check. */
struct Waves {
    FILE *stream;
    const Machine *machine;
    Signals signals;
    uint64_t tick_length; /* in the dump's unit */
    Value *shown;
};

static bool can_break_in_replay(const Check *check)
{
    return check->kind != CHECK_ARITHMETIC;
}

/* The longest unit that the tick is a whole number of. Failing that, time counts ticks. */
static void write_timescale(Arena *arena, Waves *waves)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", "fs"};
    Rational length = waves->machine->program->spec->tick;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        int64_t whole = 0;
        if (rational_to_int64(length, &whole) && whole <= INT32_MAX) {
            waves->tick_length = (uint64_t)whole;
            fprintf(waves->stream, "$timescale 1 %s $end\n", units[i]);
            return;
        }
        length = op_evaluate(arena, OP_MULTIPLY, length, rational_of(arena, 1000));
    }
    waves->tick_length = 1;
    fputs("$comment time is in ticks $end\n", waves->stream);
}

static void write_code(FILE *stream, size_t wave)
{
    do {
        fputc(FIRST_CODE + (int)(wave % CODES), stream);
        wave /= CODES;
    } while (wave > 0);
}

static void define_wave(FILE *stream, size_t wave, const char *name, const Type *type)
{
    fprintf(stream, "$var %s ",
            type->kind == TYPE_REAL   ? "real 64"
            : type->kind == TYPE_BOOL ? "wire 1"
                                      : "integer 64");
    write_code(stream, wave);
    fputc(' ', stream);
    /* Viewers take square brackets for a choice of bits. */
    for (const char *at = name; *at; at++)
        fputc(*at == '[' ? '(' : *at == ']' ? ')' : *at, stream);
    fputs(" $end\n", stream);
}

Waves *waves_open(Arena *arena, FILE *stream, const Machine *machine, Signals signals)
{
    const Program *program = machine->program;
    Waves *waves = NEW(arena, Waves);
    *waves = (Waves){.stream = stream,
                     .machine = machine,
                     .signals = signals,
                     .shown = NEW_ARRAY(arena, Value, signals.count + program->checks.count)};
    write_timescale(arena, waves);
    fprintf(stream, "$scope module %s $end\n", program->unit->name);
    EACH (i, signals)
        define_wave(stream, i, signals.at[i].name, signals.at[i].type);
    fputs("$scope module violations $end\n", stream);
    EACH (i, program->checks)
        if (can_break_in_replay(program->checks.at[i]))
            define_wave(stream, signals.count + i, machine->clauses[i].id, &type_bool);
    fputs("$upscope $end\n$upscope $end\n$enddefinitions $end\n", stream);
    return waves;
}

static void write_bits(FILE *stream, uint64_t bits)
{
    int width = 1;
    while (width < INT_BITS && bits >> width != 0)
        width++;
    fputc('b', stream);
    while (width-- > 0)
        fputc(bits >> width & 1 ? '1' : '0', stream);
    fputc(' ', stream);
}

static void write_change(Waves *waves, size_t wave, const Type *type, Value value)
{
    /* Reals are compared by their bits, so that a NaN that stays is no change. */
    if (waves->machine->run.tick > 1 && waves->shown[wave].whole == value.whole)
        return;
    waves->shown[wave].whole = value.whole;
    char real[CBSA_REAL_TEXT_SIZE];
    if (type->kind == TYPE_REAL)
        fprintf(waves->stream, "r%s ", cbsa_real_text(value.real, real));
    else if (type->kind == TYPE_BOOL)
        fputc(value.whole ? '1' : '0', waves->stream);
    else
        write_bits(waves->stream, (uint64_t)value.whole);
    write_code(waves->stream, wave);
    fputc('\n', waves->stream);
}

static void write_time(const Waves *waves, uint64_t tick)
{
    fprintf(waves->stream, "#%" PRIu64 "\n", tick * waves->tick_length);
}

void waves_add_tick(Waves *waves)
{
    const Machine *machine = waves->machine;
    write_time(waves, machine->run.tick - 1);
    EACH (i, waves->signals)
        write_change(waves, i, waves->signals.at[i].type, *waves->signals.at[i].value);
    EACH (i, machine->program->checks)
        if (can_break_in_replay(machine->program->checks.at[i]))
            write_change(waves, waves->signals.count + i, &type_bool,
                         (Value){.whole = was_just_broken(machine, i)});
}

void waves_finish(const Waves *waves)
{
    write_time(waves, waves->machine->run.tick);
}
