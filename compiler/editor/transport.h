/* JSON-RPC messages, framed as the Language Server Protocol frames them. */
#ifndef CBSA_EDITOR_TRANSPORT_H
#define CBSA_EDITOR_TRANSPORT_H

#include "base/text.h"

#include <jansson.h>

enum { MAX_MESSAGE_BYTES = 64 << 20, MAX_HEADER_BYTES = 4096 };

typedef struct Requests {
    Text bytes;
    size_t start;
    const char *problem; /* why nothing more can be read */
} Requests;

/* One read. False at the end of the input. */
bool read_some(int descriptor, Text *bytes);
/* False until a whole message has come. `*message` is NULL where it is not JSON, and else the caller's. */
bool take_message(Requests *requests, json_t **message);

/* Each writes to standard output, and takes over its last argument. */
void send_result(json_t *id, json_t *result);
void send_notification(const char *method, json_t *parameters);
void send_error(json_t *id, int code, const char *message);

#endif
