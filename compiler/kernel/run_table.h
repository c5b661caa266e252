/* The values that bear on a goal, in some ticks of a run, for people to read. */
#ifndef CBSA_KERNEL_RUN_TABLE_H
#define CBSA_KERNEL_RUN_TABLE_H

#include "base/grid.h"
#include "model/model.h"

typedef struct RunTable RunTable;

RunTable *run_table_new(const Model *model, const Check *goal, Map *enclosures);
void run_table_clear(RunTable *table);
/* `inputs` has the latest value of each of the transition's inputs. */
void run_table_add(RunTable *table, const char *heading, const Executor *executor, const Term *const *inputs);
/* Stands for ticks that are not shown. */
void run_table_add_gap(RunTable *table);
const char *run_table_value(const RunTable *table, const Type *type, const Term *value);
/* `at_moment`: the run ends between two ticks. */
Grid run_table_grid(const RunTable *table, bool at_moment);

#endif
