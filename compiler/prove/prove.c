#include "prove/prove.h"

#include "audit/audit.h"
#include "engines/proof_cache.h"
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

static const char *why_unknown(Arena *arena, const Program *program, const Finding *finding,
                               const ProveOptions *options)
{
    if (finding->goal->why_in_doubt)
        return finding->goal->why_in_doubt;
    if (program->has_unsolved_plant && !program->has_plants)
        return "it was not proved from the contracts, and from what the look-ahead keeps";
    if (program->has_unsolved_plant)
        return "it was not proved, and an 'ode' here has no enclosure";
    if (program->trusts_throughout)
        return "it was not proved; and where a 'throughout' is trusted, cbsa can confirm no run that refutes "
               "it";
    if (finding->news.text && *finding->news.text)
        return finding->news.text;
    if (finding->timed_out)
        return arena_format(arena, "neither proved nor refuted within the whole run's %g s",
                            options->timeout);
    return finding->lost_worker ? "a solver process failed or ran out of memory"
                                : "every method of proof that cbsa has gave up";
}

static void describe_failure(Arena *arena, Entry *entry, const ProveOptions *options)
{
    Obligation *obligation = &entry->obligation;
    const Finding *finding = &entry->finding;
    const Counterexample *run = finding->theorem ? theorem_counterexample(finding->theorem) : NULL;
    obligation->searched = finding->searched;
    if (run) {
        obligation->tick = run->tick;
        obligation->may_break_earlier =
            finding->found_by->finds_any_run && run->tick > finding->searched.cleared;
        obligation->grid = run->table;
        obligation->trace = run->trace;
        obligation->moment = run->moment && *run->moment ? run->moment : NULL;
        obligation->path = run->path;
        obligation->not_on_hardware = run->not_on_hardware;
    } else if (!finding->theorem) {
        obligation->grid = finding->news.grid;
        obligation->reason = why_unknown(arena, obligation->program, finding, options);
    }
}

static Entries answer(const Ledger *ledger, const ProveOptions *options)
{
    Questions questions = {0};
    Entries asked = {0};
    EACH (b, ledger->books) {
        Entries own = {0};
        EACH (e, ledger->books.at[b]->entries) {
            Entry *entry = ledger->books.at[b]->entries.at[e];
            if (!entry->needed || entry->asked || is_trusted(entry))
                continue;
            entry->asked = true;
            PUSH(ledger->arena, own, entry);
            PUSH(ledger->arena, asked, entry);
        }
        add_questions(ledger->arena, own, (Question){.program = ledger->books.at[b]->program}, &questions);
    }
    /* One goal that takes all the time must leave some for vacuity, and for settling what rests on it. */
    bool more_follows = false;
    EACH (b, ledger->books)
        more_follows |= ledger->books.at[b]->program->unit->parts.count > 0 ||
                        has_contradictable_fact(ledger->books.at[b]->program);
    ask(ledger, asked, questions, more_follows ? fmin(options->timeout / 10, 3) : 0);
    EACH (i, asked)
        describe_failure(ledger->arena, asked.at[i], options);
    return asked;
}

/* A partial run also proves, without listing them, the obligations that its own rest on. */
static void need_grounds(const Ledger *ledger, Entries entries, Map *seen)
{
    EACH (i, entries) {
        const Book *book = entries.at[i]->book;
        EACH (j, book->entries)
            book->entries.at[j]->needed |= book->entries.at[j]->obligation.check->kind == CHECK_OVERFLOW;
        const Indices support = entries.at[i]->facts;
        EACH (j, support) {
            const Check *fact = book->program->checks.at[support.at[j]];
            const Checks grounds =
                map_get_pair(seen, fact, 0) ? (Checks){0} : grounds_of(ledger->chain, book->program, fact);
            map_put_pair(ledger->arena, seen, fact, 0, fact);
            EACH (k, grounds)
                entry_of(ledger, grounds.at[k])->needed = true;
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
}

/* Returns every obligation. */
static Obligations close_chain(const Ledger *ledger)
{
    Obligations all = {0};
    EACH (b, ledger->books) {
        EACH (e, ledger->books.at[b]->entries) {
            Entry *entry = ledger->books.at[b]->entries.at[e];
            entry->obligation.theorem = entry->finding.theorem;
            entry->obligation.cached = has_proof(entry) && entry->finding.found_by->stage == STAGE_CACHE;
            chain_enter(ledger->chain, entry->obligation.check, entry->finding.theorem);
            PUSH(ledger->arena, all, &entry->obligation);
        }
    }
    chain_close(ledger->chain);
    return all;
}

static void keep_proofs(Diagnostics *diagnostics, const Ledger *ledger, const char *cache)
{
    Diagnostics failures = {.arena = ledger->arena};
    EACH (b, ledger->books) {
        EACH (e, ledger->books.at[b]->entries) {
            const Entry *entry = ledger->books.at[b]->entries.at[e];
            if (has_proof(entry) && !entry->obligation.cached)
                cache_write(&failures, cache, entry->finding.news.key, entry->obligation.check->index,
                            theorem_proof(entry->finding.theorem));
        }
    }
    if (failures.items.count > 0)
        warning_at(diagnostics, (Span){0}, "proofs were not cached: %s", failures.items.at[0].message);
}

static void list_assumptions(Arena *arena, const Ledger *ledger, Verdicts *verdicts)
{
    EACH (b, ledger->books) {
        const Program *program = ledger->books.at[b]->program;
        verdicts->total += ledger->books.at[b]->entries.count;
        const bool outermost = runs_outermost(verdicts->spec, program->unit);
        for (size_t i = 0; outermost && i < program->checks.count; i++)
            if (!entry_of(ledger, program->checks.at[i]) && !program->checks.at[i]->scope->part &&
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
    ledger->portfolio = portfolio_new(arena, chain_programs(ledger->chain), options);
    decide_all(ledger, options, verdicts->partial);
    const Obligations all = close_chain(ledger);
    if (options->wants_needs)
        find_needs(arena, ledger->portfolio, all);
    /* While the portfolio is open a signal such as Ctrl-C waits, so every entry is written, and whole. */
    if (options->cache)
        keep_proofs(diagnostics, ledger, options->cache);
    portfolio_close(ledger->portfolio);
    list_assumptions(arena, ledger, verdicts);
    index_obligations(arena, ledger, verdicts);
    EACH (i, verdicts->obligations)
        verdicts->counts[status_of(verdicts->obligations.at[i])]++;
    return verdicts;
}
