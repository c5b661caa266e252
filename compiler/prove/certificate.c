/* A certificate asks one question, whether the base or the step of the proof can fail, and is right if the
   answer is `unsat`. */
#include "prove/certificate.h"

#include "base/output.h"
#include "base/text.h"
#include "kernel/arithmetic/certificate.h"
#include "kernel/induction.h"

#include <string.h>

#include <unistd.h>

enum { LONGEST_INLINE = 120 };

static const char *const sort_names[] = {[SORT_BOOL] = "Bool", [SORT_INT] = "Int", [SORT_REAL] = "Real"};

typedef struct Script {
    TermStore *store;
    Text text;
    Map written; /* how each term is referred to */
    size_t named;
} Script;

static const char *constant_text(Arena *arena, const Term *term)
{
    if (term->sort == SORT_BOOL)
        return mpq_sgn(term->value) != 0 ? "true" : "false";
    char *digits = mpq_get_str(arena_alloc(arena, rational_bits(term->value) / 3 + 8, 1), 10, term->value);
    const bool negative = digits[0] == '-';
    char *slash = strchr(digits, '/');
    if (slash)
        *slash = '\0';
    const char *size =
        slash ? arena_format(arena, "(/ %s.0 %s.0)", digits + negative, slash + 1)
              : arena_format(arena, "%s%s", digits + negative, term->sort == SORT_REAL ? ".0" : "");
    return negative ? arena_format(arena, "(- %s)", size) : size;
}

static const char *operation_text(Arena *arena, const Term *term, const Map *written)
{
    static const char *const names[] = {
        [OP_IF] = "ite",  [OP_AND] = "and", [OP_OR] = "or",           [OP_NOT] = "not",     [OP_EQ] = "=",
        [OP_LT] = "<",    [OP_LE] = "<=",   [OP_ADD] = "+",           [OP_MULTIPLY] = "*",  [OP_DIVIDE] = "/",
        [OP_DIV] = "div", [OP_MOD] = "mod", [OP_TO_REAL] = "to_real", [OP_FLOOR] = "to_int"};
    Text text = {.arena = arena};
    text_format(&text, "(%s", term->op == OP_CALL ? term->name : names[term->op]);
    for (size_t i = 0; i < term->count; i++)
        text_format(&text, " %s", (const char *)map_get_pair(written, term->operands[i], 0));
    text_add(&text, ")");
    if (!op_is_division(term->op) || term->operands[1]->op == OP_CONSTANT)
        return text.bytes;
    const char *zero = term->sort == SORT_REAL ? "0.0" : "0";
    return arena_format(arena, "(ite (= %s %s) %s %s)",
                        (const char *)map_get_pair(written, term->operands[1], 0), zero, zero, text.bytes);
}

/* Declares what `root` needs, and names its long subterms, so that the text grows with the graph. */
static const char *write_term(Script *script, const Term *root)
{
    Arena *arena = script->store->arena;
    if (map_get_pair(&script->written, root, 0))
        return map_get_pair(&script->written, root, 0);
    for (size_t i = 0; i < root->count; i++)
        write_term(script, root->operands[i]);
    const char *text = root->op == OP_CONSTANT   ? constant_text(arena, root)
                       : root->op == OP_VARIABLE ? arena_format(arena, "|%s|", root->name)
                                                 : operation_text(arena, root, &script->written);
    if (root->op == OP_VARIABLE)
        text_format(&script->text, "(declare-const %s %s)\n", text, sort_names[root->sort]);
    if (root->count > 0 && strlen(text) > LONGEST_INLINE) {
        text_format(&script->text, "(define-fun t%zu () %s %s)\n", ++script->named, sort_names[root->sort],
                    text);
        text = arena_format(arena, "t%zu", script->named);
    }
    map_put_pair(arena, &script->written, root, 0, text);
    return text;
}

static void write_lemma_comments(Script *script, const Proof *proof)
{
    Arena *arena = script->store->arena;
    Terms terms = {0};
    Map written = {0};
    visit_begin(script->store);
    EACH (i, proof->lemmas)
        visit(script->store, proof->lemmas.at[i], &terms);
    EACH (i, terms) {
        const Term *term = terms.at[i];
        const char *text = term->op == OP_CONSTANT   ? constant_text(arena, term)
                           : term->op == OP_VARIABLE ? term->name
                           : term->opaque            ? "..."
                                                     : operation_text(arena, term, &written);
        map_put_pair(arena, &written, term, 0, strlen(text) > (size_t)8 * LONGEST_INLINE ? "..." : text);
    }
    EACH (i, proof->lemmas)
        text_format(&script->text, "; invariant %s\n",
                    (const char *)map_get_pair(&written, proof->lemmas.at[i], 0));
}

static void write_checks(Script *script, const char *word, const Program *program, Indices checks)
{
    EACH (i, checks)
        text_format(&script->text, "; %s %s\n", word, program->checks.at[checks.at[i]]->id);
}

static void write_half(Script *script, const char *name, const Unrolling *unrolling, const Term *fails)
{
    Strings parts = {0};
    text_format(&script->text, "\n; The %s.\n", name);
    EACH (i, unrolling->definitions)
        PUSH(script->store->arena, parts, write_term(script, unrolling->definitions.at[i]));
    PUSH(script->store->arena, parts, write_term(script, fails));
    text_format(&script->text, "(define-fun %s-fails () Bool (and true\n  %s))\n", name,
                join(script->store->arena, parts, "\n  "));
}

static const char *logic_of(TermStore *store, Terms roots)
{
    Terms terms = {0};
    visit_begin(store);
    EACH (i, roots)
        visit(store, roots.at[i], &terms);
    bool nonlinear = false;
    bool divides = false; /* the standard's linear logics have no `div` or `mod` */
    bool has[3] = {false, false, false};
    EACH (i, terms) {
        nonlinear |= terms.at[i]->nonlinear;
        divides |= terms.at[i]->op == OP_DIV || terms.at[i]->op == OP_MOD;
        has[terms.at[i]->sort] = true;
    }
    if (divides && !nonlinear)
        return "ALL";
    return arena_format(store->arena, "QF_%c%sA", nonlinear ? 'N' : 'L',
                        has[SORT_REAL] ? has[SORT_INT] ? "IR" : "R" : "I");
}

/* The kernel has checked the lemmas in these queries; the file beside this one has their certificates. */
static const char *queries_body(const Proof *proof)
{
    TermStore *store = proof->model->store;
    Script script = {.store = store, .text.arena = store->arena};
    Terms queries = {0};
    if (!certificate_queries(proof, &queries))
        return NULL;
    text_add(
        &script.text,
        "; These are its linear cases. They take the lemmas in the .proof file beside this one as given.\n");
    write_checks(&script, "given", proof->model->transition->program, proof->model->slice.facts);
    write_checks(&script, "shown", proof->model->transition->program, proof->goals);
    text_format(&script.text, "(set-info :smt-lib-version 2.6)\n(set-logic %s)\n(set-info :status unsat)\n",
                logic_of(store, queries));
    Strings cases = {0};
    EACH (i, queries)
        PUSH(store->arena, cases, write_term(&script, queries.at[i]));
    text_format(&script.text, "\n(assert (or false false\n  %s))\n(check-sat)\n(exit)\n",
                join(store->arena, cases, "\n  "));
    return script.text.bytes;
}

static const char *certificate_body(const Proof *proof)
{
    if (proof->certificate)
        return queries_body(proof);
    const Model *model = proof->model;
    TermStore *store = model->store;
    Script script = {.store = store, .text.arena = store->arena};
    Unrolling *base = unrolling_new(model, true, NULL, "base:");
    Unrolling *step = unrolling_new(model, false, NULL, "step:");
    const Term *fails[] = {proof_base_fails(proof, base), proof_step_fails(proof, step)};
    const Term *roots[] = {fails[0], fails[1], term_all(store, base->definitions),
                           term_all(store, step->definitions)};
    text_format(&script.text, "; By induction of depth %zu, on steps of %llu tick%s. `x@n` is x in step n.\n",
                proof->depth, (unsigned long long)model->ticks_per_step, plural(model->ticks_per_step));
    write_checks(&script, "given", model->transition->program, model->slice.facts);
    write_checks(&script, "shown", model->transition->program, proof->goals);
    write_lemma_comments(&script, proof);
    text_format(&script.text, "(set-info :smt-lib-version 2.6)\n(set-logic %s)\n(set-info :status unsat)\n",
                logic_of(store, (Terms){roots, COUNT_OF(roots), COUNT_OF(roots)}));
    write_half(&script, "base", base, fails[0]);
    write_half(&script, "step", step, fails[1]);
    text_add(&script.text, "\n(assert (or base-fails step-fails))\n(check-sat)\n(exit)\n");
    return script.text.bytes;
}

/* A certificate from an earlier run would still be confirmed. */
static bool remove_outdated(Diagnostics *diagnostics, const char *folder, const char *name)
{
    const char *path = arena_format(diagnostics->arena, "%s/%s", folder, name);
    if (unlink(path) == 0 || !path_exists(path))
        return true;
    error_at(diagnostics, (Span){0}, "cannot remove the outdated certificate '%s'", path);
    return false;
}

static bool write_arithmetic(Diagnostics *diagnostics, const char *folder, const char *name,
                             const Obligation *obligation)
{
    const char *proof = status_of(obligation) == STATUS_PROVED ? theorem_proof(obligation->theorem) : "";
    OutputFile file = {
        arena_format(diagnostics->arena, "%.*sproof", (int)(strlen(name) - strlen("smt2")), name), proof};
    return starts_with(proof, "cbsa-proof 2") ? write_files(diagnostics, folder, (OutputFiles){&file, 1, 1})
                                              : remove_outdated(diagnostics, folder, file.name);
}

bool write_certificates(Diagnostics *diagnostics, const Verdicts *verdicts, const char *folder)
{
    Arena for_unit = {0};
    const Transition *transition = NULL;
    Map bodies = {0};
    Map taken = {0};
    bool written = write_files(diagnostics, folder, (OutputFiles){0});
    for (size_t i = 0; written && i < verdicts->obligations.count; i++) {
        const Obligation *obligation = verdicts->obligations.at[i];
        const char *name = file_name_for(diagnostics->arena, &taken, obligation->check->id, "smt2");
        written = write_arithmetic(diagnostics, folder, name, obligation);
        if (!written || status_of(obligation) != STATUS_PROVED) {
            written = written && remove_outdated(diagnostics, folder, name);
            continue;
        }
        if (!transition || transition->program != obligation->program) {
            arena_release(&for_unit);
            bodies = (Map){0};
            transition = transition_of(&for_unit, obligation->program);
        }
        const char *body = map_get(&bodies, theorem_proof(obligation->theorem));
        Proof proof;
        if (!body && proof_from_text(transition, theorem_proof(obligation->theorem), NULL, &proof))
            map_put(&for_unit, &bodies, theorem_proof(obligation->theorem), body = certificate_body(&proof));
        if (!body)
            error_at(diagnostics, obligation->check->at, "the proof of '%s' is too large for a certificate",
                     obligation->check->id);
        Arena scratch = {0};
        OutputFile file = {name,
                           arena_format(&scratch, "; A proof of %s. It is right if the answer is unsat.\n%s",
                                        obligation->check->id, body ? body : "")};
        written = body && write_files(diagnostics, folder, (OutputFiles){&file, 1, 1});
        arena_release(&scratch);
    }
    arena_release(&for_unit);
    return written;
}
