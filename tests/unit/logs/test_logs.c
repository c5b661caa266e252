#include "unit.h"

#include "logs/binding.h"

#include <string.h>

static void a_table_is_found_under_a_title_whatever_its_separator(void **arena)
{
    char text[] = "Run of the tank\nlevel;open\n1,5;true\n";
    FILE *file = fmemopen(text, strlen(text), "r");
    Diagnostics diagnostics = {.arena = *arena};
    FieldReader reader = {&diagnostics, {.arena = *arena}};
    TableLog *log = table_log_open(&reader, lines_open(*arena, file, "", 0), "log.csv",
                                   (Wanted){.exactly = {&(const char *){"level"}, 1, 1}});
    Value value = {0};
    assert_true(table_log_next(log, true));
    assert_true(
        read_field(&reader, table_log_column(log, table_column(log->table, "level")), &type_real, &value));
    assert_true(value.real == 1.5);
    assert_false(table_log_next(log, true));
    assert_int_equal(diagnostics.items.count, 0);
    fclose(file);
}

static void a_fields_own_rename_wins_over_its_records(void **arena)
{
    const char *written[] = {"p=pose", "p.y=north"};
    Bindings bindings = {.arena = *arena};
    assert_true(renames_read(&(Diagnostics){.arena = *arena}, (Strings){written, 2, 2}, &bindings.renames));
    assert_string_equal(want_column(&bindings, "p.x", &type_real, false)->name, "pose.x");
    assert_string_equal(want_column(&bindings, "p.y", &type_real, false)->name, "north");
    assert_string_equal(want_column(&bindings, "pace", &type_real, false)->name, "pace");
}

RUN_TESTS("logs", TEST(a_table_is_found_under_a_title_whatever_its_separator),
          TEST(a_fields_own_rename_wins_over_its_records))
