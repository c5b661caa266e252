#include "logs/ros/cdr.h"

#include "logs/ros/unpack.h"

enum { PLAIN_BIG_ENDIAN = 0x0000, PLAIN_LITTLE_ENDIAN = 0x0100, COUNT_BYTES = 4, MOST_PADDING = 7 };

/* An array of numbers counts as one. Without a limit, a small file could nest a billion into one message. */
enum { MOST_VALUES = 1 << 24 };

/* The whole message is walked, so that any length in it that lies is found. */
typedef struct Walk {
    Bytes rest;
    size_t size; /* of all that follows the header, from which alignment counts */
    bool is_big_endian;
    size_t values;
    const Picks *picks;
    Row *row;
} Walk;

/* The picks that lie within a value; their paths agree before `depth`. */
typedef struct Within {
    size_t first, end, depth;
} Within;

static void align(Walk *walk, size_t size)
{
    take_bytes(&walk->rest, (walk->rest.size - walk->size) & (size - 1));
}

static uint64_t number_at(const Walk *walk, const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; walk->is_big_endian && i < size; i++)
        value = value << 8 | bytes[i];
    return walk->is_big_endian ? value : little_endian(bytes, size);
}

static uint64_t take_aligned(Walk *walk, size_t size)
{
    align(walk, size);
    const Bytes bytes = take_bytes(&walk->rest, size);
    return number_at(walk, bytes.at, bytes.size);
}

static size_t step_of(const Walk *walk, size_t pick, size_t depth)
{
    return walk->picks->at[pick].path.at[depth];
}

/* Moves the picks of one member or element out of `within`. */
static Within split_off(const Walk *walk, Within *within, size_t step)
{
    const size_t first = within->first;
    while (within->first < within->end && step_of(walk, within->first, within->depth) == step)
        within->first++;
    return (Within){first, within->first, within->depth + 1};
}

static void walk_value(Walk *walk, const Shape *shape, Within within);

static void walk_numbers(Walk *walk, const Shape *scalar, uint64_t count, Within within)
{
    if (count > 0)
        align(walk, scalar->size);
    const Bytes all = take_bytes(&walk->rest, count * scalar->size);
    for (size_t i = within.first; i < within.end && !all.overrun; i++) {
        const size_t index = step_of(walk, i, within.depth);
        if (index < count)
            walk->row->values[i] =
                shape_datum(scalar, number_at(walk, all.at + index * scalar->size, scalar->size));
    }
}

/* Every element takes a byte at least, so a count that lies soon overruns. */
static void walk_array(Walk *walk, const Shape *array, Within within)
{
    const uint64_t count = array->length == ANY_LENGTH ? take_aligned(walk, COUNT_BYTES) : array->length;
    if (array->element->kind < SHAPE_STRING) {
        walk_numbers(walk, array->element, count, within);
        return;
    }
    walk->rest.overrun |= count > walk->rest.size;
    for (size_t i = 0; i < count && !walk->rest.overrun; i++)
        walk_value(walk, array->element, split_off(walk, &within, i));
}

static void walk_value(Walk *walk, const Shape *shape, Within within)
{
    walk->rest.overrun |= ++walk->values > MOST_VALUES;
    if (shape->kind == SHAPE_ARRAY) {
        walk_array(walk, shape, within);
    } else if (shape->kind == SHAPE_RECORD) {
        for (size_t i = 0; i < shape->members.count && !walk->rest.overrun; i++)
            walk_value(walk, shape->members.at[i].shape, split_off(walk, &within, i));
    } else if (shape->kind == SHAPE_STRING) {
        const Bytes text = take_bytes(&walk->rest, take_aligned(walk, COUNT_BYTES));
        for (size_t i = within.first; i < within.end; i++) {
            walk->row->values[i] = (Datum){.kind = DATUM_TEXT, .text = (const char *)text.at};
            walk->row->lengths[i] = text.size;
        }
    } else {
        const uint64_t bits = take_aligned(walk, shape->size);
        for (size_t i = within.first; i < within.end; i++)
            walk->row->values[i] = shape_datum(shape, bits);
    }
}

const char *cdr_decode(const Topic *topic, Bytes message, Row *row)
{
    const char *problem = unpack_message(&topic->recording->unpacked_message, &message);
    if (problem)
        return problem;
    const uint64_t representation = take_number(&message, 2);
    take_bytes(&message, 2);
    if (representation != PLAIN_BIG_ENDIAN && representation != PLAIN_LITTLE_ENDIAN)
        return "is not in plain CDR";
    Walk walk = {message, message.size, representation == PLAIN_BIG_ENDIAN, 0, &topic->picks, row};
    EACH (i, topic->picks)
        row->values[i] = (Datum){0};
    walk_value(&walk, topic->shape, (Within){0, topic->picks.count, 0});
    row->spare = walk.rest.size > MOST_PADDING ? walk.rest.size : 0;
    if (walk.values > MOST_VALUES)
        return "has more than 16 million fields, which is the limit";
    return walk.rest.overrun ? "ends too soon: a length in it is wrong, or its definition is" : NULL;
}
