/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The typed tree of a program. Every conversion in it is explicit.
 */

#ifndef GL2_AST_H
#define GL2_AST_H

#include "job.h"

static inline bool
gl2_is_vector(enum gl2_type type)
{
   return type >= GL2_VEC2 && type <= GL2_VEC4;
}

static inline bool
gl2_is_matrix(enum gl2_type type)
{
   return type >= GL2_MAT2;
}

static inline bool
gl2_is_scalar(enum gl2_type type)
{
   return type >= GL2_BOOL && type <= GL2_FLOAT;
}

/* The components of a vector, or the rows of a matrix; else 1. */
static inline unsigned
gl2_type_rows(enum gl2_type type)
{
   if (gl2_is_matrix(type))
      return type - GL2_MAT2 + 2;
   return gl2_is_vector(type) ? type - GL2_VEC2 + 2 : 1;
}

static inline enum gl2_type
gl2_float_type(unsigned components)
{
   return GL2_FLOAT + components - 1;
}

enum gl2_storage {
   GL2_PLAIN,
   GL2_CONST,
   GL2_ATTRIBUTE,
   GL2_UNIFORM,
   GL2_VARYING,
   GL2_PARAMETER,
   GL2_OUTPUT_PARAMETER,
   /* Built-in values of the fragment stage. */
   GL2_FRAGMENT_INPUT,
   GL2_FRAGMENT_RESULT,
};

struct gl2_symbol {
   struct gl2_variable variable;
   enum gl2_storage storage;
   struct gl2_place place;
   struct gl2_expr *initializer;
   /* The initializer's tokens, to compare between shaders. */
   const char *initializer_text;
   bool built_in;

   /* GLSL for each element, for a built-in array that GLSL lays out otherwise. */
   const char **elements;

   /* Set by the link, for code that main() can reach. */
   bool read;
   bool written;
   struct gl2_place first_use;
};

enum gl2_expr_kind {
   GL2_EXPR_LITERAL,
   GL2_EXPR_VARIABLE,
   GL2_EXPR_INDEX,
   GL2_EXPR_SELECT,
   /* The conversion of a condition: true if no component is zero. */
   GL2_EXPR_TEST,
   GL2_EXPR_UNARY,
   GL2_EXPR_BINARY,
   GL2_EXPR_CHOICE,
   GL2_EXPR_SEQUENCE,
   GL2_EXPR_ASSIGN,
   GL2_EXPR_PRE_STEP,
   GL2_EXPR_POST_STEP,
   GL2_EXPR_CONSTRUCT,
   GL2_EXPR_CALL,
   GL2_EXPR_BUILT_IN,
};

struct gl2_operands {
   struct gl2_expr **items;
   unsigned count;
};

/* A selected matrix component is numbered column * 4 + row. */
#define GL2_COLUMN(component) ((component) / 4)
#define GL2_ROW(component)    ((component) % 4)

struct gl2_expr {
   enum gl2_expr_kind kind;
   enum gl2_type type;
   unsigned array_length;
   struct gl2_place place;

   /* A literal's spelling or an operator. For an assignment or a step, the
    * arithmetic that it does, or "" for a plain assignment.
    */
   const char *text;
   struct gl2_operands operands;

   union {
      struct gl2_symbol *symbol;
      struct gl2_function *function;
      const struct gl2_built_in *built_in;
      uint8_t components[4];
   };

   unsigned height;
   bool constant;
   bool has_effects;

   /* Even if constant, a GLSL compiler may not take it as such. */
   bool needs_running;

   /* An int or bool whose value is known. */
   bool folded;
   int32_t value;
};

enum gl2_statement_kind {
   GL2_STATEMENT_BLOCK,
   GL2_STATEMENT_DECLARE,
   GL2_STATEMENT_EXPR,
   GL2_STATEMENT_IF,
   GL2_STATEMENT_FOR,
   GL2_STATEMENT_WHILE,
   GL2_STATEMENT_DO,
   GL2_STATEMENT_RETURN,
   GL2_STATEMENT_BREAK,
   GL2_STATEMENT_CONTINUE,
   GL2_STATEMENT_KILL,
};

struct gl2_symbols {
   struct gl2_symbol **items;
   unsigned count;
};

struct gl2_statement {
   enum gl2_statement_kind kind;
   struct gl2_statement *next;
   struct gl2_symbols declared;
   struct gl2_expr *expr;
   struct gl2_expr *step;
   struct gl2_statement *start;
   struct gl2_statement *body;
   struct gl2_statement *otherwise;
};

struct gl2_use {
   struct gl2_symbol *symbol;
   struct gl2_place place;
   bool writes;
};

struct gl2_function {
   const char *name;
   const char *glsl_name;
   enum gl2_type result;
   struct gl2_place place;
   struct gl2_symbols parameters;
   struct gl2_statement *body;
   struct gl2_function *next_overload;

   /* The last shader to declare it, which is the one that may call it. */
   const struct gl2_source *visible_in;

   /* What its own body does. */
   GL2_LIST(struct gl2_use) uses;
   GL2_LIST(struct gl2_expr *) calls;
   uint8_t texture_kinds[GL2_TEXTURE_UNITS];
   unsigned returns;
   bool kills;

   /* Its expressions; after the link, with those of every call inlined. */
   uint64_t size;
   unsigned call_depth;
   bool being_visited;
   bool reachable;
};

/* Every shader of one stage, joined. */
struct gl2_module {
   enum gl2_stage stage;
   struct gl2_place start;

   /* By name. Built-in variables appear once they are mentioned. */
   struct gl2_map globals;
   struct gl2_map functions;

   struct gl2_symbols declared;
   struct gl2_symbols built_ins;
   GL2_LIST(struct gl2_function *) all_functions;

   /* Stands for the initializers of global variables. */
   struct gl2_function startup;
   struct gl2_function *main;

   /* Callees come before their callers. */
   GL2_LIST(struct gl2_function *) reachable;

   unsigned renamed;
};

struct gl2_translation {
   struct gl2_job job;
   bool ok;
   struct gl2_module modules[GL2_STAGES];
   struct gl2_interface interface;
};

enum gl2_built_in_kind {
   GL2_BUILT_IN_PURE,
   GL2_BUILT_IN_TRANSFORM,
   /* The rest are for fragment shaders only. */
   GL2_BUILT_IN_DERIVATIVE,
   GL2_BUILT_IN_NOISE,
   GL2_BUILT_IN_TEXTURE,
   GL2_BUILT_IN_LOD,
};

struct gl2_built_in {
   const char *names;

   /* The result, a colon and the parameters. 'g' is any one of float and the
    * vectors and 'm' any one matrix; '1' to '4' are that many floats, and 'i'
    * is an int.
    */
   const char *signature;

   /* $0 to $2 are the arguments and $T is the result's type. Without a '$',
    * the name of a GLSL function that takes the same arguments.
    */
   const char *glsl;

   enum gl2_built_in_kind kind;
};

extern const struct gl2_built_in gl2_built_ins[];
extern const unsigned gl2_built_in_count;

/* Whether reachable code reads or writes a global or built-in variable. */
bool gl2_module_uses(const struct gl2_module *module, const char *name);
bool gl2_module_writes(const struct gl2_module *module, const char *name);

/* The variable that an expression names a part of, or NULL. */
struct gl2_symbol *gl2_root_symbol(const struct gl2_expr *expr);

#endif
