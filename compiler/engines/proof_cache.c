#include "engines/proof_cache.h"

#include "base/output.h"
#include "base/text.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

static uint64_t combine(uint64_t hash, uint64_t value)
{
    const uint64_t both[] = {hash, value};
    return hash_bytes(both, sizeof both);
}

static uint64_t hash_of_term(const Term *term, const uint64_t *hashes)
{
    uint64_t hash = combine(term->op, term->sort);
    if (term->name)
        hash = combine(hash, hash_bytes(term->name, strlen(term->name)));
    if (term->value) {
        const mpz_srcptr parts[] = {mpq_numref(term->value), mpq_denref(term->value)};
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            hash = combine(hash + (mpz_sgn(parts[i]) < 0),
                           hash_bytes(mpz_limbs_read(parts[i]), mpz_size(parts[i]) * sizeof(mp_limb_t)));
    }
    for (size_t i = 0; i < term->count; i++)
        hash = combine(hash, hashes[term->operands[i]->id]);
    return hash;
}

const char *cache_key(const Transition *transition)
{
    TermStore *store = transition->store;
    Terms roots = {0};
    uint64_t hash = 0;
    EACH (i, transition->states) {
        PUSH(store->arena, roots, transition->states.at[i].initial);
        PUSH(store->arena, roots, transition->states.at[i].next);
    }
    EACH (i, transition->events) {
        const Event *event = &transition->events.at[i];
        PUSH(store->arena, roots, event->holds);
        hash = combine(hash, event->check ? 2 * event->check->index + event->is_goal : UINT64_MAX);
    }
    Terms terms = {0};
    visit_begin(store);
    EACH (i, roots)
        visit(store, roots.at[i], &terms);
    uint64_t *hashes = NEW_ARRAY(store->arena, uint64_t, store->count);
    EACH (i, terms)
        hashes[terms.at[i]->id] = hash_of_term(terms.at[i], hashes);
    EACH (i, roots)
        hash = combine(hash, hashes[roots.at[i]->id]);
    return arena_format(store->arena, "%016" PRIx64, hash);
}

static const char *entry_name(Arena *arena, const char *key, size_t goal)
{
    return arena_format(arena, "%s-%zu.proof", key, goal);
}

const char *cache_read(Arena *arena, const char *folder, const char *key, size_t goal)
{
    const char *path = arena_format(arena, "%s/%s", folder, entry_name(arena, key, goal));
    const char *problem = NULL;
    struct stat file;
    const Source *entry =
        stat(path, &file) == 0 && S_ISREG(file.st_mode) ? source_read(arena, path, &problem) : NULL;
    return entry ? entry->text : NULL;
}

void cache_write(Diagnostics *diagnostics, const char *folder, const char *key, size_t goal,
                 const char *proof)
{
    OutputFile entry = {entry_name(diagnostics->arena, key, goal), proof};
    write_files(diagnostics, folder, (OutputFiles){&entry, 1, 1});
}
