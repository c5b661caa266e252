/* All obligations of a spec, and what each rests on. Shared by the files that settle their statuses. */
#ifndef CBSA_PROVE_LEDGER_H
#define CBSA_PROVE_LEDGER_H

#include "prove/portfolio.h"

typedef struct Entry Entry;
typedef VEC(Entry *) Entries;

struct Entry {
    Obligation obligation;
    struct Book *book;
    Finding finding;
    bool needed, asked;
};

/* One unit. */
typedef struct Book {
    size_t index;
    const Program *program;
    Entry **entry_of; /* for each check; NULL for one that is only a fact here */
    Entries entries;
    Entries definedness;
    Map by_origin;    /* the entry for one of its own clauses or ranges */
    Map discharges;   /* for each part, the Entries for its assumptions and input ranges */
    Map facts;        /* a part's guarantee or range, by its origin and the part */
    Indices withheld; /* the facts that are not established */
    const Consistency *consistency;
} Book;

typedef VEC(Book *) Books;

typedef struct Ledger {
    Arena *arena;
    Books books;
    bool trusts; /* anything, in any unit */
    Map book_of; /* a unit's */
    Portfolio *portfolio;
} Ledger;

Ledger *ledger_new(Arena *arena, const Spec *spec, bool on_doubles);
/* The language lets a clause have the name of a call, and a part the name of a function. */
void warn_of_shared_ids(Diagnostics *diagnostics, const Ledger *ledger);
/* The obligations that must be proved before `fact` may be relied on in the proofs of `book`. */
Entries grounds_of(const Ledger *ledger, const Book *book, const Check *fact);
/* One question for each set of facts that the entries may use. */
void add_questions(Arena *arena, Entries entries, Question shape, Questions *questions);

/* conditions.c: makes conditional whatever can be proved only from something that is not. */
void settle_conditions(const Ledger *ledger, Book *book);

/* vacuity.c: makes vacuous what is proved in units whose established facts contradict each other. */
bool has_contradictable_fact(const Book *book);
void settle_vacuity(const Ledger *ledger, Books books);

/* needs.c: fills in what each proof needs. */
void find_needs(const Ledger *ledger);

#endif
