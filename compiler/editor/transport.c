#include "editor/transport.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

bool read_some(int descriptor, Text *bytes)
{
    char chunk[1 << 16];
    const ssize_t count = read(descriptor, chunk, sizeof chunk);
    if (count > 0)
        text_add_bytes(bytes, chunk, (size_t)count);
    return count > 0 || (count < 0 && errno == EINTR);
}

static size_t content_length(const char *header, const char *end)
{
    static const char field[] = "Content-Length:";
    for (const char *line = header; line < end; line = strstr(line, "\r\n") + 2) {
        if (strncasecmp(line, field, strlen(field)) != 0)
            continue;
        char *rest = NULL;
        const unsigned long length = strtoul(line + strlen(field), &rest, 10);
        return *rest == '\r' ? length : SIZE_MAX;
    }
    return SIZE_MAX;
}

static void drop_taken(Requests *requests)
{
    if (requests->start == 0)
        return;
    requests->bytes.length -= requests->start;
    memmove(requests->bytes.bytes, requests->bytes.bytes + requests->start, requests->bytes.length + 1);
    requests->start = 0;
}

bool take_message(Requests *requests, json_t **message)
{
    const char *header = text_string(&requests->bytes) + requests->start;
    const size_t available = requests->bytes.length - requests->start;
    const char *end = strstr(header, "\r\n\r\n");
    const size_t header_length = end ? (size_t)(end - header) + 4 : available;
    const size_t length = end ? content_length(header, end) : 0;
    if (header_length > MAX_HEADER_BYTES || length > MAX_MESSAGE_BYTES)
        requests->problem = "a message needs a header with a Content-Length of at most 64 MiB";
    if (requests->problem || !end || available - header_length < length) {
        drop_taken(requests);
        return false;
    }
    *message = json_loadb(header + header_length, length, JSON_ALLOW_NUL, NULL);
    requests->start += header_length + length;
    return true;
}

static void send_message(json_t *message)
{
    char *text = json_dumps(message, JSON_COMPACT);
    if (!text)
        out_of_memory();
    printf("Content-Length: %zu\r\n\r\n%s", strlen(text), text);
    fflush(stdout);
    free(text);
    json_decref(message);
}

void send_result(json_t *id, json_t *result)
{
    send_message(json_pack("{s:s, s:O, s:o?}", "jsonrpc", "2.0", "id", id, "result", result));
}

void send_notification(const char *method, json_t *parameters)
{
    send_message(json_pack("{s:s, s:s, s:o}", "jsonrpc", "2.0", "method", method, "params", parameters));
}

void send_error(json_t *id, int code, const char *message)
{
    send_message(json_pack("{s:s, s:O?, s:{s:i, s:s}}", "jsonrpc", "2.0", "id", id, "error", "code", code,
                           "message", message));
}
