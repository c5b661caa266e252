%require "3.6"
%expect 0
%locations
%define api.pure full
%define api.prefix {spec_}
%define api.location.type {Span}
%define api.header.include {"syntax/parser.h"}
%define parse.error custom
%define parse.lac full
%param {void *scanner}
%parse-param {Builder *builder}

%code requires {
#include "syntax/builder.h"
}

%code provides {
int spec_lex(SPEC_STYPE *value, Span *at, void *scanner);
}

%code {
#define YYMAXDEPTH (5 * MAX_EXPRESSION_DEPTH)
#define YYLLOC_DEFAULT(whole, parts, count)                                                          \
    ((whole) = (Span){builder->source, (count) ? YYRHSLOC(parts, 1).start : YYRHSLOC(parts, 0).end,  \
                      YYRHSLOC(parts, count).end})

#define ADD(list, item) PUSH(builder->arena, list, item)
#define WORD(at) build_name(builder, at)
#define EXPR(kind, at, name, a, b, c) build_expr(builder, kind, at, name, a, b, c)
#define BINARY(at, left, operator, right) EXPR(AST_BINARY, at, WORD(operator), left, right, NULL)
#define STMT(...) build_stmt(builder, (AstStmt){__VA_ARGS__})
#define MEMBER(...) build_member(builder, (AstMember){__VA_ARGS__})
#define ITEM(...) build_item(builder, (AstItem){__VA_ARGS__})

static void spec_error(const Span *at, void *scanner, Builder *builder, const char *message);
}

%initial-action { @$ = builder->current; }

%union {
    bool flag;
    Name name;
    Names names;
    AstExpr *expr;
    AstExprs exprs;
    AstType *type;
    AstDeclaration declaration;
    AstDeclarations declarations;
    AstClauses clauses;
    AstStmt *stmt;
    AstBlock block;
    AstArms arms;
    AstEquation equation;
    AstEquations equations;
    AstEntry entry;
    AstEntries entries;
    AstMemberKind member_kind;
    AstMember *member;
    AstMembers members;
    AstBindings bindings;
    AstPart *part;
    AstParts parts;
}

%token <name> ID "a name" NUMBER "a number" STRING "a quoted path"
%token AND "and" DIV "div" ELSE "else" EXISTS "exists" FALSE "false" FORALL "forall" IF "if"
       IMPLIES "implies" MOD "mod" NOT "not" OR "or" THEN "then" TRUE "true"
%token ADVANCED "advanced" ASSUME "assume" BASELINE "baseline" BY "by" COMPONENT "component" CONST "const"
       DISCHARGE "discharge" ENSURES "ensures" ENUM "enum" EVERY "every" EXTERN "extern" FOLLOW "follow"
       FUN "fun" GHOST "ghost" GUARANTEE "guarantee" IMPORT "import" IN "in" INPUT "input"
       INVARIANT "invariant" LET "let" MATCH "match" OUTPUT "output" PARAM "param" RECORD "record"
       REQUIRE "require" RESUME "resume" SIMPLEX "simplex" STATE "state" STEP "step" SWITCH "switch"
       SYSTEM "system" TICK "tick" TRUSTED "trusted" TYPE "type" UNTRUSTED "untrusted" WHEN "when"
       SECONDS "s" MILLISECONDS "ms" MICROSECONDS "us" HERTZ "Hz" ARRAY "array" FOR "for" SUM "sum"
       DISTURBANCE "disturbance" LOOKAHEAD "lookahead" ODE "ode" THROUGHOUT "throughout" WITHIN "within"
%token ASSIGN ":=" ARROW "->" DOTS ".." PARALLEL "||" EQ "==" NE "!=" LE "<=" GE ">=" LT "<" GT ">"
       PLUS "+" MINUS "-" TIMES "*" OVER "/" IS "=" COLON ":" SEMICOLON ";" COMMA "," DOT "."
       OPEN "(" CLOSE ")" OPEN_SQUARE "[" CLOSE_SQUARE "]" OPEN_BRACE "{" CLOSE_BRACE "}" PRIME "'"

%type <flag> extern ghost
%type <name> name bound_name reference
%type <names> names optional_names references by follow
%type <expr> expr duration target rate optional_rate value ensures switch_when resume_when tolerance
%type <exprs> exprs optional_exprs
%type <type> type scalar_type optional_type
%type <declaration> declaration parameter
%type <declarations> fields parameters optional_parameters
%type <clauses> promises
%type <stmt> stmt branch call
%type <block> block stmts otherwise
%type <arms> arms
%type <equation> equation
%type <equations> equations
%type <entry> entry
%type <entries> entries
%type <member_kind> variable_kind clause_kind
%type <member> member
%type <members> body members
%type <bindings> bindings optional_bindings
%type <part> part
%type <parts> parts optional_parts

/* At the start of a statement, `match [` and `require [` open an array, not an element of a variable. */
%precedence "match" "require"
%precedence "else"
%right "implies"
%left "or"
%left "and"
%precedence "not"
%nonassoc "==" "!=" "<" "<=" ">" ">="
%left "+" "-"
%left "*" "/" "div" "mod"
%precedence NEGATION
%precedence "." "["

%%

file: %empty | file item ;

item
    : "import" STRING ";"                       { ITEM(.kind = AST_IMPORT, .name = $2); }
    | "tick" duration ";"                       { ITEM(.kind = AST_TICK, .value = $2); }
    | "tick" NUMBER "Hz" ";"
        { AstExpr *rate = EXPR(AST_DURATION, ((Span){builder->source, @2.start, @3.end}), $2, NULL, NULL, NULL);
          rate->unit = WORD(@3);
          ITEM(.kind = AST_TICK, .value = rate); }
    | "const" name optional_type "=" expr ";"   { ITEM(.kind = AST_CONST, .name = $2, .type = $3, .value = $5); }
    | "type" name "=" type ";"                  { ITEM(.kind = AST_ALIAS, .name = $2, .type = $4); }
    | "enum" name "{" names "}"                 { ITEM(.kind = AST_ENUM, .name = $2, .enumerators = $4); }
    | "record" name "{" fields "}"              { ITEM(.kind = AST_RECORD, .name = $2, .fields = $4); }
    | "fun" name "(" optional_parameters ")" ":" type "=" expr ";"
        { ITEM(.kind = AST_FUN, .name = $2, .fields = $4, .type = $7, .value = $9); }
    | "extern" "fun" name "(" optional_parameters ")" ":" type ensures ";"
        { ITEM(.kind = AST_FUN, .is_extern = true, .name = $3, .fields = $5, .type = $8, .value = $9); }
    | extern "component" name rate body
        { ITEM(.kind = AST_COMPONENT, .is_extern = $1, .name = $3, .value = $4, .members = $5); }
    | "system" name optional_parts body         { ITEM(.kind = AST_SYSTEM, .name = $2, .parts = $3, .members = $4); }
    | "lookahead" name "(" exprs ")" "in" name "{" entries "}"
        { ITEM(.kind = AST_LOOKAHEAD, .name = $2, .arguments = $4, .system = $7, .entries = $9); }
    | error ";"                                 { yyerrok; }
    | error skipped_block
    ;

entries
    : %empty                        { $$ = (AstEntries){0}; }
    | entries entry                 { $$ = $1; ADD($$, $2); }
    | entries error ";"             { $$ = $1; yyerrok; }
    ;
entry
    : name "=" expr ";"                     { $$ = (AstEntry){.word = $1, .value = $3}; }
    | name expr ";"                         { $$ = (AstEntry){.word = $1, .subject = $2}; }
    | name expr "=" expr tolerance ";"      { $$ = (AstEntry){$1, $2, $4, $5}; }
    ;

/* After an error, a whole block is passed over, so that its insides are not read out of context. */
skipped_block: "{" skipped "}" ;
skipped: %empty | skipped skipped_block | skipped skipped_token ;
skipped_token
    : name { (void)$1; } | NUMBER { (void)$1; } | STRING { (void)$1; } | "and" | "div" | "else" | "exists" | "false" | "forall" | "if"
    | "implies" | "mod" | "not" | "or" | "then" | "true" | ":=" | "->" | ".." | "||" | "==" | "!=" | "<=" | ">="
    | "<" | ">" | "+" | "-" | "*" | "/" | "=" | ":" | ";" | "," | "." | "(" | ")" | "[" | "]" | "'"
    ;

extern: %empty { $$ = false; } | "extern" { $$ = true; } ;
ensures: %empty { $$ = NULL; } | "ensures" expr { $$ = $2; } ;
rate: "every" expr { $$ = $2; } ;
optional_rate: %empty { $$ = NULL; } | rate ;
value: %empty { $$ = NULL; } | "=" expr { $$ = $2; } ;

fields
    : %empty                        { $$ = (AstDeclarations){0}; }
    | fields names ":" type ";"     { $$ = $1; ADD($$, ((AstDeclaration){$2, $4, NULL})); }
    | fields error ";"              { $$ = $1; yyerrok; }
    ;

optional_parameters: %empty { $$ = (AstDeclarations){0}; } | parameters ;
parameters
    : parameter                     { $$ = (AstDeclarations){0}; ADD($$, $1); }
    | parameters "," parameter      { $$ = $1; ADD($$, $3); }
    ;
parameter: name ":" type            { $$ = (AstDeclaration){.type = $3}; ADD($$.names, $1); } ;

optional_type: %empty { $$ = NULL; } | ":" type { $$ = $2; } ;
type
    : scalar_type
    | type "[" expr "]"             { $$ = $1; ADD($$->lengths, $3); }
    ;
scalar_type
    : name                              { $$ = NEW(builder->arena, AstType); $$->name = $1; }
    | name "in" "[" expr "," expr "]"   { $$ = NEW(builder->arena, AstType); *$$ = (AstType){$1, $4, $6, {0}}; }
    ;

optional_parts: %empty { $$ = (AstParts){0}; } | "=" parts { $$ = $2; } ;
parts
    : part                          { $$ = (AstParts){0}; ADD($$, *$1); }
    | parts "||" part               { $$ = $1; ADD($$, *$3); }
    ;
part
    : name optional_bindings            { $$ = NEW(builder->arena, AstPart); *$$ = (AstPart){.unit = $1, .bindings = $2}; }
    | name ":" name optional_bindings   { $$ = NEW(builder->arena, AstPart); *$$ = (AstPart){$1, $3, $4}; }
    ;
optional_bindings: %empty { $$ = (AstBindings){0}; } | "(" bindings ")" { $$ = $2; } ;
bindings
    : name "=" expr                 { $$ = (AstBindings){0}; ADD($$, ((AstBinding){$1, $3})); }
    | bindings "," name "=" expr    { $$ = $1; ADD($$, ((AstBinding){$3, $5})); }
    ;

body: "{" members "}" { $$ = $2; } | "{" members error "}" { $$ = $2; } ;
members
    : %empty                        { $$ = (AstMembers){0}; }
    | members member                { $$ = $1; ADD($$, $2); }
    | members error ";"             { $$ = $1; yyerrok; }
    | members error skipped_block   { $$ = $1; }
    ;
member
    : ghost variable_kind declaration ";"   { $$ = MEMBER(.kind = $2, .at = @2, .ghost = $1, .declaration = $3); }
    | "param" declaration ";"               { $$ = MEMBER(.kind = AST_PARAM, .at = @1, .declaration = $2); }
    | clause_kind name optional_rate ":" expr by ";"
        { $$ = MEMBER(.kind = $1, .at = @1, .clause = {$2, {builder->source, @1.start, @5.end}, $3, $5, $6}); }
    | clause_kind name "throughout" ":" expr by ";"
        { $$ = MEMBER(.kind = $1, .at = @1, .clause = {$2, {builder->source, @1.start, @5.end}, NULL, $5, $6, WORD(@3)}); }
    | "disturbance" declaration ";"         { $$ = MEMBER(.kind = AST_DISTURBANCE, .at = @1, .declaration = $2); }
    | "ode" name "{" equations "}"
        { $$ = MEMBER(.kind = AST_ODE, .at = @1, .clause = {$2, @$}, .equations = $4); }
    | "discharge" reference "by" references ";"
        { $$ = MEMBER(.kind = AST_DISCHARGE, .at = @1, .clause = {.name = $2, .by = $4}); }
    | "step" optional_rate block            { $$ = MEMBER(.kind = AST_STEP, .at = @1, .clause.rate = $2, .body = $3); }
    ;
equations
    : equation                      { $$ = (AstEquations){0}; ADD($$, $1); }
    | equations equation            { $$ = $1; ADD($$, $2); }
    | equations error ";"           { $$ = $1; yyerrok; }
    | error ";"                     { $$ = (AstEquations){0}; yyerrok; }
    ;
equation: target "'" "=" expr tolerance ";" { $$ = (AstEquation){$1, $4, $5}; } ;
tolerance: %empty { $$ = NULL; } | "within" expr { $$ = $2; } ;
ghost: %empty { $$ = false; } | "ghost" { $$ = true; } ;
variable_kind: "input" { $$ = AST_INPUT; } | "output" { $$ = AST_OUTPUT; } | "state" { $$ = AST_STATE; } ;
clause_kind: "assume" { $$ = AST_ASSUME; } | "guarantee" { $$ = AST_GUARANTEE; } | "invariant" { $$ = AST_INVARIANT; } ;
declaration: names ":" type value { $$ = (AstDeclaration){$1, $3, $4}; } ;
by: %empty { $$ = (Names){0}; } | "by" references { $$ = $2; } ;
references
    : reference                     { $$ = (Names){0}; ADD($$, $1); }
    | references "," reference      { $$ = $1; ADD($$, $3); }
    ;
reference: name | reference "." name { $$ = build_dotted(builder, $1, $3); } ;

block: "{" stmts "}" { $$ = $2; } | "{" stmts error "}" { $$ = $2; } ;
stmts
    : %empty                        { $$ = (AstBlock){0}; }
    | stmts stmt                    { $$ = $1; ADD($$, $2); }
    | stmts error ";"               { $$ = $1; yyerrok; }
    | stmts error skipped_block     { $$ = $1; }
    ;
stmt
    : target ":=" expr ";"          { $$ = STMT(.kind = AST_ASSIGN, .at = @$, .target = $1, .value = $3); }
    | "let" name "=" expr ";"       { $$ = STMT(.kind = AST_LET, .at = @$, .name = $2, .value = $4); }
    | "require" expr ";"            { $$ = STMT(.kind = AST_REQUIRE, .at = @$, .value = $2); }
    | branch
    | "for" name "in" expr ".." expr block
        { $$ = STMT(.kind = AST_FOR, .at = @1, .name = $2, .low = $4, .high = $6, .body = $7); }
    | "match" expr "{" arms "}"     { $$ = STMT(.kind = AST_MATCH, .at = @1, .value = $2, .arms = $4); }
    | "untrusted" call ";"          { $$ = $2; $$->kind = AST_UNTRUSTED; $$->at.start = @1.start; }
    | "trusted" call promises ";"   { $$ = $2; $$->kind = AST_TRUSTED; $$->at.start = @1.start; $$->ensures = $3; }
    | "simplex" name "{" follow switch_when resume_when "advanced" block "baseline" block "}"
        { $$ = STMT(.kind = AST_SIMPLEX, .at = {builder->source, @1.start, @2.end}, .name = $2, .leaders = $4,
                    .switch_when = $5, .resume_when = $6, .body = $8, .otherwise = $10); }
    | "simplex" name "{" error skipped "}"  { $$ = STMT(.kind = AST_SIMPLEX, .at = @1, .name = $2); }
    ;
branch: "if" expr block otherwise   { $$ = STMT(.kind = AST_BRANCH, .at = @1, .value = $2, .body = $3, .otherwise = $4); } ;
otherwise
    : %empty                        { $$ = (AstBlock){0}; }
    | "else" block                  { $$ = $2; }
    | "else" branch                 { $$ = (AstBlock){0}; ADD($$, $2); }
    ;
arms
    : %empty                        { $$ = (AstArms){0}; }
    | arms name block               { $$ = $1; ADD($$, ((AstArm){$2, $3})); }
    | arms error skipped_block      { $$ = $1; }
    ;
call: name "(" optional_names ")" "->" "(" optional_names ")"
        { $$ = STMT(.at = @$, .name = $1, .reads = $3, .writes = $7); } ;
promises
    : %empty                            { $$ = (AstClauses){0}; }
    | promises "ensures" name ":" expr
        { $$ = $1; ADD($$, ((AstClause){.name = $3, .at = {builder->source, @2.start, @5.end}, .condition = $5})); }
    ;
follow: %empty { $$ = (Names){0}; } | "follow" names ";" { $$ = $2; } ;
switch_when: %empty { $$ = NULL; } | "switch" "when" expr ";" { $$ = $3; } ;
resume_when: %empty { $$ = NULL; } | "resume" "when" expr ";" { $$ = $3; } ;

target
    : name                          { $$ = EXPR(AST_NAME, @$, $1, NULL, NULL, NULL); }
    | target "." name               { $$ = EXPR(AST_FIELD, @$, $3, $1, NULL, NULL); }
    | target "[" expr "]"           { $$ = EXPR(AST_INDEX, @$, WORD(@2), $1, $3, NULL); }
    ;

expr
    : NUMBER                        { $$ = EXPR(AST_NUMBER, @$, $1, NULL, NULL, NULL); }
    | duration
    | "true"                        { $$ = EXPR(AST_BOOLEAN, @$, WORD(@1), NULL, NULL, NULL); }
    | "false"                       { $$ = EXPR(AST_BOOLEAN, @$, WORD(@1), NULL, NULL, NULL); }
    | name                          { $$ = EXPR(AST_NAME, @$, $1, NULL, NULL, NULL); }
    | name "(" optional_exprs ")"   { $$ = build_list(builder, AST_CALL, @$, $1, $3); }
    | "[" exprs "]"                 { $$ = build_list(builder, AST_ARRAY, @$, WORD(@1), $2); }
    | "(" expr ")"                  { $$ = $2; $$->at = @$; }
    | expr "." name                 { $$ = EXPR(AST_FIELD, @$, $3, $1, NULL, NULL); }
    | expr "[" expr "]"             { $$ = EXPR(AST_INDEX, @$, WORD(@2), $1, $3, NULL); }
    | "-" expr %prec NEGATION       { $$ = EXPR(AST_UNARY, @$, WORD(@1), $2, NULL, NULL); }
    | "not" expr                    { $$ = EXPR(AST_UNARY, @$, WORD(@1), $2, NULL, NULL); }
    | expr "*" expr                 { $$ = BINARY(@$, $1, @2, $3); }
    | expr "/" expr                 { $$ = BINARY(@$, $1, @2, $3); }
    | expr "div" expr               { $$ = BINARY(@$, $1, @2, $3); }
    | expr "mod" expr               { $$ = BINARY(@$, $1, @2, $3); }
    | expr "+" expr                 { $$ = BINARY(@$, $1, @2, $3); }
    | expr "-" expr                 { $$ = BINARY(@$, $1, @2, $3); }
    | expr "==" expr                { $$ = BINARY(@$, $1, @2, $3); }
    | expr "!=" expr                { $$ = BINARY(@$, $1, @2, $3); }
    | expr "<" expr                 { $$ = BINARY(@$, $1, @2, $3); }
    | expr "<=" expr                { $$ = BINARY(@$, $1, @2, $3); }
    | expr ">" expr                 { $$ = BINARY(@$, $1, @2, $3); }
    | expr ">=" expr                { $$ = BINARY(@$, $1, @2, $3); }
    | expr "and" expr               { $$ = BINARY(@$, $1, @2, $3); }
    | expr "or" expr                { $$ = BINARY(@$, $1, @2, $3); }
    | expr "implies" expr           { $$ = BINARY(@$, $1, @2, $3); }
    | "if" expr "then" expr "else" expr                     { $$ = EXPR(AST_IF, @$, WORD(@1), $2, $4, $6); }
    | "forall" name "in" expr ".." expr ":" expr %prec "else" { $$ = EXPR(AST_FORALL, @$, $2, $4, $6, $8); }
    | "exists" name "in" expr ".." expr ":" expr %prec "else" { $$ = EXPR(AST_EXISTS, @$, $2, $4, $6, $8); }
    | "sum" bound_name "in" expr ".." expr ":" expr %prec "else"   { $$ = EXPR(AST_SUM, @$, $2, $4, $6, $8); }
    | "array" bound_name "in" expr ".." expr ":" expr %prec "else" { $$ = EXPR(AST_TABULATE, @$, $2, $4, $6, $8); }
    | "let" bound_name "=" expr "in" expr %prec "else"             { $$ = EXPR(AST_LET_IN, @$, $2, $4, $6, NULL); }
    ;
duration: NUMBER unit { $$ = EXPR(AST_DURATION, @$, $1, NULL, NULL, NULL); $$->unit = WORD(@2); } ;
unit: "s" | "ms" | "us" ;

optional_exprs: %empty { $$ = (AstExprs){0}; } | exprs ;
exprs
    : expr                          { $$ = (AstExprs){0}; ADD($$, $1); }
    | exprs "," expr                { $$ = $1; ADD($$, $3); }
    ;

optional_names: %empty { $$ = (Names){0}; } | names ;
names
    : name                          { $$ = (Names){0}; ADD($$, $1); }
    | names "," name                { $$ = $1; ADD($$, $3); }
    ;

name: bound_name | after_expr { $$ = keyword_as_name(builder, @1); } ;
/* In `sum by ...`, `sum` is a variable: a word that may follow an expression is not one that it binds. */
bound_name: ID | unreserved { $$ = keyword_as_name(builder, @1); } ;
after_expr: "by" | "ensures" | "in" | "within" ;
unreserved
    : "advanced" | "assume" | "array" | "baseline" | "component" | "const" | "discharge" | "enum" | "for"
    | "every" | "extern" | "follow" | "fun" | "ghost" | "guarantee" | "import" | "input" | "invariant"
    | "let" | "match" | "output" | "param" | "record" | "require" | "resume" | "simplex" | "state" | "step"
    | "switch" | "system" | "tick" | "trusted" | "type" | "untrusted" | "when" | "s" | "ms" | "us"
    | "sum" | "Hz" | "disturbance" | "ode" | "throughout" | "lookahead"
    ;

%%

static int yyreport_syntax_error(const yypcontext_t *context, void *scanner, Builder *builder)
{
    (void)scanner;
    yysymbol_kind_t tokens[YYNTOKENS];
    const int count = yypcontext_expected_tokens(context, tokens, YYNTOKENS);
    Strings expected = {0};
    for (int i = 0; i < count; i++)
        if (tokens[i] != YYSYMBOL_YYEOF)
            ADD(expected, yysymbol_name(tokens[i]));
    report_syntax_error(builder, *yypcontext_location(context), expected);
    return 0;
}

/* Bison comes here only when its stack is full. */
static void spec_error(const Span *at, void *scanner, Builder *builder, const char *message)
{
    (void)scanner;
    (void)message;
    error_at(builder->diagnostics, *at, "this nests more than %d deep", MAX_EXPRESSION_DEPTH);
}
