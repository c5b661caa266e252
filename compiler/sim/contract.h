/* Stands in for what a spec knows only by its contract: the world that gives the inputs, an extern component,
   a trusted call or an extern fun. */
#ifndef CBSA_SIM_CONTRACT_H
#define CBSA_SIM_CONTRACT_H

#include "sim/choose.h"
#include "sim/dice.h"
#include "sim/reading.h"

typedef struct Contract Contract;

/* What all the contracts of one run share. */
typedef struct Contracts {
    Arena *arena;
    Machine *machine;
    Dice *dice;
    Chooser *chooser;
    Map results; /* of extern funs, by name and arguments */
} Contracts;

/* With no `call`, it is for the inputs of the system, whose scope that is. */
Contract *contract_new(Contracts *all, const Scope *scope, const Call *call);
Reading *contract_reading(const Contract *contract);
/* Sets what it writes, but for what has a rate: that is taken as the machine has it. */
Satisfiability keep_contract(Contract *contract);

#endif
