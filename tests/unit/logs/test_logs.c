#include "unit.h"

#include "logs/fields.h"
#include "logs/renames.h"

#include <string.h>

static void a_table_is_found_under_a_title_whatever_its_separator(void **arena)
{
    char text[] = "Run of the tank\nlevel;open\n1,5;true\n";
    FILE *file = fmemopen(text, strlen(text), "r");
    Diagnostics diagnostics = {.arena = *arena};
    FieldReader reader = {
        .table = table_open(&diagnostics, file, "log.csv", (Strings){&(const char *){"level"}, 1, 1}),
        .number.arena = *arena};
    Value value = {0};
    assert_true(table_next(reader.table));
    assert_true(read_field(&reader, table_column(reader.table, "level"), &type_real, &value));
    assert_true(value.real == 1.5);
    assert_false(table_next(reader.table));
    assert_int_equal(diagnostics.items.count, 0);
    fclose(file);
}

static void a_fields_own_rename_wins_over_its_records(void **arena)
{
    const char *written[] = {"p=pose", "p.y=north"};
    Renames renames = {0};
    assert_true(renames_read(&(Diagnostics){.arena = *arena}, (Strings){written, 2, 2}, &renames));
    assert_string_equal(renamed(*arena, &renames, "p.x"), "pose.x");
    assert_string_equal(renamed(*arena, &renames, "p.y"), "north");
    assert_string_equal(renamed(*arena, &renames, "pace"), "pace");
}

RUN_TESTS("logs", TEST(a_table_is_found_under_a_title_whatever_its_separator),
          TEST(a_fields_own_rename_wins_over_its_records))
