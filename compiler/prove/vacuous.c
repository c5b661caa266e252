#include "prove/ledger.h"

#include "audit/audit.h"

/* Equations are kept by their solutions, and that those exist is an obligation. */
static bool trusts_more_than_equations(const Ledger *ledger)
{
    EACH (i, ledger->books) {
        EACH (j, ledger->books.at[i]->entries) {
            const Entry *entry = ledger->books.at[i]->entries.at[j];
            const Check *check = entry->obligation.check;
            if (is_trusted(entry) &&
                !(check->kind == CHECK_GUARANTEE && ((const Clause *)check->origin)->ode))
                return true;
        }
    }
    return false;
}

/* Where nothing is assumed or trusted, the code of a system's parts is a run of their proved guarantees. */
static bool is_worth_asking(const Book *book, bool trusts)
{
    bool has_any = false;
    EACH (i, book->entries)
        has_any |= seems_proved(book->entries.at[i]);
    return has_any &&
           (has_contradictable_fact(book->program) || (trusts && book->program->unit->parts.count > 0));
}

void settle_vacuity(const Ledger *ledger, Books books)
{
    Books asked = {0};
    Suspects suspects = {0};
    const bool trusts = trusts_more_than_equations(ledger);
    EACH (i, books) {
        if (!is_worth_asking(books.at[i], trusts))
            continue;
        PUSH(ledger->arena, asked, books.at[i]);
        PUSH(ledger->arena, suspects,
             ((Suspect){.program = books.at[i]->program, .withheld = books.at[i]->withheld}));
    }
    find_contradictions(ledger->arena, ledger->portfolio, suspects);
    EACH (i, asked) {
        Book *book = asked.at[i];
        book->consistency = suspects.at[i].consistency;
        for (size_t j = 0; book->consistency->conflict.count > 0 && j < book->entries.count; j++)
            if (seems_proved(book->entries.at[j]))
                book->entries.at[j]->obligation.vacuity = book->consistency;
    }
}
