/* A system's obligations are first proved with every guarantee of its parts taken as given. Where some of
   those are not themselves established, whatever used one is tried again without them, and is conditional if
   that fails. That may unsettle further guarantees, so this repeats. The try is bounded: a full search can
   take the whole timeout, on a run that has failed already. */
#include "prove/ledger.h"

/* A large system is proved again as a whole only so often; after that, only from the facts near each goal. */
enum { MOST_WHOLE_ROUNDS = 3, MOST_REASONS = 4 };

typedef struct Doubts {
    const Ledger *ledger;
    Book *book;
    Checks *grounds;    /* for each fact that some proof used */
    const Entry **flaw; /* for each fact, one of its grounds that is not established */
    Indices withheld;
} Doubts;

/* In a partial run, what was not asked is not established either. */
static bool has_failed(const Entry *entry)
{
    return !is_trusted(entry) && !seems_proved(entry);
}

static bool withhold_more(Doubts *doubts)
{
    const size_t before = doubts->withheld.count;
    EACH (fact, doubts->book->program->checks) {
        for (size_t i = 0; !doubts->flaw[fact] && i < doubts->grounds[fact].count; i++) {
            const Entry *ground = entry_of(doubts->ledger, doubts->grounds[fact].at[i]);
            if (has_failed(ground)) {
                doubts->flaw[fact] = ground;
                PUSH(doubts->ledger->arena, doubts->withheld, fact);
            }
        }
    }
    indices_sort(&doubts->withheld);
    return doubts->withheld.count > before;
}

static bool uses_withheld(const Doubts *doubts, const Entry *entry)
{
    const Indices support = entry->facts;
    EACH (i, support)
        if (doubts->flaw[support.at[i]] && support.at[i] != entry->obligation.check->index)
            return true;
    return false;
}

static void add_reason(Arena *arena, Obligation *obligation, const Obligation *reason)
{
    EACH (i, obligation->rests_on)
        if (obligation->rests_on.at[i] == reason)
            return;
    if (obligation->rests_on.count < MOST_REASONS)
        PUSH(arena, obligation->rests_on, reason);
}

/* The reasons given are the obligations at the root: refuted or unknown ones. */
static void make_conditional(const Doubts *doubts, Entry *entry)
{
    const Indices support = entry->facts;

    EACH (i, support) {
        const Obligation *flaw =
            doubts->flaw[support.at[i]] ? &doubts->flaw[support.at[i]]->obligation : NULL;
        if (flaw && flaw->rests_on.count == 0)
            add_reason(doubts->ledger->arena, &entry->obligation, flaw);
        for (size_t j = 0; flaw && flaw != &entry->obligation && j < flaw->rests_on.count; j++)
            add_reason(doubts->ledger->arena, &entry->obligation, flaw->rests_on.at[j]);
    }
}

/* Goals that shared a proof are tried again together. Returns whether that takes the whole system. */
static bool ask_again(const Doubts *doubts, Entries entries, bool whole_allowed, Questions *questions)
{
    Arena *arena = doubts->ledger->arena;
    Map by_proof = {0};
    VEC(Entries *) groups = {0};
    Entries local = {0};
    EACH (i, entries) {
        const Finding *finding = &entries.at[i]->finding;
        const bool only_locally =
            is_large(doubts->book->program) && (finding->found_by->is_local || !whole_allowed);
        Entries *group = only_locally ? &local : map_get_pair(&by_proof, finding->theorem, 0);
        if (!group) {
            group = NEW(arena, Entries);
            map_put_pair(arena, &by_proof, finding->theorem, 0, group);
            PUSH(arena, groups, group);
        }
        PUSH(arena, *group, entries.at[i]);
    }
    Question shape = {.program = doubts->book->program, .withheld = doubts->withheld, .brief = true};
    add_questions(arena, local, shape, questions);
    EACH (i, groups) {
        shape.retries = theorem_proof(groups.at[i]->at[0]->finding.theorem);
        add_questions(arena, *groups.at[i], shape, questions);
    }
    return groups.count > 0;
}

static bool prove_without_withheld(Doubts *doubts, bool whole_allowed)
{
    Arena *arena = doubts->ledger->arena;
    Entries shaken = {0};
    EACH (i, doubts->book->entries)
        if (seems_proved(doubts->book->entries.at[i]) && uses_withheld(doubts, doubts->book->entries.at[i]))
            PUSH(arena, shaken, doubts->book->entries.at[i]);
    Questions questions = {0};
    const bool takes_whole = ask_again(doubts, shaken, whole_allowed, &questions);
    Finding *before = NEW_ARRAY(arena, Finding, shaken.count);
    EACH (i, shaken) {
        before[i] = shaken.at[i]->finding;
        shaken.at[i]->finding.theorem = NULL;
    }
    ask(doubts->ledger, shaken, questions, 0);
    EACH (i, shaken) {
        if (has_proof(shaken.at[i]))
            continue;
        shaken.at[i]->finding = before[i];
        make_conditional(doubts, shaken.at[i]);
    }
    return takes_whole;
}

/* On doubles, all else in a unit rests on there being no overflow. */
static void settle_overflows(Arena *arena, const Book *book)
{
    EACH (i, book->entries) {
        const Entry *overflow = book->entries.at[i];
        if (overflow->obligation.check->kind != CHECK_OVERFLOW || !has_failed(overflow))
            continue;
        EACH (j, book->entries) {
            Obligation *other = &book->entries.at[j]->obligation;
            if (other->check->kind != CHECK_OVERFLOW && has_proof(book->entries.at[j]) && !other->vacuity)
                add_reason(arena, other, &overflow->obligation);
        }
    }
}

void settle_conditions(const Ledger *ledger, Book *book)
{
    settle_overflows(ledger->arena, book);
    if (book->program->unit->kind != UNIT_SYSTEM)
        return;
    const size_t count = book->program->checks.count;
    Doubts doubts = {ledger,
                     book,
                     NEW_ARRAY(ledger->arena, Checks, count),
                     NEW_ARRAY(ledger->arena, const Entry *, count),
                     {0}};
    EACH (i, book->program->checks) {
        const Check *check = book->program->checks.at[i];
        if (check->role == ROLE_GIVEN || check->kind == CHECK_GUARANTEE || check->kind == CHECK_INVARIANT)
            doubts.grounds[i] = grounds_of(ledger->chain, book->program, check);
    }
    for (size_t whole_rounds = 0; withhold_more(&doubts);)
        whole_rounds += prove_without_withheld(&doubts, whole_rounds < MOST_WHOLE_ROUNDS);
    book->withheld = doubts.withheld;
}
