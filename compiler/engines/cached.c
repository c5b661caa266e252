/* Hands the stored proofs to the kernel. */
#include "engines/engines.h"

#include "engines/proof_cache.h"

enum { CONFIRMATION_MS = 20000 };

void run_cached(Session *session)
{
    const Indices goals = session->job->goals;
    EACH (i, goals) {
        const char *proof =
            indices_contain(session->open, goals.at[i])
                ? cache_read(session->transition->store->arena, session->cache, session->key, goals.at[i])
                : NULL;
        if (proof)
            report_proof_text(session, proof, CONFIRMATION_MS);
    }
}
