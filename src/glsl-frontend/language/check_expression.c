/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The types of operators, and what may be read and written.
 */

#include "check.h"
#include "lexer.h"

struct gl2_expr *
gl2_new_expr(struct gl2_checker *checker, enum gl2_expr_kind kind,
             enum gl2_type type, struct gl2_place place)
{
   struct gl2_expr *expr = GL2_NEW(checker->job, struct gl2_expr);
   bool acts = kind == GL2_EXPR_ASSIGN || kind == GL2_EXPR_PRE_STEP ||
               kind == GL2_EXPR_POST_STEP || kind == GL2_EXPR_CALL;

   expr->kind = kind;
   expr->type = type;
   expr->place = place;
   expr->has_effects = acts;
   expr->constant = !acts && kind != GL2_EXPR_SEQUENCE;
   checker->function->size++;
   return expr;
}

void
gl2_add_operand(struct gl2_checker *checker, struct gl2_expr *expr,
                struct gl2_expr *operand)
{
   if (operand->height >= GL2_MAX_OPERATOR_CHAIN) {
      gl2_error(checker->job, operand->place,
                "the expression is deeper than the limit of %d operators",
                GL2_MAX_OPERATOR_CHAIN);
   }
   if (operand->height >= expr->height)
      expr->height = operand->height + 1;

   expr->constant &= operand->constant;
   expr->has_effects |= operand->has_effects;
   expr->needs_running |= operand->needs_running;
   GL2_PUSH(checker->job, expr->operands, operand);
}

static void
record_use(struct gl2_checker *checker, struct gl2_symbol *symbol,
           struct gl2_place place, bool writes)
{
   struct gl2_use use = {symbol, place, writes};
   GL2_PUSH(checker->job, checker->function->uses, use);
}

void
gl2_mark_read(struct gl2_checker *checker, struct gl2_expr *expr)
{
   struct gl2_symbol *symbol = gl2_root_symbol(expr);
   if (!symbol)
      return;

   if (symbol->storage == GL2_VARYING && checker->module->stage == GL2_VERTEX) {
      gl2_error(checker->job, expr->place,
                "varying '%s' is write-only in a vertex shader",
                symbol->variable.name);
   }
   record_use(checker, symbol, expr->place, false);
}

static const char *
read_only_kind(const struct gl2_checker *checker, enum gl2_storage storage)
{
   switch (storage) {
   case GL2_CONST:
      return "a const";
   case GL2_ATTRIBUTE:
      return "an attribute";
   case GL2_UNIFORM:
      return "a uniform";
   case GL2_PARAMETER:
      return "a parameter without 'output'";
   case GL2_FRAGMENT_INPUT:
      return "an input";
   case GL2_VARYING:
      return checker->module->stage == GL2_FRAGMENT
                ? "a varying in a fragment shader"
                : NULL;
   default:
      return NULL;
   }
}

void
gl2_mark_written(struct gl2_checker *checker, struct gl2_expr *expr)
{
   struct gl2_job *job = checker->job;
   struct gl2_symbol *symbol = gl2_root_symbol(expr);
   if (!symbol)
      gl2_error(job, expr->place, "only a variable can be written to");

   const char *kind = read_only_kind(checker, symbol->storage);
   if (kind) {
      gl2_error(job, expr->place, "'%s' is read-only: it is %s",
                symbol->variable.name, kind);
   }

   for (unsigned i = 1;
        expr->kind == GL2_EXPR_SELECT && i < gl2_type_rows(expr->type); i++) {
      if (memchr(expr->components, expr->components[i], i))
         gl2_error(job, expr->place, "a component is written twice");
   }
   record_use(checker, symbol, expr->place, true);
}

static void
require_single_value(struct gl2_checker *checker, const struct gl2_expr *expr)
{
   if (expr->type == GL2_VOID)
      gl2_error(checker->job, expr->place, "this has no value");
   if (expr->array_length) {
      gl2_error(checker->job, expr->place,
                "an array can only be indexed or passed to a function");
   }
}

struct gl2_expr *
gl2_check_value(struct gl2_checker *checker, struct gl2_expr *expr)
{
   require_single_value(checker, expr);
   gl2_mark_read(checker, expr);
   return expr;
}

struct gl2_expr *
gl2_promote(struct gl2_checker *checker, struct gl2_expr *expr)
{
   if (expr->type != GL2_INT)
      return expr;

   bool is_literal = expr->kind == GL2_EXPR_LITERAL;
   struct gl2_expr *promoted =
      gl2_new_expr(checker, is_literal ? GL2_EXPR_LITERAL : GL2_EXPR_CONSTRUCT,
                   GL2_FLOAT, expr->place);
   if (is_literal)
      promoted->text = gl2_format(checker->job, "%s.0", expr->text);
   else
      gl2_add_operand(checker, promoted, expr);
   return promoted;
}

struct gl2_expr *
gl2_convert(struct gl2_checker *checker, struct gl2_expr *expr,
            enum gl2_type type)
{
   gl2_check_value(checker, expr);
   if (type == GL2_FLOAT)
      expr = gl2_promote(checker, expr);

   if (expr->type != type) {
      gl2_error(checker->job, expr->place,
                "expected type %s, not %s; a constructor converts",
                gl2_type_name(type), gl2_type_name(expr->type));
   }
   return expr;
}

struct gl2_expr *
gl2_check_condition(struct gl2_checker *checker, struct gl2_expr *expr)
{
   if (gl2_check_value(checker, expr)->type == GL2_BOOL)
      return expr;

   struct gl2_expr *test =
      gl2_new_expr(checker, GL2_EXPR_TEST, GL2_BOOL, expr->place);
   gl2_add_operand(checker, test, expr);
   test->needs_running |= gl2_is_matrix(expr->type);
   test->folded = expr->folded;
   test->value = expr->value != 0;
   return test;
}

static void
require_number(struct gl2_checker *checker, const char *op,
               const struct gl2_expr *expr)
{
   if (expr->type == GL2_BOOL)
      gl2_error(checker->job, expr->place, "'%s' does not apply to a bool", op);
}

struct gl2_expr *
gl2_check_unary(struct gl2_checker *checker, const char *op,
                struct gl2_place place, struct gl2_expr *operand)
{
   if (op[0] == '!')
      operand = gl2_check_condition(checker, operand);
   else
      require_number(checker, op, gl2_check_value(checker, operand));

   struct gl2_expr *expr =
      gl2_new_expr(checker, GL2_EXPR_UNARY, operand->type, place);
   expr->text = op;
   gl2_add_operand(checker, expr, operand);
   expr->folded = operand->folded;
   expr->value = op[0] == '!'
                    ? !operand->value
                    : (int32_t)gl2_fold_integers(op, 0, operand->value);
   return expr;
}

static void
promote_mixed(struct gl2_checker *checker, struct gl2_expr **a,
              struct gl2_expr **b)
{
   if ((*a)->type >= GL2_FLOAT)
      *b = gl2_promote(checker, *b);
   if ((*b)->type >= GL2_FLOAT)
      *a = gl2_promote(checker, *a);
}

/* The type of an arithmetic result, or the type in which a comparison is made.
 * GL2_VOID if there is none.
 */
static enum gl2_type
common_type(const char *op, enum gl2_type a, enum gl2_type b)
{
   enum gl2_type low = a < b ? a : b, high = a < b ? b : a;

   if (low == GL2_BOOL)
      return high == GL2_BOOL && gl2_word_in(op, " == != ") ? low : GL2_VOID;
   if (op[0] == '%' && gl2_is_matrix(high))
      return GL2_VOID;
   if (low == high || low == GL2_FLOAT)
      return high;

   bool is_product = op[0] == '*' && gl2_type_rows(a) == gl2_type_rows(b);
   return is_product ? low : GL2_VOID;
}

static enum gl2_type
check_operands(struct gl2_checker *checker, const char *op,
               struct gl2_place place, struct gl2_expr **left,
               struct gl2_expr **right)
{
   enum gl2_type a = gl2_check_value(checker, *left)->type;
   enum gl2_type b = gl2_check_value(checker, *right)->type;
   promote_mixed(checker, left, right);

   enum gl2_type type = common_type(op, (*left)->type, (*right)->type);
   if (type == GL2_VOID) {
      gl2_error(checker->job, place, "'%s' does not apply to %s and %s", op,
                gl2_type_name(a), gl2_type_name(b));
   }
   if (gl2_word_in(op, " / % ") && (*right)->folded && (*right)->value == 0)
      gl2_error(checker->job, place, "integer division by zero");
   return type;
}

/* Spreads a scalar over every component, which for a matrix its constructor
 * would not do.
 */
static struct gl2_expr *
spread(struct gl2_checker *checker, struct gl2_expr *expr, enum gl2_type type)
{
   if (expr->type == type)
      return expr;

   struct gl2_expr *whole =
      gl2_new_expr(checker, GL2_EXPR_CONSTRUCT, type, expr->place);
   if (!gl2_is_matrix(type)) {
      gl2_add_operand(checker, whole, expr);
      return whole;
   }

   gl2_add_operand(checker, whole,
                   gl2_known_value(checker, GL2_INT, 0, expr->place));
   return gl2_check_binary(checker, "+", expr->place, whole, expr);
}

static void
fold_binary(struct gl2_checker *checker, struct gl2_expr *expr)
{
   int64_t a = expr->operands.items[0]->value;
   int64_t b = expr->operands.items[1]->value;

   expr->folded = true;
   expr->value = (int32_t)gl2_fold_integers(expr->text, a, b);
   if (expr->text[0] == '/' && a % b != 0) {
      gl2_warning(checker->job, expr->place,
                  "integer division: %d/%d is %d; write %d.0/%d for a fraction",
                  (int)a, (int)b, expr->value, (int)a, (int)b);
   }
}

struct gl2_expr *
gl2_check_binary(struct gl2_checker *checker, const char *op,
                 struct gl2_place place, struct gl2_expr *left,
                 struct gl2_expr *right)
{
   enum gl2_type type = GL2_BOOL;
   bool needs_function = false;

   if (gl2_word_in(op, " && || ")) {
      left = gl2_check_condition(checker, left);
      right = gl2_check_condition(checker, right);
   } else if (gl2_word_in(op, " + - * / % ")) {
      type = check_operands(checker, op, place, &left, &right);
      needs_function = op[0] == '%' && type == GL2_INT;
      if (op[0] == '%')
         left = spread(checker, left, type);
   } else if (gl2_word_in(op, " < > <= >= == != ")) {
      enum gl2_type common = check_operands(checker, op, place, &left, &right);
      left = spread(checker, left, common);
      right = spread(checker, right, common);
      needs_function = gl2_is_matrix(common) && strchr("<>", op[0]);
   } else {
      gl2_error(checker->job, place, "the draft has no '%s' operator", op);
   }

   struct gl2_expr *expr = gl2_new_expr(checker, GL2_EXPR_BINARY, type, place);
   expr->text = op;
   gl2_add_operand(checker, expr, left);
   gl2_add_operand(checker, expr, right);

   if (left->folded && right->folded)
      fold_binary(checker, expr);
   else
      expr->needs_running |= needs_function;
   return expr;
}

struct gl2_expr *
gl2_check_choice(struct gl2_checker *checker, struct gl2_place place,
                 struct gl2_expr *test, struct gl2_expr *if_true,
                 struct gl2_expr *if_false)
{
   test = gl2_check_condition(checker, test);
   gl2_check_value(checker, if_true);
   gl2_check_value(checker, if_false);
   promote_mixed(checker, &if_true, &if_false);
   if (if_true->type != if_false->type) {
      gl2_error(checker->job, place,
                "the two sides of '?:' differ in type: %s and %s",
                gl2_type_name(if_true->type), gl2_type_name(if_false->type));
   }

   struct gl2_expr *expr =
      gl2_new_expr(checker, GL2_EXPR_CHOICE, if_true->type, place);
   gl2_add_operand(checker, expr, test);
   gl2_add_operand(checker, expr, if_true);
   gl2_add_operand(checker, expr, if_false);
   expr->folded = test->folded && if_true->folded && if_false->folded;
   expr->value = test->value ? if_true->value : if_false->value;
   return expr;
}

struct gl2_expr *
gl2_check_assign(struct gl2_checker *checker, const char *op,
                 struct gl2_place place, struct gl2_expr *target,
                 struct gl2_expr *value)
{
   const char *arithmetic = gl2_copy_string(checker->job, op, strlen(op) - 1);
   require_single_value(checker, target);
   gl2_mark_written(checker, target);

   if (*arithmetic) {
      struct gl2_expr *left = target;
      enum gl2_type type =
         check_operands(checker, arithmetic, place, &left, &value);
      if (type != target->type) {
         gl2_error(checker->job, place, "'%s' gives type %s, not %s", op,
                   gl2_type_name(type), gl2_type_name(target->type));
      }
   } else {
      value = gl2_convert(checker, value, target->type);
   }

   struct gl2_expr *expr =
      gl2_new_expr(checker, GL2_EXPR_ASSIGN, target->type, place);
   expr->text = arithmetic;
   gl2_add_operand(checker, expr, target);
   gl2_add_operand(checker, expr, value);
   return expr;
}

struct gl2_expr *
gl2_check_step(struct gl2_checker *checker, enum gl2_expr_kind kind,
               const char *op, struct gl2_place place, struct gl2_expr *target)
{
   gl2_mark_written(checker, target);
   require_number(checker, op, gl2_check_value(checker, target));

   struct gl2_expr *expr = gl2_new_expr(checker, kind, target->type, place);
   expr->text = op + 1;
   gl2_add_operand(checker, expr, target);
   return expr;
}
