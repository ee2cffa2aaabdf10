/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Writes expressions that store: assignments, steps and calls.
 *
 * GLSL cannot name a matrix's row, so a row is copied to a temporary, changed
 * there and copied back, all within one comma expression.
 */

#include "emit.h"

struct target {
   /* GLSL that can be read and written any number of times. */
   const char *text;

   /* What must run first, as "a, b, ", and afterwards, as ", c, d". */
   const char *setup;
   const char *store;
};

static void
route_through_temporary(struct gl2_emitter *emitter, struct target *target,
                        const struct gl2_expr *row, bool is_read)
{
   struct gl2_job *job = &emitter->job;
   const char *temporary = gl2_temporary(emitter, row->type);
   struct gl2_text values = {0}, store = {0};

   for (unsigned i = 0; i < gl2_type_rows(row->type); i++) {
      const char *element = gl2_format(job, "%s[%u].%c", target->text,
                                       GL2_COLUMN(row->components[i]),
                                       "xyzw"[GL2_ROW(row->components[i])]);
      gl2_print(job, &values, "%s%s", i ? ", " : "", element);
      gl2_print(job, &store, ", %s = %s.%c", element, temporary, "xyzw"[i]);
   }

   if (is_read) {
      target->setup =
         gl2_format(job, "%s%s = %s(%s), ", target->setup, temporary,
                    gl2_type_name(row->type), gl2_string(&values));
   }
   target->text = temporary;
   target->store = gl2_string(&store);
}

/* The draft evaluates a target before the value for it, so an index that
 * anything could change is taken at once.
 */
static struct target
prepare_target(struct gl2_emitter *emitter, const struct gl2_expr *expr,
               bool is_read, bool others_have_effects)
{
   struct gl2_job *job = &emitter->job;
   bool selects = expr->kind == GL2_EXPR_SELECT;
   const struct gl2_expr *whole = selects ? expr->operands.items[0] : expr;
   struct target target = {.setup = "", .store = ""};

   if (whole->kind == GL2_EXPR_INDEX && !whole->operands.items[1]->constant &&
       (whole->has_effects || others_have_effects)) {
      const char *index = gl2_temporary(emitter, GL2_INT);
      target.setup = gl2_format(
         job, "%s = %s, ", index,
         gl2_expr_text(emitter, whole->operands.items[1], GL2_BINDS_ASSIGN));
      target.text =
         gl2_format(job, "%s[%s]",
                    gl2_symbol_text(emitter, gl2_root_symbol(whole)), index);
   } else {
      target.text = gl2_expr_text(emitter, whole, GL2_BINDS_POSTFIX);
   }

   const char *selector = selects ? gl2_selector_text(emitter, expr) : "";
   if (selector)
      target.text = gl2_format(job, "%s%s", target.text, selector);
   else
      route_through_temporary(emitter, &target, expr, is_read);
   return target;
}

static bool
is_direct(const struct target *target)
{
   return !*target->setup && !*target->store;
}

void
gl2_emit_assign(struct gl2_emitter *emitter, const struct gl2_expr *expr,
                unsigned weakest)
{
   const struct gl2_expr *value = expr->operands.items[1];
   const char *op = expr->text;
   struct target target = prepare_target(emitter, expr->operands.items[0],
                                         *op != '\0', value->has_effects);
   const char *function =
      gl2_operator_function(emitter, op, expr->type, value->type);
   bool wraps =
      weakest > (is_direct(&target) ? GL2_BINDS_ASSIGN : GL2_BINDS_SEQUENCE);

   gl2_put(emitter, "%s%s%s ", wraps ? "(" : "", target.setup, target.text);
   if (function)
      gl2_put(emitter, "= %s(%s, ", function, target.text);
   else
      gl2_put(emitter, "%s= ", op);
   gl2_emit_expr(emitter, value, GL2_BINDS_ASSIGN);
   gl2_put(emitter, "%s%s", function ? ")" : "", target.store);

   if (*target.store)
      gl2_put(emitter, ", %s", target.text);
   gl2_put(emitter, "%s", wraps ? ")" : "");
}

void
gl2_emit_step(struct gl2_emitter *emitter, const struct gl2_expr *expr,
              unsigned weakest)
{
   struct target target =
      prepare_target(emitter, expr->operands.items[0], true, false);
   const char *op = expr->text;
   const char *step =
      expr->kind == GL2_EXPR_PRE_STEP
         ? gl2_format(&emitter->job, "%s%s%s", op, op, target.text)
         : gl2_format(&emitter->job, "%s%s%s", target.text, op, op);

   if (!is_direct(&target)) {
      const char *result = gl2_temporary(emitter, expr->type);
      gl2_put(emitter, "(%s%s = %s%s, %s)", target.setup, result, step,
              target.store, result);
   } else if (weakest > GL2_BINDS_UNARY) {
      gl2_put(emitter, "(%s)", step);
   } else {
      gl2_put(emitter, "%s", step);
   }
}

void
gl2_emit_call(struct gl2_emitter *emitter, const struct gl2_expr *expr)
{
   struct gl2_job *job = &emitter->job;
   const struct gl2_function *function = expr->function;
   struct gl2_text setup = {0}, store = {0}, call = {0};

   gl2_print(job, &call, "%s(", function->glsl_name);
   for (unsigned i = 0; i < expr->operands.count; i++) {
      const struct gl2_expr *argument = expr->operands.items[i];
      gl2_print(job, &call, "%s", i ? ", " : "");

      if (function->parameters.items[i]->storage == GL2_OUTPUT_PARAMETER) {
         struct target target = prepare_target(emitter, argument, true, true);
         gl2_print(job, &setup, "%s", target.setup);
         gl2_print(job, &call, "%s", target.text);
         gl2_print(job, &store, "%s", target.store);
      } else {
         gl2_print(job, &call, "%s",
                   gl2_expr_text(emitter, argument, GL2_BINDS_ASSIGN));
      }
   }
   gl2_print(job, &call, ")");

   if (setup.length == 0) {
      gl2_put(emitter, "%s", call.chars);
   } else if (store.length == 0 || expr->type == GL2_VOID) {
      gl2_put(emitter, "(%s%s%s)", setup.chars, call.chars, store.chars);
   } else {
      const char *result = gl2_temporary(emitter, expr->type);
      gl2_put(emitter, "(%s%s = %s%s, %s)", setup.chars, result, call.chars,
              store.chars, result);
   }
}
