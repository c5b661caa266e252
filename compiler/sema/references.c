#include "sema/checker.h"

/* A quantifier's body, or a unit with parameters, is checked many times. The first counts. */
void note_reference(Checker *checker, Reference reference)
{
    const Span use = reference.use;
    if (!checker->references || !use.source || map_get_pair(&checker->referred, use.source, use.start))
        return;
    map_put_pair(checker->arena, &checker->referred, use.source, use.start, use.source);
    PUSH(checker->arena, *checker->references, reference);
}

static void note_declared(Checker *checker, Name use, Names declared, const Type *type)
{
    EACH (i, declared)
        if (same(declared.at[i].text, use.text))
            note_reference(checker,
                           (Reference){.use = use.at, .definition = declared.at[i].at, .type = type});
}

void note_binding(Checker *checker, const AstItem *unit, Name use)
{
    for (size_t i = 0; checker->references && i < unit->members.count; i++)
        note_declared(checker, use, unit->members.at[i]->declaration.names, NULL);
}

void note_field(Checker *checker, Name use, const Type *record, const Type *type)
{
    const Definition *definition =
        checker->references ? map_get(&checker->types.by_name, record->name) : NULL;
    for (size_t i = 0; definition && definition->item && i < definition->item->fields.count; i++)
        note_declared(checker, use, definition->item->fields.at[i].names, type);
}
