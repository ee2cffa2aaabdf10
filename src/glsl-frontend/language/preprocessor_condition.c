/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Evaluates the integer expression of an #if or #elif.
 */

#include "preprocessor.h"

struct condition {
   struct gl2_preprocessor *pp;
   const struct gl2_token *at;
   unsigned depth;
};

static int64_t read_choice(struct condition *condition, bool live);

static int64_t
compare(const char *op, int64_t a, int64_t b)
{
   if (gl2_same(op, "!="))
      return a != b;
   return (a < b && op[0] == '<') || (a > b && op[0] == '>') ||
          (a == b && op[1] == '=');
}

int64_t
gl2_fold_integers(const char *op, int64_t a, int64_t b)
{
   uint64_t ua = a, ub = b;

   if (gl2_word_in(op, " < > <= >= == != "))
      return compare(op, a, b);

   switch (op[0]) {
   case '+':
      return (int64_t)(ua + ub);
   case '-':
      return (int64_t)(ua - ub);
   case '*':
      return (int64_t)(ua * ub);
   case '/':
      return b == -1 ? (int64_t)-ua : a / b;
   case '%':
      return b == -1 ? 0 : a % b;
   case '<':
      return (int64_t)(ua << (ub & 63));
   case '>':
      return a >> (ub & 63);
   case '&':
      return op[1] ? a && b : a & b;
   case '|':
      return op[1] ? a || b : a | b;
   default:
      return a ^ b;
   }
}

static void
expect(struct condition *condition, const char *text)
{
   if (!gl2_token_is(condition->at, text))
      gl2_token_error(condition->pp, condition->at, "expected '%s'", text);
   condition->at++;
}

static void
descend(struct condition *condition)
{
   if (++condition->depth > GL2_MAX_NESTING) {
      gl2_token_error(condition->pp, condition->at,
                      "the condition is nested deeper than the limit of %d",
                      GL2_MAX_NESTING);
   }
}

/* Dividing by zero is an error only in a live operand: one that && and || and
 * ?: do not skip.
 */
static int64_t
read_operand(struct condition *condition, bool live)
{
   const struct gl2_token *token = condition->at++;
   uint64_t value = 0;

   if (gl2_token_is(token, "(")) {
      value = read_choice(condition, live);
      expect(condition, ")");
   } else if (gl2_word_in(token->text, " + - ! ~ ")) {
      descend(condition);
      value = read_operand(condition, live);
      condition->depth--;
      if (gl2_token_is(token, "-"))
         value = -value;
      else if (gl2_token_is(token, "~"))
         value = ~value;
      else if (gl2_token_is(token, "!"))
         value = !value;
   } else if (token->kind != GL2_TOKEN_NAME &&
              !gl2_read_integer(token->text, &value)) {
      gl2_token_error(condition->pp, token,
                      "expected an integer in the condition");
   }
   return (int64_t)value;
}

static int64_t
read_binary(struct condition *condition, unsigned weakest, bool live)
{
   int64_t left = read_operand(condition, live);

   while (gl2_binary_precedence(condition->at->text) >= weakest) {
      const struct gl2_token *op = condition->at++;
      bool skipped = gl2_token_is(op, left ? "||" : "&&");
      int64_t right = read_binary(
         condition, gl2_binary_precedence(op->text) + 1, live && !skipped);

      if (right != 0 || !gl2_word_in(op->text, " / % "))
         left = gl2_fold_integers(op->text, left, right);
      else if (live)
         gl2_token_error(condition->pp, op, "division by zero");
   }
   return left;
}

static int64_t
read_choice(struct condition *condition, bool live)
{
   descend(condition);
   int64_t value = read_binary(condition, 1, live);

   if (gl2_token_is(condition->at, "?")) {
      condition->at++;
      int64_t if_true = read_choice(condition, live && value);
      expect(condition, ":");
      int64_t if_false = read_choice(condition, live && !value);
      value = value ? if_true : if_false;
   }
   condition->depth--;
   return value;
}

static struct gl2_tokens
replace_defined(struct gl2_preprocessor *pp, struct gl2_tokens line)
{
   struct gl2_tokens result = {0};

   for (unsigned i = 0; i < line.count; i++) {
      struct gl2_token token = line.items[i];

      if (gl2_token_is(&token, "defined")) {
         bool wrapped = i + 3 < line.count &&
                        gl2_token_is(&line.items[i + 1], "(") &&
                        gl2_token_is(&line.items[i + 3], ")");
         i += 1 + wrapped;
         if (i == line.count || line.items[i].kind != GL2_TOKEN_NAME)
            gl2_token_error(pp, &token, "'defined' needs a name");

         token.kind = GL2_TOKEN_NUMBER;
         token.text = gl2_macro_is_defined(pp, line.items[i].text) ? "1" : "0";
         i += wrapped;
      }
      GL2_PUSH(pp->job, result, token);
   }
   return result;
}

bool
gl2_evaluate_condition(struct gl2_preprocessor *pp,
                       const struct gl2_token *directive,
                       struct gl2_tokens line)
{
   struct gl2_tokens tokens = {0};
   struct gl2_token end = {.text = "", .offset = directive->offset};
   gl2_expand_macros(pp, replace_defined(pp, line), &tokens);
   GL2_PUSH(pp->job, tokens, end);

   struct condition condition = {.pp = pp, .at = tokens.items};
   int64_t value = read_choice(&condition, true);
   if (condition.at->kind != GL2_TOKEN_END)
      gl2_token_error(pp, condition.at, "unexpected text after the condition");
   return value != 0;
}
