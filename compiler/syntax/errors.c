/* The wording of syntax errors. */
#include "syntax/builder.h"

#include "base/suggest.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

enum { MOST_EXPECTED_SHOWN = 5 };

static bool contains(Strings words, const char *word)
{
    EACH (i, words)
        if (same(words.at[i], word))
            return true;
    return false;
}

static bool is_one_of(const char *token, const char *spaced_words)
{
    const size_t length = strlen(token);
    for (const char *at = spaced_words; length > 0 && (at = strstr(at, token)); at++)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

static bool is_reserved(const char *token)
{
    return is_one_of(token, " and div else exists false forall if implies mod not or then true ");
}

/* Where any name would do, every keyword that can be a name would too, and so with operators. */
static Strings summarise(Arena *arena, Strings expected)
{
    const bool takes_expression = contains(expected, "a number") && contains(expected, "a name");
    const bool takes_statement = contains(expected, "if") && !takes_expression;
    Strings shown = {0};
    if (takes_expression || takes_statement)
        PUSH(arena, shown, takes_expression ? "an expression" : "a statement");
    EACH (i, expected) {
        const char *token = expected.at[i];
        const bool is_phrase = strchr(token, ' ') != NULL;
        const bool is_word = isalpha((unsigned char)token[0]);
        if (takes_expression && (is_word || is_one_of(token, " ( [ - ")))
            continue;
        if (is_word && contains(expected, "a name") && (takes_statement || !is_phrase))
            continue;
        if (contains(expected, "*") &&
            is_one_of(token, " implies or and == != < <= > >= + - * / div mod . [ ( s ms us "))
            continue;
        PUSH(arena, shown, is_phrase ? token : arena_format(arena, "'%s'", token));
    }
    return shown;
}

static const char *advice(Builder *builder, const char *found, Strings expected)
{
    const char *before = span_text(builder->arena, builder->previous);
    const bool after_operand = contains(expected, "*");
    if (same(found, "=") && (after_operand || contains(expected, ":=")))
        return after_operand ? "write '==' to compare" : "write ':=' to assign";
    if (same(found, ":=") && contains(expected, "="))
        return "write '=' here; ':=' is for assignments in a step";
    if (same(found, "||") && after_operand)
        return "write 'or'; '||' puts parts side by side in a system";
    if (is_one_of(found, " == != < <= > >= ") && after_operand)
        return "comparisons do not chain; write 'a < b and b < c'";
    if (same(found, "in") && same(before, "]") && contains(expected, "[") && !after_operand)
        return "the range comes before the length, as in 'real in [0, 1][3]'";
    if (is_reserved(found) && contains(expected, "a name"))
        return arena_format(builder->arena, "'%s' is reserved and cannot be a name", found);
    if (same(before, "-") && same(found, "-"))
        return "a comment starts with '//'";
    if (!isalpha((unsigned char)found[0]))
        return NULL;
    if (isdigit((unsigned char)before[0]) && contains(expected, "ms") &&
        span_line(builder->previous) == span_line(builder->current))
        return "the units of time are 's', 'ms' and 'us'";
    Suggestion near = {.written = found};
    if (!contains(expected, "a name"))
        suggest_all(&near, expected);
    return near.nearest ? arena_format(builder->arena, "did you mean '%s'?", near.nearest) : NULL;
}

void report_syntax_error(Builder *builder, Span at, Strings expected)
{
    if (builder->gave_up)
        return;
    Arena *arena = builder->arena;
    const char *found = span_text(arena, at);
    const char *hint = advice(builder, found, expected);
    const bool at_end = at.start == at.end;
    const bool new_line = at_end || span_line(at) > span_line(builder->previous);
    const Span after_previous = {at.source, builder->previous.end, builder->previous.end};
    if (!hint && new_line && contains(expected, ";")) {
        error_at(builder->diagnostics, after_previous, "expected ';' after '%s'",
                 span_text(arena, builder->previous));
        return;
    }
    Strings shown = summarise(arena, expected);
    if (shown.count > MOST_EXPECTED_SHOWN &&
        (contains(expected, "component") || contains(expected, "guarantee"))) {
        shown.count = 0;
        PUSH(arena, shown,
             contains(expected, "component") ? "a definition such as 'const', 'component' or 'system'"
                                             : "a member such as 'input', 'guarantee' or 'step'");
        if (contains(expected, "}"))
            PUSH(arena, shown, "'}'");
    }
    error_at(builder->diagnostics, at_end ? after_previous : at, "expected %s, found %s%s%s",
             shown.count > 0 ? join_words(arena, shown, "or") : "an operator",
             at_end ? "the end of the file" : arena_format(arena, "'%s'", found), hint ? "; " : "",
             hint ? hint : "");
}

void report_foreign_token(Builder *builder, Span at, const char *meant)
{
    error_at(builder->diagnostics, at, "'%s' is not part of the language; write '%s'",
             build_name(builder, at).text, meant);
}

void report_stray_character(Builder *builder, Span at)
{
    const char *text = build_name(builder, at).text;
    const unsigned char first = (unsigned char)text[0];
    if (first < ' ' || first == 0x7F || utf8_length(text, strlen(text)) == 0)
        error_at(builder->diagnostics, at, "stray byte 0x%02X", first);
    else
        error_at(builder->diagnostics, at, "stray character '%s'%s", text,
                 first == '#'    ? "; a comment starts with '//'"
                 : first == '^'  ? "; write a power as 'pow(x, 2)' or 'x * x'"
                 : first >= 0x80 ? "; outside comments a spec is ASCII"
                                 : "");
}
