/* A spec that is open in an editor, and what is known of it. */
#ifndef CBSA_EDITOR_DOCUMENT_H
#define CBSA_EDITOR_DOCUMENT_H

#include "editor/proving.h"
#include "sema/references.h"

typedef struct Document {
    struct Document *next;
    json_t *uri, *text;

    /* All that follows is made anew when the text, or that of an import, changes. */
    Arena arena;
    const char *path;
    const Source *source; /* NULL if the text cannot be a spec */
    Diagnostics diagnostics;
    const Spec *spec;
    References references;
    Proving proving;
    json_t *report; /* as `check --json` prints it; NULL before a proof ends */
} Document;

/* Checks the text. Imports are read from `open`, a list, where they are in it. */
void document_check(Document *document, const Document *open);
void document_forget(Document *document);
bool document_reads(Document *document, const char *path);
/* Whether an import has changed, come or gone since the text was checked. */
bool document_is_outdated(const Document *document, const Document *open);

/* Its errors, warnings and what is not proved. */
json_t *document_diagnostics(Document *document);
/* Each returns NULL where it has no answer. */
json_t *document_hover(Document *document, const json_t *position);
json_t *document_definition(Document *document, const json_t *position);
json_t *document_formatting(Document *document);

#endif
