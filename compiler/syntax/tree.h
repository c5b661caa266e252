/* The syntax tree: a spec as it was written, with no name resolved. */
#ifndef CBSA_SYNTAX_TREE_H
#define CBSA_SYNTAX_TREE_H

#include "base/source.h"

/* A token that carries text. An absent one has none. */
typedef struct Name {
    const char *text;
    Span at;
} Name;

typedef struct AstExpr AstExpr;
typedef struct AstStmt AstStmt;
typedef VEC(Name) Names;
typedef VEC(AstExpr *) AstExprs;
typedef VEC(AstStmt *) AstBlock;

typedef enum AstExprKind {
    AST_NUMBER,
    AST_DURATION, /* `name` is the number and `unit` its unit */
    AST_BOOLEAN,
    AST_NAME,
    AST_FIELD,
    AST_INDEX,
    AST_CALL,
    AST_ARRAY,
    AST_UNARY,  /* `name` is the operator */
    AST_BINARY, /* likewise */
    AST_IF,
    AST_FORALL, /* `name` is the variable; the operands are both bounds and the body */
    AST_EXISTS,
    AST_SUM,
    AST_TABULATE, /* `array i in a..b: e` */
    AST_LET_IN,   /* the operands are the value of `name`, and the body */
} AstExprKind;

struct AstExpr {
    AstExprKind kind;
    Span at;
    Name name, unit;
    AstExprs operands;
    unsigned depth;
};

typedef struct AstType {
    Name name;
    AstExpr *low, *high;
    AstExprs lengths;
} AstType;

/* `names: type = value`: variables, parameters, fields and constants. */
typedef struct AstDeclaration {
    Names names;
    AstType *type;
    AstExpr *value;
} AstDeclaration;

typedef VEC(AstDeclaration) AstDeclarations;

typedef struct AstClause {
    Name name;
    Span at;
    AstExpr *rate, *condition;
    Names by; /* dotted names */
    Name throughout;
} AstClause;

typedef VEC(AstClause) AstClauses;

typedef struct AstArm {
    Name member;
    AstBlock body;
} AstArm;

typedef VEC(AstArm) AstArms;

typedef enum AstStmtKind {
    AST_ASSIGN,
    AST_LET,
    AST_REQUIRE,
    AST_BRANCH,
    AST_MATCH,
    AST_UNTRUSTED,
    AST_TRUSTED,
    AST_SIMPLEX,
    AST_FOR,
} AstStmtKind;

struct AstStmt {
    AstStmtKind kind;
    Span at;
    Name name;
    AstExpr *target, *value;
    AstExpr *low, *high;      /* of a `for` */
    AstBlock body, otherwise; /* a branch's two sides, or `advanced` and `baseline` */
    AstArms arms;
    Names reads, writes;
    AstClauses ensures;
    Names leaders;
    AstExpr *switch_when, *resume_when;
};

typedef enum AstMemberKind {
    AST_INPUT,
    AST_OUTPUT,
    AST_STATE,
    AST_PARAM,
    AST_ASSUME,
    AST_GUARANTEE,
    AST_INVARIANT,
    AST_DISCHARGE,
    AST_STEP,
    AST_DISTURBANCE,
    AST_ODE,
} AstMemberKind;

typedef struct AstEquation {
    AstExpr *target, *rate, *tolerance;
} AstEquation;

typedef VEC(AstEquation) AstEquations;

typedef struct AstMember {
    AstMemberKind kind;
    Span at; /* its keyword */
    bool ghost;
    AstDeclaration declaration;
    AstClause clause; /* also a step's rate, a discharge's names, and the name of an `ode` */
    AstBlock body;
    AstEquations equations;
} AstMember;

typedef VEC(AstMember *) AstMembers;

typedef struct AstBinding {
    Name name;
    AstExpr *value;
} AstBinding;

typedef VEC(AstBinding) AstBindings;

typedef struct AstPart {
    Name label, unit;
    AstBindings bindings;
} AstPart;

typedef VEC(AstPart) AstParts;

/* A line of a `lookahead`: `word subject = value within tolerance;`, of which any part but the first may be
 * absent. */
typedef struct AstEntry {
    Name word;
    AstExpr *subject, *value, *tolerance;
} AstEntry;

typedef VEC(AstEntry) AstEntries;

typedef enum AstItemKind {
    AST_IMPORT,
    AST_TICK,
    AST_CONST,
    AST_ALIAS,
    AST_ENUM,
    AST_RECORD,
    AST_FUN,
    AST_COMPONENT,
    AST_SYSTEM,
    AST_LOOKAHEAD,
} AstItemKind;

typedef struct AstItem {
    AstItemKind kind;
    Name name;
    bool is_extern;
    AstType *type;
    AstExpr *value; /* a constant's value, a function's body or `ensures`, a component's rate, the tick */
    Names enumerators;
    AstDeclarations fields; /* or a function's parameters */
    AstParts parts;
    AstMembers members;
    AstExprs arguments; /* these three of a `lookahead` */
    Name system;
    AstEntries entries;
} AstItem;

typedef VEC(AstItem *) AstItems;

#endif
