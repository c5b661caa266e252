#include "editor/server.h"

#include "editor/document.h"
#include "editor/places.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>

enum { PARSE_ERROR = -32700, INVALID_REQUEST = -32600, METHOD_NOT_FOUND = -32601, NOT_INITIALIZED = -32002 };
enum { MESSAGE_ERROR = 1, MESSAGE_INFO = 3, SYNC_WHOLE_TEXT = 1 };
enum { LOOK_AT_IMPORTS_MS = 1000 };

typedef struct Server {
    ProveOptions options;
    Document *documents;
    bool initialized, shut_down, exited;
} Server;

typedef struct Message {
    Server *server;
    json_t *parameters;
    json_t *uri;        /* a string, or NULL */
    Document *document; /* NULL unless `uri` is open */
} Message;

static void publish(json_t *uri, json_t *diagnostics)
{
    send_notification("textDocument/publishDiagnostics",
                      json_pack("{s:O, s:o}", "uri", uri, "diagnostics", diagnostics));
}

static void show(Document *document, int type, const char *text)
{
    Arena *arena = &document->arena;
    send_notification(
        "window/showMessage",
        json_pack("{s:i, s:s}", "type", type, "message",
                  printable(arena, arena_format(arena, "%s: %s", base_name(document->path), text))));
}

static void check(const Server *server, Document *document)
{
    document_check(document, server->documents);
    publish(document->uri, document_diagnostics(document));
}

/* A verdict must not outlive the text that it is about, in the file itself or in one that imports it. */
static void check_readers(const Server *server, const json_t *uri)
{
    Arena scratch = {0};
    const char *path = path_of_uri(&scratch, json_string_value(uri));
    for (Document *document = server->documents; document; document = document->next)
        if (json_equal(document->uri, uri) || document_reads(document, path))
            check(server, document);
    arena_release(&scratch);
}

/* No editor need say that a file has changed on disk. */
static bool check_if_outdated(const Server *server, Document *document)
{
    const bool is_outdated = document_is_outdated(document, server->documents);
    if (is_outdated)
        check(server, document);
    return is_outdated;
}

static void set_text(const Server *server, Document *document, json_t *text)
{
    json_decref(document->text);
    document->text = json_incref(text);
    check_readers(server, document->uri);
}

static void remove_document(Server *server, Document *document)
{
    Document **link = &server->documents;
    while (*link != document)
        link = &(*link)->next;
    *link = document->next;
    document_forget(document);
    json_decref(document->uri);
    json_decref(document->text);
    free(document);
}

static json_t *on_initialize(const Message *message)
{
    message->server->initialized = true;
    return json_pack("{s:{s:{s:b, s:i, s:b}, s:b, s:b, s:b}, s:{s:s, s:s}}", "capabilities",
                     "textDocumentSync", "openClose", true, "change", SYNC_WHOLE_TEXT, "save", true,
                     "hoverProvider", true, "definitionProvider", true, "documentFormattingProvider", true,
                     "serverInfo", "name", "cbsa", "version", PACKAGE_VERSION);
}

static json_t *on_shutdown(const Message *message)
{
    message->server->shut_down = true;
    return NULL;
}

static json_t *on_open(const Message *message)
{
    json_t *text = json_object_get(json_object_get(message->parameters, "textDocument"), "text");
    Document *document = message->document;
    if (!message->uri || !json_is_string(text))
        return NULL;
    if (!document) {
        document = malloc(sizeof *document);
        if (!document)
            out_of_memory();
        *document = (Document){.next = message->server->documents, .uri = json_incref(message->uri)};
        message->server->documents = document;
    }
    set_text(message->server, document, text);
    return NULL;
}

static json_t *on_change(const Message *message)
{
    const json_t *changes = json_object_get(message->parameters, "contentChanges");
    json_t *text = json_object_get(json_array_get(changes, json_array_size(changes) - 1), "text");
    if (json_is_string(text))
        set_text(message->server, message->document, text);
    return NULL;
}

static json_t *on_save(const Message *message)
{
    Document *document = message->document;
    check(message->server, document);
    if (document->spec &&
        !proving_start(&document->proving, &document->arena, document->spec, message->server->options))
        show(document, MESSAGE_ERROR, "the prover could not be started");
    return NULL;
}

static json_t *on_close(const Message *message)
{
    remove_document(message->server, message->document);
    publish(message->uri, json_array());
    check_readers(message->server, message->uri);
    return NULL;
}

static json_t *on_hover(const Message *message)
{
    check_if_outdated(message->server, message->document);
    return document_hover(message->document, json_object_get(message->parameters, "position"));
}

static json_t *on_definition(const Message *message)
{
    check_if_outdated(message->server, message->document);
    return document_definition(message->document, json_object_get(message->parameters, "position"));
}

static json_t *on_formatting(const Message *message)
{
    return document_formatting(message->document);
}

typedef struct Method {
    const char *name;
    json_t *(*handle)(const Message *message);
    bool needs_document;
} Method;

static const Method *find_method(const char *name)
{
    static const Method methods[] = {
        {"initialize", on_initialize, false},
        {"shutdown", on_shutdown, false},
        {"textDocument/didOpen", on_open, false},
        {"textDocument/didChange", on_change, true},
        {"textDocument/didSave", on_save, true},
        {"textDocument/didClose", on_close, true},
        {"textDocument/hover", on_hover, true},
        {"textDocument/definition", on_definition, true},
        {"textDocument/formatting", on_formatting, true},
    };
    for (size_t i = 0; i < COUNT_OF(methods); i++)
        if (same(methods[i].name, name))
            return &methods[i];
    return NULL;
}

static void call(Server *server, const Method *method, json_t *id, json_t *parameters)
{
    json_t *uri = json_object_get(json_object_get(parameters, "textDocument"), "uri");
    Message message = {server, parameters, json_is_string(uri) ? uri : NULL, server->documents};
    while (message.document && !json_equal(message.document->uri, uri))
        message.document = message.document->next;
    json_t *result = message.document || !method->needs_document ? method->handle(&message) : NULL;
    if (id)
        send_result(id, result);
    else
        json_decref(result);
}

static void dispatch(Server *server, const json_t *message)
{
    json_t *id = json_object_get(message, "id");
    const char *name = json_string_value(json_object_get(message, "method"));
    const Method *method = name ? find_method(name) : NULL;
    const bool is_early = method && !server->initialized && method->handle != on_initialize;
    if (!name)
        send_error(id, message ? INVALID_REQUEST : PARSE_ERROR,
                   message ? "this has no method" : "this is not JSON");
    else if (same(name, "exit"))
        server->exited = true;
    else if (method && !is_early && !server->shut_down)
        call(server, method, id, json_object_get(message, "params"));
    else if (id && server->shut_down)
        send_error(id, INVALID_REQUEST, "the server has shut down");
    else if (id)
        send_error(id, is_early ? NOT_INITIALIZED : METHOD_NOT_FOUND,
                   is_early ? "'initialize' comes first" : "cbsa has no such method");
}

static void announce_verdicts(Document *document)
{
    Arena *arena = &document->arena;
    if (!document->report) {
        show(document, MESSAGE_ERROR, "the prover gave no verdicts; 'cbsa check' says why");
        return;
    }
    Strings counts = {0};
    const char *status = NULL;
    const json_t *count = NULL;
    json_object_foreach(json_object_get(document->report, "counts"), status, count)
    {
        if (json_integer_value(count) > 0)
            PUSH(arena, counts,
                 arena_format(arena, "%" JSON_INTEGER_FORMAT " %s", json_integer_value(count), status));
    }
    publish(document->uri, document_diagnostics(document));
    show(document, MESSAGE_INFO, counts.count > 0 ? join(arena, counts, ", ") : "nothing to prove");
}

/* Hands on the verdicts of proofs that end, and drops outdated ones. Returns whether standard input can be
 * read. */
static bool wait_for_input(const Server *server)
{
    Arena scratch = {0};
    VEC(struct pollfd) watched = {0};
    PUSH(&scratch, watched, ((struct pollfd){.fd = fileno(stdin), .events = POLLIN}));
    bool has_verdicts = false;
    for (const Document *document = server->documents; document; document = document->next) {
        PUSH(&scratch, watched,
             ((struct pollfd){.fd = document->proving.process ? document->proving.descriptor : -1,
                              .events = POLLIN}));
        has_verdicts |= document->report != NULL;
    }
    const int ready = poll(watched.at, watched.count, has_verdicts ? LOOK_AT_IMPORTS_MS : -1);
    const bool failed = ready < 0 && errno != EINTR;
    size_t next = 1;
    for (Document *document = server->documents; document; document = document->next) {
        if (watched.at[next++].revents != 0 && proving_read(&document->proving, &document->report) &&
            !check_if_outdated(server, document))
            announce_verdicts(document);
        if (ready == 0 && document->report)
            check_if_outdated(server, document);
    }
    const bool has_input = failed || watched.at[0].revents != 0;
    arena_release(&scratch);
    return has_input;
}

bool serve_editor(Diagnostics *diagnostics, ProveOptions options)
{
    Server server = {.options = options};
    Requests requests = {.bytes.arena = diagnostics->arena};
    while (!server.exited && !requests.problem) {
        json_t *message = NULL;
        if (take_message(&requests, &message))
            dispatch(&server, message);
        else if (!requests.problem && wait_for_input(&server) && !read_some(fileno(stdin), &requests.bytes))
            break;
        json_decref(message);
    }
    while (server.documents)
        remove_document(&server, server.documents);
    if (requests.problem)
        error_at(diagnostics, (Span){0}, "%s", requests.problem);
    return server.shut_down;
}
