%option reentrant bison-bridge bison-locations 8bit never-interactive
%option noyywrap noinput nounput nodefault warn
%option prefix="spec_" extra-type="Builder *"

%{
#include "syntax/parser.h"

#define YYSTYPE SPEC_STYPE
#define YYLTYPE SPEC_LTYPE
#define YY_DECL static int scan(YYSTYPE *yylval_param, YYLTYPE *yylloc_param, yyscan_t yyscanner)
#define YY_FATAL_ERROR(message) ((void)yy_fatal_error, out_of_memory())
#define YY_USER_ACTION                                                                              \
    *yylloc = (Span){yyextra->source, yyextra->offset, yyextra->offset + (uint32_t)yyleng};         \
    yyextra->offset = yylloc->end;

#define WITH_TEXT(token) (yylval->name = build_name(yyextra, *yylloc), token)
#define INSTEAD_OF(meant, token) (report_foreign_token(yyextra, *yylloc, meant), token)
%}

digits   [0-9]+
exponent [eE][-+]?{digits}

%%

[ \t\r\n\f\v]+                     { }
"//"[^\n]*                         |
"/*"([^*]|"*"+[^*/])*"*"+"/"       { keep_token(yyextra, TOKEN_COMMENT, *yylloc);
                                     if (yyextra->gave_up)
                                         return SPEC_EOF; }
"/*"([^*]|"*"+[^*/])*"*"*          { error_at(yyextra->diagnostics, *yylloc, "this comment never ends: '*/' is missing");
                                     yyextra->gave_up = true; }

"advanced"  return ADVANCED;
"and"       return AND;
"array"     return ARRAY;
"assume"    return ASSUME;
"baseline"  return BASELINE;
"by"        return BY;
"component" return COMPONENT;
"const"     return CONST;
"discharge" return DISCHARGE;
"disturbance" return DISTURBANCE;
"div"       return DIV;
"else"      return ELSE;
"ensures"   return ENSURES;
"enum"      return ENUM;
"every"     return EVERY;
"exists"    return EXISTS;
"extern"    return EXTERN;
"false"     return FALSE;
"follow"    return FOLLOW;
"for"       return FOR;
"forall"    return FORALL;
"fun"       return FUN;
"ghost"     return GHOST;
"guarantee" return GUARANTEE;
"Hz"        return HERTZ;
"if"        return IF;
"implies"   return IMPLIES;
"import"    return IMPORT;
"in"        return IN;
"input"     return INPUT;
"invariant" return INVARIANT;
"let"       return LET;
"match"     return MATCH;
"mod"       return MOD;
"ms"        return MILLISECONDS;
"not"       return NOT;
"lookahead" return LOOKAHEAD;
"ode"       return ODE;
"or"        return OR;
"output"    return OUTPUT;
"param"     return PARAM;
"record"    return RECORD;
"require"   return REQUIRE;
"resume"    return RESUME;
"s"         return SECONDS;
"simplex"   return SIMPLEX;
"state"     return STATE;
"step"      return STEP;
"sum"       return SUM;
"switch"    return SWITCH;
"system"    return SYSTEM;
"then"      return THEN;
"throughout" return THROUGHOUT;
"tick"      return TICK;
"true"      return TRUE;
"trusted"   return TRUSTED;
"type"      return TYPE;
"untrusted" return UNTRUSTED;
"us"        return MICROSECONDS;
"when"      return WHEN;
"within"    return WITHIN;

[A-Za-z_][A-Za-z0-9_]*             { if (yyleng > MAX_NAME_LENGTH)
                                         error_at(yyextra->diagnostics, *yylloc, "a name has at most %d characters",
                                                  MAX_NAME_LENGTH);
                                     return WITH_TEXT(ID); }
{digits}("."{digits})?{exponent}?  return WITH_TEXT(NUMBER);
{digits}"."/[^.0-9]                |
"."{digits}                        { error_at(yyextra->diagnostics, *yylloc,
                                              "a decimal needs digits on both sides of its point: write '%s%s%s'",
                                              yytext[0] == '.' ? "0" : "", yytext, yytext[0] == '.' ? "" : "0");
                                     return WITH_TEXT(NUMBER); }
\"[^"\n]*\"                        { yylval->name = (Name){arena_string(yyextra->arena, yytext + 1, (size_t)yyleng - 2), *yylloc};
                                     return STRING; }
\"[^"\n]*                          { error_at(yyextra->diagnostics, *yylloc, "this string has no closing '\"'");
                                     return SPEC_error; }

":="  return ASSIGN;
"->"  return ARROW;
".."  return DOTS;
"||"  return PARALLEL;
"=="  return EQ;
"!="  return NE;
"<="  return LE;
">="  return GE;
"<"   return LT;
">"   return GT;
"+"   return PLUS;
"-"   return MINUS;
"*"   return TIMES;
"/"   return OVER;
"="   return IS;
":"   return COLON;
";"   return SEMICOLON;
","   return COMMA;
"'"   return PRIME;
"."   return DOT;
"("   return OPEN;
")"   return CLOSE;
"["   return OPEN_SQUARE;
"]"   return CLOSE_SQUARE;
"}"   { yyextra->open_braces -= yyextra->open_braces > 0; return CLOSE_BRACE; }
"{"   { if (++yyextra->open_braces > MAX_BLOCK_DEPTH) {
            error_at(yyextra->diagnostics, *yylloc, "blocks nest more than %d deep", MAX_BLOCK_DEPTH);
            yyextra->gave_up = true;
        }
        return OPEN_BRACE; }

"&&"|"&"|"∧"          return INSTEAD_OF("and", AND);
"|"|"∨"               return INSTEAD_OF("or", OR);
"!"|"¬"               return INSTEAD_OF("not", NOT);
"=>"|"==>"|"⇒"|"⟹"   return INSTEAD_OF("implies", IMPLIES);
"<>"|"~="|"≠"         return INSTEAD_OF("!=", NE);
"=<"|"≤"              return INSTEAD_OF("<=", LE);
"≥"                   return INSTEAD_OF(">=", GE);
"−"|"–"|"—"           return INSTEAD_OF("-", MINUS);
"×"|"·"               return INSTEAD_OF("*", TIMES);
"%"                   return INSTEAD_OF("mod", MOD);
"→"                   return INSTEAD_OF("->", ARROW);
"µs"|"μs"             return INSTEAD_OF("us", MICROSECONDS);
\xC2\xA0              error_at(yyextra->diagnostics, *yylloc, "this is a no-break space; write an ordinary one");

[\xC2-\xF4][\x80-\xBF]{1,3}|.      { report_stray_character(yyextra, *yylloc); return SPEC_error; }

%%

int spec_lex(SPEC_STYPE *value, Span *at, void *scanner)
{
    Builder *builder = spec_get_extra(scanner);
    const bool stopped = builder->gave_up || builder->diagnostics->errors >= MAX_ERRORS;
    const int token = stopped ? SPEC_EOF : scan(value, at, scanner);
    if (token == SPEC_EOF)
        *at = (Span){builder->source, builder->offset, builder->offset};
    else
        keep_token(builder, token == ID ? TOKEN_NAME : token == NUMBER ? TOKEN_NUMBER : TOKEN_SYMBOL, *at);
    builder->previous = builder->current;
    builder->current = *at;
    return token;
}

static AstItems parse(Diagnostics *diagnostics, const Source *source, Tokens *tokens)
{
    Builder builder = {.arena = diagnostics->arena, .diagnostics = diagnostics, .source = source, .tokens = tokens};
    PUSH(builder.arena, diagnostics->sources, source);
    builder.current.source = source;
    yyscan_t scanner = NULL;
    if (spec_lex_init_extra(&builder, &scanner) != 0)
        out_of_memory();
    spec__scan_bytes(source->text, (int)source->length, scanner);
    spec_parse(scanner, &builder);
    spec_lex_destroy(scanner);
    return builder.items;
}

AstItems parse_source(Diagnostics *diagnostics, const Source *source)
{
    return parse(diagnostics, source, NULL);
}

Tokens parse_tokens(Diagnostics *diagnostics, const Source *source)
{
    Tokens tokens = {0};
    parse(diagnostics, source, &tokens);
    return tokens;
}
