#include "prove/prove.h"

#include "prove/cache.h"
#include "prove/ledger.h"

#include <fnmatch.h>
#include <math.h>

/* A pattern names an id, or all that is under one: `Navigation` stands for `Navigation.*` too. */
static bool matches(Arena *arena, const char *pattern, const char *id)
{
    return fnmatch(pattern, id, 0) == 0 || fnmatch(arena_format(arena, "%s.*", pattern), id, 0) == 0;
}

static Entries match_patterns(Diagnostics *diagnostics, const Ledger *ledger, Strings patterns)
{
    Entries matched = {0};
    bool *used = NEW_ARRAY(ledger->arena, bool, patterns.count);
    EACH (b, ledger->books) {
        EACH (e, ledger->books.at[b]->entries) {
            Entry *entry = ledger->books.at[b]->entries.at[e];
            bool wanted = patterns.count == 0;
            EACH (p, patterns)
                if (matches(ledger->arena, patterns.at[p], entry->obligation.check->id))
                    wanted = used[p] = true;
            if (wanted)
                PUSH(ledger->arena, matched, entry);
        }
    }
    EACH (p, patterns)
        if (!used[p])
            error_at(diagnostics, (Span){0}, "--only '%s' matches no obligation", patterns.at[p]);
    return matched;
}

/* A shard is a run of neighbours, so that a unit's obligations mostly stay together. */
static Entries select_shard(Entries entries, const ProveOptions *options)
{
    if (options->shards == 0 || entries.count == 0)
        return entries;
    const size_t first = (options->shard - 1) * entries.count / options->shards;
    const size_t end = options->shard * entries.count / options->shards;
    return (Entries){entries.at + first, end - first, end - first};
}

static const char *why_unknown(Arena *arena, const Finding *finding, const ProveOptions *options)
{
    if (finding->news.text && *finding->news.text)
        return finding->news.text;
    if (finding->timed_out)
        return arena_format(arena, "neither proved nor refuted within the whole run's %g s",
                            options->timeout);
    return finding->lost_worker ? "a solver process failed or ran out of memory" : "every engine gave up";
}

static Entries answer(const Ledger *ledger, const ProveOptions *options)
{
    Questions questions = {0};
    Entries asked = {0};
    EACH (b, ledger->books) {
        Entries own = {0};
        EACH (e, ledger->books.at[b]->entries) {
            Entry *entry = ledger->books.at[b]->entries.at[e];
            if (!entry->needed || entry->asked || entry->obligation.status == STATUS_TRUSTED)
                continue;
            entry->asked = true;
            PUSH(ledger->arena, own, entry);
            PUSH(ledger->arena, asked, entry);
        }
        add_questions(ledger->arena, own, (Question){.unit = b}, &questions);
    }
    /* One goal that takes all the time must leave some for vacuity, and for settling what rests on it. */
    bool more_follows = false;
    EACH (b, ledger->books)
        more_follows |= ledger->books.at[b]->program->unit->parts.count > 0 ||
                        has_contradictable_fact(ledger->books.at[b]);
    portfolio_answer(ledger->portfolio, questions, more_follows ? fmin(options->timeout / 10, 3) : 0);
    EACH (i, asked) {
        Obligation *obligation = &asked.at[i]->obligation;
        const Finding *finding = &asked.at[i]->finding;
        obligation->status = finding->status;
        obligation->tick = finding->news.tick;
        obligation->grid = finding->news.grid;
        obligation->not_on_hardware = finding->news.not_on_hardware;
        obligation->trace = finding->status == STATUS_REFUTED ? finding->news.text : NULL;
        obligation->reason =
            finding->status == STATUS_UNKNOWN ? why_unknown(ledger->arena, finding, options) : NULL;
    }
    return asked;
}

/* A partial run also proves, without listing them, the obligations that its own rest on. */
static void need_grounds(const Ledger *ledger, Entries entries, Map *seen)
{
    EACH (i, entries) {
        const Book *book = entries.at[i]->book;
        EACH (j, book->entries)
            book->entries.at[j]->needed |= book->entries.at[j]->obligation.check->kind == CHECK_OVERFLOW;
        const Indices support = entries.at[i]->finding.news.support;
        EACH (j, support) {
            const Check *fact = book->program->checks.at[support.at[j]];
            const Entries grounds =
                map_get_pair(seen, fact, 0) ? (Entries){0} : grounds_of(ledger, book, fact);
            map_put_pair(ledger->arena, seen, fact, 0, fact);
            EACH (k, grounds)
                grounds.at[k]->needed = true;
        }
    }
}

static void decide_all(const Ledger *ledger, const ProveOptions *options, bool partial)
{
    Map seen = {0};
    for (Entries asked = answer(ledger, options); partial && asked.count > 0; asked = answer(ledger, options))
        need_grounds(ledger, asked, &seen);
    Books components = {0};
    EACH (i, ledger->books)
        if (ledger->books.at[i]->program->unit->kind != UNIT_SYSTEM)
            PUSH(ledger->arena, components, ledger->books.at[i]);
    settle_vacuity(ledger, components);
    EACH (i, ledger->books) {
        settle_conditions(ledger, ledger->books.at[i]);
        if (ledger->books.at[i]->program->unit->kind == UNIT_SYSTEM)
            settle_vacuity(ledger, (Books){&ledger->books.at[i], 1, 1});
    }
    if (options->wants_needs)
        find_needs(ledger);
}

static void keep_proofs(Diagnostics *diagnostics, const Ledger *ledger, const char *cache)
{
    VEC(Obligation *) proved = {0};
    EACH (b, ledger->books) {
        EACH (e, ledger->books.at[b]->entries) {
            Entry *entry = ledger->books.at[b]->entries.at[e];
            if (entry->finding.status != STATUS_PROVED)
                continue;
            entry->obligation.proof = entry->finding.news.text;
            entry->obligation.key = entry->finding.news.key;
            entry->obligation.cached = entry->finding.news.cached;
            PUSH(ledger->arena, proved, &entry->obligation);
        }
    }
    if (cache)
        cache_write(diagnostics, cache, proved.at, proved.count);
}

static void list_assumptions(Arena *arena, const Ledger *ledger, Verdicts *verdicts)
{

    EACH (b, ledger->books) {
        const Program *program = ledger->books.at[b]->program;
        verdicts->total += ledger->books.at[b]->entries.count;
        const bool outermost =
            program->unit->kind == UNIT_SYSTEM && runs_outermost(verdicts->spec, program->unit);
        for (size_t i = 0; outermost && i < program->checks.count; i++)
            if (!ledger->books.at[b]->entry_of[i] && !program->checks.at[i]->scope->part &&
                program->checks.at[i]->kind != CHECK_ROUNDING)
                PUSH(arena, verdicts->assumed, program->checks.at[i]);
    }
}

static void index_obligations(Arena *arena, const Ledger *ledger, Verdicts *verdicts)
{
    EACH (b, ledger->books) {
        const Book *book = ledger->books.at[b];
        verdicts->features |= book->program->features;
        if (book->consistency)
            PUSH(arena, verdicts->consistencies, book->consistency);
        EACH (e, book->entries) {
            const Obligation *obligation = &book->entries.at[e]->obligation;
            const Check *check = obligation->check;
            map_put_pair(arena, &verdicts->by_check, check, 0, obligation);
            if (check->origin && check->kind != CHECK_CALL && check->kind != CHECK_DEFINED)
                map_put_pair(arena, &verdicts->by_origin, check->origin, (uintptr_t)check->scope->part,
                             obligation);
        }
    }
}

size_t count_remarks(Remarks remarks, bool undecided)
{
    size_t count = 0;
    EACH (i, remarks)
        count += remarks.at[i].undecided == undecided;
    return count;
}

bool is_failure(const Obligation *obligation)
{
    return obligation->status != STATUS_PROVED && obligation->status != STATUS_TRUSTED;
}

Status overall_status(const Verdicts *verdicts)
{
    if (verdicts->counts[STATUS_REFUTED] > 0)
        return STATUS_REFUTED;
    const size_t good = verdicts->counts[STATUS_PROVED] + verdicts->counts[STATUS_TRUSTED];
    return good == verdicts->obligations.count ? STATUS_PROVED : STATUS_UNKNOWN;
}

const Obligation *obligation_of_check(const Verdicts *verdicts, const Check *check)
{
    return map_get_pair(&verdicts->by_check, check, 0);
}

const Obligation *obligation_of_origin(const Verdicts *verdicts, const void *origin, const Part *part)
{
    return map_get_pair(&verdicts->by_origin, origin, (uintptr_t)part);
}

Verdicts *prove(Diagnostics *diagnostics, const Spec *spec, const ProveOptions *options)
{
    Arena *arena = diagnostics->arena;
    Ledger *ledger = ledger_new(arena, spec, options->on_doubles);
    const Entries selected = select_shard(match_patterns(diagnostics, ledger, options->only), options);
    if (diagnostics->errors > 0)
        return NULL;
    warn_of_shared_ids(diagnostics, ledger);
    Verdicts *verdicts = NEW(arena, Verdicts);
    *verdicts = (Verdicts){.spec = spec,
                           .on_doubles = options->on_doubles,
                           .trusts = ledger->trusts,
                           .partial = options->only.count > 0 || options->shards > 0};
    EACH (i, selected) {
        selected.at[i]->needed = true;
        PUSH(arena, verdicts->obligations, &selected.at[i]->obligation);
    }
    Programs programs = {0};
    EACH (i, ledger->books)
        PUSH(arena, programs, ledger->books.at[i]->program);
    ledger->portfolio = portfolio_new(arena, programs, options);
    decide_all(ledger, options, verdicts->partial);
    portfolio_close(ledger->portfolio);
    keep_proofs(diagnostics, ledger, options->cache);
    list_assumptions(arena, ledger, verdicts);
    index_obligations(arena, ledger, verdicts);
    EACH (i, verdicts->obligations)
        verdicts->counts[verdicts->obligations.at[i]->status]++;
    return verdicts;
}
