#include "derive/wrap.h"

#include "base/text.h"

#include <string.h>

enum { WIDTH = 100 };

static bool is_connective(const char *at)
{
    return starts_with(at, " and ") || starts_with(at, " or ");
}

/* Of a connective and the operand after it. */
static size_t operand_length(const char *connective)
{
    size_t length = 1;
    for (size_t depth = 0; connective[length] &&
                           (depth > 0 || (connective[length] != ')' && !is_connective(connective + length)));
         length++) {
        depth += connective[length] == '(';
        depth -= connective[length] == ')';
    }
    return length;
}

const char *wrapped(Arena *arena, const char *statement, const char *margin)
{
    const size_t indentation = strlen(strchr(margin, '\n') + 1);
    Text text = {.arena = arena};
    size_t column = indentation;
    size_t depth = 0;
    for (const char *at = statement; *at; at++) {
        if (is_connective(at) && column + operand_length(at) > WIDTH) {
            text_add(&text, margin);
            for (size_t level = 0; level <= depth; level++)
                text_add(&text, INDENT);
            column = indentation + (depth + 1) * strlen(INDENT);
            continue;
        }
        text_add_bytes(&text, at, 1);
        column++;
        depth += *at == '(';
        depth -= *at == ')';
    }
    return text_string(&text);
}
