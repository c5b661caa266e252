/* The work on all obligations of a spec. Shared by the files of this folder. */
#ifndef CBSA_PROVE_LEDGER_H
#define CBSA_PROVE_LEDGER_H

#include "prove/prove.h"

typedef struct Entry {
    Obligation obligation;
    struct Book *book;
    Finding finding;
    Indices facts; /* of its proof */
    bool needed, asked;
} Entry;

typedef VEC(Entry *) Entries;

/* One unit. */
typedef struct Book {
    const Program *program;
    Entries entries;
    Indices withheld; /* the facts that are not established */
    const Consistency *consistency;
} Book;

typedef VEC(Book *) Books;

typedef struct Ledger {
    Arena *arena;
    ProofChain *chain;
    Books books;
    Map entry_of; /* a check's */
    bool trusts;  /* anything, in any unit */
    Portfolio *portfolio;
} Ledger;

Ledger *ledger_new(Arena *arena, const Spec *spec, bool on_doubles);
/* The language lets a clause have the name of a call, and a part the name of a function. */
void warn_of_shared_ids(Diagnostics *diagnostics, const Ledger *ledger);
/* NULL for a check that is only a fact. */
Entry *entry_of(const Ledger *ledger, const Check *check);
bool is_trusted(const Entry *entry);
bool has_proof(const Entry *entry);
/* It has a proof that is not known to be vacuous or conditional. The kernel has the last word. */
bool seems_proved(const Entry *entry);
/* Puts questions about these entries to the portfolio, and notes the facts of each proof. */
void ask(const Ledger *ledger, Entries entries, Questions questions, double seconds_to_leave);
/* One question for each set of facts that the entries may use. */
void add_questions(Arena *arena, Entries entries, Question shape, Questions *questions);

/* conditions.c: tries again what was proved from something that is not, and names the reasons where that
 * fails. */
void settle_conditions(const Ledger *ledger, Book *book);
/* vacuous.c: marks what is proved in units whose established facts contradict each other. */
void settle_vacuity(const Ledger *ledger, Books books);

#endif
