/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Writes expressions that only compute a value.
 */

#include "emit.h"
#include "lexer.h"

const char *
gl2_expr_text(struct gl2_emitter *emitter, const struct gl2_expr *expr,
              unsigned weakest)
{
   struct gl2_text text = {0}, *outer = emitter->out;

   emitter->out = &text;
   gl2_emit_expr(emitter, expr, weakest);
   emitter->out = outer;
   return text.chars;
}

const char *
gl2_symbol_text(const struct gl2_emitter *emitter,
                const struct gl2_symbol *symbol)
{
   const char *name = symbol->variable.glsl_name;
   return emitter->declares_outputs && gl2_same(name, "gl_FragColor")
             ? "gl2_FragData0"
             : name;
}

static void
emit_variable(struct gl2_emitter *emitter, const struct gl2_symbol *symbol)
{
   const struct gl2_variable *variable = &symbol->variable;

   if (symbol->elements) {
      gl2_put(emitter, "%s[](", gl2_type_name(variable->type));
      for (unsigned i = 0; i < variable->array_length; i++)
         gl2_put(emitter, "%s%s", i ? ", " : "", symbol->elements[i]);
      gl2_put(emitter, ")");
   } else if (symbol->storage == GL2_ATTRIBUTE && variable->type == GL2_MAT2) {
      gl2_put(emitter, "mat2(%s)", variable->glsl_name);
   } else {
      gl2_put(emitter, "%s", gl2_symbol_text(emitter, symbol));
   }
}

static void
emit_index(struct gl2_emitter *emitter, const struct gl2_expr *element)
{
   const struct gl2_expr *index = element->operands.items[1];

   /* GLSL refuses a constant out of range, and this one is unknown to us. */
   bool clamps = index->constant && !index->folded;
   gl2_put(emitter, "%s", clamps ? "clamp(" : "");
   gl2_emit_expr(emitter, index, GL2_BINDS_ASSIGN);
   if (clamps)
      gl2_put(emitter, ", 0, %u)",
              element->operands.items[0]->array_length - 1);
}

static void
emit_element(struct gl2_emitter *emitter, const struct gl2_expr *expr)
{
   const struct gl2_symbol *array = expr->operands.items[0]->symbol;
   const struct gl2_expr *index = expr->operands.items[1];

   if (array->elements && index->folded) {
      gl2_put(emitter, "%s", array->elements[index->value]);
      return;
   }
   emit_variable(emitter, array);
   gl2_put(emitter, "[");
   emit_index(emitter, expr);
   gl2_put(emitter, "]");
}

const char *
gl2_selector_text(struct gl2_emitter *emitter, const struct gl2_expr *select)
{
   enum gl2_type base = select->operands.items[0]->type;
   unsigned count = gl2_type_rows(select->type);
   unsigned column = GL2_COLUMN(select->components[0]);
   char swizzle[5] = {0};

   for (unsigned i = 0; i < count; i++) {
      if (GL2_COLUMN(select->components[i]) != column)
         return NULL;
      swizzle[i] = "xyzw"[GL2_ROW(select->components[i])];
   }

   if (!gl2_is_matrix(base))
      return gl2_format(&emitter->job, ".%s", swizzle);
   if (count == gl2_type_rows(base) && gl2_starts_with("xyzw", swizzle))
      return gl2_format(&emitter->job, "[%u]", column);
   return gl2_format(&emitter->job, "[%u].%s", column, swizzle);
}

static void
emit_select(struct gl2_emitter *emitter, const struct gl2_expr *expr)
{
   const struct gl2_expr *base = expr->operands.items[0];
   const char *selector = gl2_selector_text(emitter, expr);

   if (selector) {
      gl2_emit_expr(emitter, base, GL2_BINDS_POSTFIX);
      gl2_put(emitter, "%s", selector);
      return;
   }

   struct gl2_expr mirrored = *expr;
   for (unsigned i = 0; i < gl2_type_rows(expr->type); i++) {
      unsigned component = expr->components[i];
      mirrored.components[i] = GL2_ROW(component) * 4 + GL2_COLUMN(component);
   }
   gl2_put(emitter, "transpose(");
   gl2_emit_expr(emitter, base, GL2_BINDS_ASSIGN);
   gl2_put(emitter, ")%s", gl2_selector_text(emitter, &mirrored));
}

static void
emit_function_of(struct gl2_emitter *emitter, const char *name,
                 struct gl2_operands operands)
{
   gl2_put(emitter, "%s(", name);
   for (unsigned i = 0; i < operands.count; i++) {
      gl2_put(emitter, "%s", i ? ", " : "");
      gl2_emit_expr(emitter, operands.items[i], GL2_BINDS_ASSIGN);
   }
   gl2_put(emitter, ")");
}

static void
emit_test(struct gl2_emitter *emitter, const struct gl2_expr *expr)
{
   enum gl2_type type = expr->operands.items[0]->type;

   if (gl2_is_scalar(type)) {
      emit_function_of(emitter, "bool", expr->operands);
   } else if (gl2_is_vector(type)) {
      gl2_put(emitter, "all(b");
      emit_function_of(emitter, gl2_type_name(type), expr->operands);
      gl2_put(emitter, ")");
   } else {
      gl2_put(emitter, "%s(",
              gl2_matrix_test_helper(emitter, type, "notEqual"));
      gl2_emit_expr(emitter, expr->operands.items[0], GL2_BINDS_ASSIGN);
      gl2_put(emitter, ", %s(0.0))", gl2_type_name(type));
   }
}

const char *
gl2_operator_function(struct gl2_emitter *emitter, const char *op,
                      enum gl2_type left, enum gl2_type right)
{
   if (op[0] == '%')
      return left == GL2_INT ? gl2_remainder_helper(emitter) : "mod";
   if (op[0] == '*' && gl2_is_matrix(left) && gl2_is_matrix(right))
      return "matrixCompMult";
   if ((op[0] != '<' && op[0] != '>') || gl2_is_scalar(left))
      return NULL;

   const char *comparison =
      gl2_format(&emitter->job, "%sThan%s", op[0] == '<' ? "less" : "greater",
                 op[1] ? "Equal" : "");
   return gl2_is_vector(left)
             ? comparison
             : gl2_matrix_test_helper(emitter, left, comparison);
}

static void
emit_binary(struct gl2_emitter *emitter, const struct gl2_expr *expr,
            unsigned weakest)
{
   const struct gl2_expr *left = expr->operands.items[0];
   const struct gl2_expr *right = expr->operands.items[1];

   if (expr->folded && expr->text[0] == '%') {
      gl2_put(emitter, "(%d)", expr->value);
      return;
   }

   const char *function =
      gl2_operator_function(emitter, expr->text, left->type, right->type);
   if (function) {
      bool reduces = expr->type == GL2_BOOL && gl2_is_vector(left->type);
      gl2_put(emitter, "%s", reduces ? "all(" : "");
      emit_function_of(emitter, function, expr->operands);
      gl2_put(emitter, "%s", reduces ? ")" : "");
      return;
   }

   unsigned binding = GL2_BINDS_CHOICE + gl2_binary_precedence(expr->text);
   gl2_put(emitter, "%s", binding < weakest ? "(" : "");
   gl2_emit_expr(emitter, left, binding);
   gl2_put(emitter, " %s ", expr->text);
   gl2_emit_expr(emitter, right, binding + 1);
   gl2_put(emitter, "%s", binding < weakest ? ")" : "");
}

/* The draft takes a matrix's values row by row, and GLSL column by column.
 * Returns how many arguments it took.
 */
static unsigned
emit_constructor(struct gl2_emitter *emitter, const struct gl2_expr *expr)
{
   bool makes_matrix = gl2_is_matrix(expr->type);
   bool from_matrix = gl2_is_matrix(expr->operands.items[0]->type);
   bool by_rows = makes_matrix && !from_matrix &&
                  (expr->operands.count > 1 ||
                   gl2_is_vector(expr->operands.items[0]->type));
   unsigned wanted =
      makes_matrix && from_matrix ? 1 : gl2_type_components(expr->type);
   unsigned taken = 0;

   gl2_put(emitter, "%s%s(", by_rows ? "transpose(" : "",
           gl2_type_name(expr->type));
   for (unsigned given = 0; given < wanted && taken < expr->operands.count;) {
      const struct gl2_expr *argument = expr->operands.items[taken];
      bool flattens = !makes_matrix && gl2_is_matrix(argument->type);

      gl2_put(emitter, "%s%s", taken++ ? ", " : "",
              flattens ? "transpose(" : "");
      gl2_emit_expr(emitter, argument, GL2_BINDS_ASSIGN);
      gl2_put(emitter, "%s", flattens ? ")" : "");
      given += gl2_type_components(argument->type);
   }
   gl2_put(emitter, "%s", by_rows ? "))" : ")");
   return taken;
}

/* GLSL refuses surplus values, but their effects must still happen. */
static void
emit_construct(struct gl2_emitter *emitter, const struct gl2_expr *expr)
{
   bool later_effects = false;
   for (unsigned i = 1; i < expr->operands.count; i++)
      later_effects |= expr->operands.items[i]->has_effects;

   struct gl2_text constructor = {0}, *outer = emitter->out;
   emitter->out = later_effects ? &constructor : outer;
   unsigned taken = emit_constructor(emitter, expr);
   emitter->out = outer;
   if (!later_effects)
      return;

   if (taken == expr->operands.count) {
      gl2_put(emitter, "%s", constructor.chars);
      return;
   }

   const char *result = gl2_temporary(emitter, expr->type);
   gl2_put(emitter, "(%s = %s, ", result, constructor.chars);
   for (unsigned i = taken; i < expr->operands.count; i++) {
      gl2_emit_expr(emitter, expr->operands.items[i], GL2_BINDS_ASSIGN);
      gl2_put(emitter, ", ");
   }
   gl2_put(emitter, "%s)", result);
}

static void
emit_built_in(struct gl2_emitter *emitter, const struct gl2_expr *expr)
{
   const struct gl2_built_in *built_in = expr->built_in;
   const char *glsl = built_in->glsl;

   if (built_in->kind >= GL2_BUILT_IN_TEXTURE) {
      gl2_emit_lookup(emitter, expr);
      return;
   }
   if (built_in->kind == GL2_BUILT_IN_NOISE) {
      glsl =
         gl2_noise_helper(emitter, expr->type, expr->operands.items[0]->type);
   }
   if (!strchr(glsl, '$')) {
      emit_function_of(emitter, glsl, expr->operands);
      return;
   }

   for (const char *c = glsl; *c; c++) {
      if (*c != '$')
         gl2_put(emitter, "%c", *c);
      else if (*++c == 'T')
         gl2_put(emitter, "%s", gl2_type_name(expr->type));
      else
         gl2_emit_expr(emitter, expr->operands.items[*c - '0'],
                       GL2_BINDS_ASSIGN);
   }
}

static void
emit_operator(struct gl2_emitter *emitter, const struct gl2_expr *expr,
              unsigned weakest)
{
   struct gl2_expr **operands = expr->operands.items;
   unsigned binding = expr->kind == GL2_EXPR_UNARY    ? GL2_BINDS_UNARY
                      : expr->kind == GL2_EXPR_CHOICE ? GL2_BINDS_CHOICE
                                                      : GL2_BINDS_SEQUENCE;

   gl2_put(emitter, "%s", binding < weakest ? "(" : "");
   if (expr->kind == GL2_EXPR_UNARY) {
      gl2_put(emitter, "%s", expr->text);
      gl2_emit_expr(emitter, operands[0], GL2_BINDS_POSTFIX);
   } else if (expr->kind == GL2_EXPR_CHOICE) {
      gl2_emit_expr(emitter, operands[0], GL2_BINDS_CHOICE + 1);
      gl2_put(emitter, " ? ");
      gl2_emit_expr(emitter, operands[1], GL2_BINDS_CHOICE);
      gl2_put(emitter, " : ");
      gl2_emit_expr(emitter, operands[2], GL2_BINDS_CHOICE);
   } else {
      gl2_emit_expr(emitter, operands[0], GL2_BINDS_SEQUENCE);
      gl2_put(emitter, ", ");
      gl2_emit_expr(emitter, operands[1], GL2_BINDS_ASSIGN);
   }
   gl2_put(emitter, "%s", binding < weakest ? ")" : "");
}

void
gl2_emit_expr(struct gl2_emitter *emitter, const struct gl2_expr *expr,
              unsigned weakest)
{
   switch (expr->kind) {
   case GL2_EXPR_LITERAL:
      gl2_put(emitter, "%s", expr->text);
      break;
   case GL2_EXPR_VARIABLE:
      emit_variable(emitter, expr->symbol);
      break;
   case GL2_EXPR_INDEX:
      emit_element(emitter, expr);
      break;
   case GL2_EXPR_SELECT:
      emit_select(emitter, expr);
      break;
   case GL2_EXPR_TEST:
      emit_test(emitter, expr);
      break;
   case GL2_EXPR_BINARY:
      emit_binary(emitter, expr, weakest);
      break;
   case GL2_EXPR_UNARY:
   case GL2_EXPR_CHOICE:
   case GL2_EXPR_SEQUENCE:
      emit_operator(emitter, expr, weakest);
      break;
   case GL2_EXPR_ASSIGN:
      gl2_emit_assign(emitter, expr, weakest);
      break;
   case GL2_EXPR_PRE_STEP:
   case GL2_EXPR_POST_STEP:
      gl2_emit_step(emitter, expr, weakest);
      break;
   case GL2_EXPR_CONSTRUCT:
      emit_construct(emitter, expr);
      break;
   case GL2_EXPR_CALL:
      gl2_emit_call(emitter, expr);
      break;
   case GL2_EXPR_BUILT_IN:
      emit_built_in(emitter, expr);
      break;
   }
}
