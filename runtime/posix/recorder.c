/* A frame is a copy of the system's struct. The oldest gives the state to start from, and each later one a
 * row. */
#include <cbsa/recorder.h>

#include <cbsa/trace.h>

#include <string.h>

void cbsa_recorder_start(cbsa_recorder *recorder, const void *system, size_t system_size, void *frames,
                         size_t capacity)
{
    recorder->system = system;
    recorder->system_size = system_size;
    recorder->frames = (unsigned char *)frames;
    recorder->capacity = (frames != NULL) ? capacity : 0U;
    recorder->next = 0U;
    recorder->kept = 0U;
    cbsa_record(recorder);
}

void cbsa_record(cbsa_recorder *recorder)
{
    if (recorder->capacity > 0U) {
        memcpy(&recorder->frames[recorder->next * recorder->system_size], recorder->system,
               recorder->system_size);
        recorder->next = (recorder->next + 1U) % recorder->capacity;
        recorder->kept += (recorder->kept < recorder->capacity) ? 1U : 0U;
    }
}

/* An enum may have any of these sizes. */
static int64_t whole_at(const unsigned char *bytes, size_t size)
{
    union {
        uint8_t one;
        uint16_t two;
        uint32_t four;
        int64_t eight;
    } value = {.eight = 0};
    memcpy(&value, bytes, size);
    return (size == 1U) ? value.one : ((size == 2U) ? value.two : ((size == 4U) ? value.four : value.eight));
}

static bool is_no_member(const cbsa_column *column, const unsigned char *frame)
{
    int64_t count = 1;
    for (const char *letter = column->members; (letter != NULL) && (*letter != '\0'); letter++) {
        count += (*letter == ' ') ? 1 : 0;
    }
    return (column->kind == CBSA_COLUMN_ENUM) &&
           ((uint64_t)whole_at(&frame[column->offset], column->size) >= (uint64_t)count);
}

static void print_cell(FILE *file, const cbsa_column *column, const unsigned char *frame)
{
    const unsigned char *const bytes = &frame[column->offset];
    double real = 0.0;
    switch (column->kind) {
    case CBSA_COLUMN_REAL:
        memcpy(&real, bytes, sizeof real);
        cbsa_print_real(file, real);
        break;
    case CBSA_COLUMN_BOOL:
        cbsa_print_member(file, (whole_at(bytes, column->size) != 0) ? 1 : 0, "false true");
        break;
    case CBSA_COLUMN_ENUM:
        cbsa_print_member(file, is_no_member(column, frame) ? 0 : (int)whole_at(bytes, column->size),
                          column->members);
        break;
    default: cbsa_print_int(file, whole_at(bytes, column->size)); break;
    }
}

static const unsigned char *frame_at(const cbsa_recorder *recorder, size_t age)
{
    const size_t oldest = (recorder->next + recorder->capacity) - recorder->kept;
    return &recorder->frames[((oldest + age) % recorder->capacity) * recorder->system_size];
}

/* A trace cannot spell a result that is no member of its enum, so such a call is written as failed. */
static void print_row(FILE *file, const cbsa_recorder *recorder, size_t row)
{
    bool misspelt = false;
    (void)fprintf(file, "\n%lu", (unsigned long)row);
    for (size_t i = 0U; i < recorder->column_count; i++) {
        const cbsa_column *const column = &recorder->columns[i];
        const unsigned char *const frame = frame_at(recorder, (column->role == CBSA_ROLE_START) ? 0U : row);
        if ((column->role == CBSA_ROLE_START) && (row > 1U)) {
            (void)fputc(',', file);
        } else if ((column->role == CBSA_ROLE_FAULT) && misspelt) {
            (void)fputs(",true", file);
        } else {
            print_cell(file, column, frame);
        }
        misspelt = (column->role == CBSA_ROLE_RESULT) && (misspelt || is_no_member(column, frame));
    }
}

bool cbsa_recorder_write(const cbsa_recorder *recorder, FILE *file)
{
    (void)fputs("@row", file);
    for (size_t i = 0U; i < recorder->column_count; i++) {
        (void)fprintf(file, ",%s", recorder->columns[i].name);
    }
    for (size_t row = 1U; row < recorder->kept; row++) {
        print_row(file, recorder, row);
    }
    (void)fputc('\n', file);
    return (fflush(file) == 0) && (ferror(file) == 0);
}
