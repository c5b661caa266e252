/* unit [LAYER...]: runs the tests of those layers, or of all. */
#include "unit.h"

#include <stdio.h>

static Group *groups;

void add_group(Group *group)
{
    Group **end = &groups;
    while (*end)
        end = &(*end)->next;
    *end = group;
}

/* Returns how many failed. NULL stands for every layer. */
static int run_layer(const char *layer)
{
    int failed = 0;
    bool found = false;
    for (const Group *group = groups; group; group = group->next) {
        if (layer && !same(layer, group->layer))
            continue;
        found = true;
        failed += _cmocka_run_group_tests(group->file, group->tests, group->count, NULL, NULL);
    }
    if (!found)
        fprintf(stderr, "unit: there is no layer '%s'\n", layer ? layer : "");
    return failed + !found;
}

int main(int count, char **arguments)
{
    /* Else a worker would inherit what has not been written yet. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    int failed = count == 1 ? run_layer(NULL) : 0;
    for (int i = 1; i < count; i++)
        failed += run_layer(arguments[i]);
    return failed > 0;
}
