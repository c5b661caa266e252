/* As much of OMG IDL as ROS 2 uses: modules, structs, typedefs, arrays and sequences. */
#include "logs/ros/types.h"

#include <ctype.h>
#include <string.h>

typedef struct Parser {
    Definitions *definitions;
    const char *token; /* empty at the end */
    size_t length;
    const char *package; /* the outermost module, and a slash */
    size_t modules;
    const char *problem;
} Parser;

static const char *past_gap(const char *text)
{
    for (;;) {
        text += strspn(text, " \t\r\n");
        if (*text == '#' || starts_with(text, "//") || starts_with(text, "===") ||
            starts_with(text, "IDL: ")) {
            text += strcspn(text, "\n");
        } else if (starts_with(text, "/*")) {
            for (text += 2; *text && !starts_with(text, "*/");)
                text++;
            text += *text ? 2 : 0;
        } else {
            return text;
        }
    }
}

static bool is_in_word(char letter)
{
    return isalnum((unsigned char)letter) || letter == '_' || letter == ':';
}

static void advance(Parser *parser)
{
    const char *start = past_gap(parser->token + parser->length);
    const char *end = start + (*start != '\0');
    if (*start == '"' || *start == '\'') {
        while (*end && *end != *start)
            end += 1 + (end[0] == '\\' && end[1]);
        end += *end != '\0';
    }
    while (is_in_word(*start) && is_in_word(*end))
        end++;
    parser->token = start;
    parser->length = (size_t)(end - start);
}

static bool accept(Parser *parser, const char *word)
{
    const bool is_there = parser->length == strlen(word) && starts_with(parser->token, word);
    if (is_there)
        advance(parser);
    return is_there;
}

static void fail(Parser *parser)
{
    if (!parser->problem)
        parser->problem = arena_format(parser->definitions->arena, "its IDL cannot be understood at '%.*s'",
                                       (int)strnlen(parser->token, 30), parser->token);
    parser->token = "";
    parser->length = 0;
}

static void expect(Parser *parser, const char *word)
{
    if (!accept(parser, word))
        fail(parser);
}

static void skip_past(Parser *parser, const char *word)
{
    while (*parser->token && !accept(parser, word))
        advance(parser);
}

static const char *take_name(Parser *parser)
{
    if (!is_in_word(*parser->token) || parser->length > MAX_NAME_BYTES)
        fail(parser);
    const char *name = arena_string(parser->definitions->arena, parser->token, parser->length);
    advance(parser);
    return name;
}

/* `@default (value="(0, 1)")` and the like. Those that would change the layout are refused. */
static void skip_annotations(Parser *parser)
{
    while (accept(parser, "@")) {
        if (starts_with(parser->token, "optional") || starts_with(parser->token, "mutable"))
            fail(parser);
        advance(parser);
        for (size_t open = accept(parser, "("); open > 0 && *parser->token; advance(parser))
            open = open + (*parser->token == '(') - (*parser->token == ')');
    }
}

static const char *read_integer_type(Parser *parser)
{
    const bool is_unsigned = accept(parser, "unsigned");
    const int bits = accept(parser, "short")   ? 16
                     : !accept(parser, "long") ? 0
                     : accept(parser, "long")  ? 64
                                               : 32;
    if ((bits == 0 && is_unsigned) || (bits > 0 && accept(parser, "double")))
        fail(parser);
    return bits == 0 ? NULL
                     : arena_format(parser->definitions->arena, "%sint%d", is_unsigned ? "u" : "", bits);
}

static const char *read_simple_type(Parser *parser)
{
    static const char *const aliases[][2] = {{"boolean", "bool"},
                                             {"octet", "uint8"},
                                             {"char", "uint8"},
                                             {"float", "float32"},
                                             {"double", "float64"}};
    Arena *arena = parser->definitions->arena;
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (accept(parser, aliases[i][0]))
            return aliases[i][1];
    if (starts_with(parser->token, "wstring") || starts_with(parser->token, "wchar"))
        fail(parser);
    const char *integer = read_integer_type(parser);
    const char *name = integer ? integer : take_name(parser);
    if (same(name, "string") && accept(parser, "<"))
        skip_past(parser, ">");
    name += strspn(name, ":");
    const char *last = strrchr(name, ':');
    return shape_scalar(name) ? name
           : last             ? arena_format(arena, "%.*s/%s", (int)strcspn(name, ":"), name, last + 1)
                              : arena_format(arena, "%s%s", parser->package, name);
}

/* `sequence<double, 5> name[2];` */
static Declaration read_declaration(Parser *parser)
{
    Arena *arena = parser->definitions->arena;
    Declaration member = {0};
    while (member.lengths.count <= MAX_SHAPE_DEPTH && accept(parser, "sequence")) {
        expect(parser, "<");
        PUSH(arena, member.lengths, ANY_LENGTH);
    }
    member.type = read_simple_type(parser);
    EACH (i, member.lengths)
        skip_past(parser, ">");
    member.name = take_name(parser);
    Indices outer = {0};
    for (size_t length = 0;
         outer.count <= MAX_SHAPE_DEPTH && (length = read_array_length(&parser->token)) > 0;) {
        PUSH(arena, outer, length);
        parser->length = 0;
        advance(parser);
    }
    while (outer.count > 0)
        PUSH(arena, member.lengths, outer.at[--outer.count]);
    expect(parser, ";");
    return member;
}

static Definition *define_here(Parser *parser, const char *name)
{
    return define(parser->definitions,
                  arena_format(parser->definitions->arena, "%s%s", parser->package, name));
}

static void read_struct(Parser *parser)
{
    Definition *definition = define_here(parser, take_name(parser));
    expect(parser, "{");
    while (!parser->problem && !accept(parser, "}")) {
        skip_annotations(parser);
        Declaration member = read_declaration(parser);
        member.name = same(member.name, "structure_needs_at_least_one_member") ? "" : member.name;
        declare(parser->definitions, definition, member);
        parser->problem = parser->problem ? parser->problem : definition->problem;
    }
    expect(parser, ";");
}

static void read_typedef(Parser *parser)
{
    const Declaration member = read_declaration(parser);
    Definition *definition = define_here(parser, member.name);
    definition->is_alias = true;
    declare(parser->definitions, definition, member);
}

static void open_module(Parser *parser)
{
    const char *name = take_name(parser);
    if (parser->modules++ == 0)
        parser->package = arena_format(parser->definitions->arena, "%s/", name);
    expect(parser, "{");
}

const char *read_idl(Definitions *definitions, const char *text)
{
    Parser parser = {.definitions = definitions, .token = text, .package = "/"};
    for (advance(&parser); *parser.token && !parser.problem;) {
        skip_annotations(&parser);
        if (accept(&parser, "module")) {
            open_module(&parser);
        } else if (accept(&parser, "struct")) {
            read_struct(&parser);
        } else if (accept(&parser, "typedef")) {
            read_typedef(&parser);
        } else if (accept(&parser, "const")) {
            skip_past(&parser, ";");
        } else if (parser.modules > 0 && accept(&parser, "}")) {
            parser.modules--;
            expect(&parser, ";");
        } else {
            fail(&parser);
        }
    }
    return parser.problem;
}
