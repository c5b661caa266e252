#include "syntax/format.h"

#include "base/text.h"

#include <string.h>

enum { INDENT = 4, DEEPEST_CONTINUATION = 8, FARTHEST_COMMENT = 100 };

typedef struct OutputLine {
    Text code;           /* empty for a blank line */
    const char *comment; /* a `//` comment after the code, or NULL */
} OutputLine;

typedef struct Formatter {
    Arena *arena;
    VEC(OutputLine) lines;
    const Token *previous; /* not counting comments */
    bool after_operand, after_sign, in_enum;
    size_t braces;
    Indices brackets; /* for each open one, the indentation of the line that opened it */
    size_t continuation;
} Formatter;

static bool is(const Token *token, const char *symbol)
{
    return token && token->kind == TOKEN_SYMBOL && token->at.end - token->at.start == strlen(symbol) &&
           starts_with(token->at.source->text + token->at.start, symbol);
}

static bool is_any(const Token *token, const char *characters)
{
    return token && token->kind == TOKEN_SYMBOL && token->at.end - token->at.start == 1 &&
           strchr(characters, token->at.source->text[token->at.start]);
}

static const char *token_text(Arena *arena, Token token)
{
    const char *start = token.at.source->text + token.at.start;
    size_t length = token.at.end - token.at.start;
    while (strchr(" \t\r", start[length - 1]))
        length--;
    return arena_string(arena, start, length);
}

static bool ends_operand(const Token *token)
{
    return token->kind != TOKEN_SYMBOL || is_any(token, ")]s") || is(token, "ms") || is(token, "us") ||
           is(token, "true") || is(token, "false");
}

static bool needs_space(const Formatter *formatter, const Token *token)
{
    const Token *previous = formatter->previous;
    /* Without it, `1 .x` would start a decimal. */
    if (is(token, "."))
        return previous->kind == TOKEN_NUMBER;
    if (is_any(token, ",;:)]'") || is(token, "..") || is_any(previous, "([.") || is(previous, ".."))
        return false;
    if (formatter->after_sign)
        return is(token, "-");
    if (is(token, "("))
        return previous->kind != TOKEN_NAME;
    return !is(token, "[") || !formatter->after_operand;
}

static size_t continuation_of(const Formatter *formatter, const Token *token)
{
    const Token *previous = formatter->previous;
    if (formatter->brackets.count > 0)
        return LAST(formatter->brackets) +
               (!is_any(token, ")]") && LAST(formatter->brackets) < DEEPEST_CONTINUATION);
    return previous && !is_any(previous, ";{}") && !is_any(token, "{}") && !formatter->in_enum;
}

static void start_line(Formatter *formatter, const Token *token, bool after_blank)
{
    const OutputLine empty = {.code.arena = formatter->arena};
    if (after_blank && !is(token, "}") && !is(token - 1, "{"))
        PUSH(formatter->arena, formatter->lines, empty);
    PUSH(formatter->arena, formatter->lines, empty);
    formatter->continuation = continuation_of(formatter, token);
    const size_t depth = formatter->braces - is(token, "}") + formatter->continuation;
    text_format(&LAST(formatter->lines).code, "%*s", (int)(INDENT * depth), "");
}

static void follow_nesting(Formatter *formatter, const Token *token)
{
    if (is_any(token, "(["))
        PUSH(formatter->arena, formatter->brackets, formatter->continuation);
    formatter->brackets.count -= is_any(token, ")]");
    formatter->braces = formatter->braces + is(token, "{") - is(token, "}");
    formatter->in_enum = is(token, "enum") || (formatter->in_enum && !is(token, "}"));
    formatter->after_sign = is(token, "-") && !formatter->after_operand;
    formatter->after_operand = ends_operand(token);
    formatter->previous = token;
}

static size_t breaks_before(const Token *token)
{
    size_t breaks = 0;
    for (uint32_t i = token[-1].at.end; i < token->at.start; i++)
        breaks += token->at.source->text[i] == '\n';
    return breaks;
}

static void add_token(Formatter *formatter, const Token *token, bool is_first)
{
    const size_t breaks = is_first ? 1 : breaks_before(token);
    const char *text = token_text(formatter->arena, *token);
    if (breaks > 0) {
        start_line(formatter, token, breaks > 1);
    } else if (starts_with(text, "//")) {
        LAST(formatter->lines).comment = text;
        return;
    } else if (token->kind == TOKEN_COMMENT ||
               (token[-1].kind == TOKEN_COMMENT ? !is_any(token, ",;)]") : needs_space(formatter, token))) {
        text_add(&LAST(formatter->lines).code, " ");
    }
    text_add(&LAST(formatter->lines).code, text);
    if (token->kind != TOKEN_COMMENT)
        follow_nesting(formatter, token);
}

static size_t width_of(const Text *code)
{
    size_t width = 0;
    for (size_t i = 0; i < code->length; i++)
        width = code->bytes[i] == '\n' ? 0 : width + ((code->bytes[i] & 0xC0) != 0x80);
    return width;
}

/* Comments that end consecutive lines start in one column. */
static size_t comment_column(const Formatter *formatter, size_t first)
{
    size_t column = 0;
    for (size_t i = first; i < formatter->lines.count && formatter->lines.at[i].comment; i++) {
        const size_t width = width_of(&formatter->lines.at[i].code);
        column = width > column && width < FARTHEST_COMMENT ? width : column;
    }
    return column;
}

static const char *join_lines(const Formatter *formatter, const char *line_end)
{
    Text text = {.arena = formatter->arena};
    size_t column = 0;
    EACH (i, formatter->lines) {
        const OutputLine *line = &formatter->lines.at[i];
        text_add(&text, text_string(&line->code));
        if (line->comment) {
            const size_t width = width_of(&line->code);
            column = i > 0 && line[-1].comment ? column : comment_column(formatter, i);
            text_format(&text, "%*s %s", column > width ? (int)(column - width) : 0, "", line->comment);
        }
        text_add(&text, line_end);
    }
    return text_string(&text);
}

/* A file is about to be replaced, so a slip in the rules above must not be able to change its meaning. */
static bool has_tokens(Arena *arena, const char *text, Tokens tokens)
{
    Diagnostics again = {.arena = arena};
    const char *problem = NULL;
    const Source *source = source_from_bytes(arena, "", text, strlen(text), &problem);
    const Tokens found = source ? parse_tokens(&again, source) : (Tokens){0};
    bool equal = again.errors == 0 && found.count == tokens.count;
    for (size_t i = 0; equal && i < tokens.count; i++)
        equal = same(token_text(arena, found.at[i]), token_text(arena, tokens.at[i]));
    return equal;
}

const char *format_source(Diagnostics *diagnostics, const Source *source)
{
    const Tokens tokens = parse_tokens(diagnostics, source);
    if (diagnostics->errors > 0)
        return NULL;
    Formatter formatter = {.arena = diagnostics->arena};
    EACH (i, tokens)
        add_token(&formatter, &tokens.at[i], i == 0);
    const char *text = join_lines(&formatter, strstr(source->text, "\r\n") ? "\r\n" : "\n");
    if (has_tokens(formatter.arena, text, tokens))
        return text;
    error_at(diagnostics, (Span){source, 0, 0},
             "formatting would change this file's tokens; this is a fault in cbsa");
    return NULL;
}
