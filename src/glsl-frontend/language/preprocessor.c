/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Carries out the # directives, and hands the text between them to the macro
 * expander.
 */

#include "preprocessor.h"

struct conditional {
   const struct gl2_token *directive;
   bool active;
   /* No later branch may be taken. */
   bool settled;
   bool seen_else;
};

struct conditionals {
   struct conditional open[GL2_MAX_NESTING];
   unsigned count;
};

static bool
is_active(const struct conditionals *stack)
{
   return stack->count == 0 || stack->open[stack->count - 1].active;
}

static const char *
macro_name(struct gl2_preprocessor *pp, const struct gl2_token *directive,
           struct gl2_tokens line)
{
   if (line.count == 0 || line.items[0].kind != GL2_TOKEN_NAME)
      gl2_token_error(pp, directive, "#%s needs a name", directive->text);
   return line.items[0].text;
}

static bool
branch_is_taken(struct gl2_preprocessor *pp, const struct gl2_token *directive,
                struct gl2_tokens line)
{
   if (gl2_token_is(directive, "else"))
      return true;
   if (gl2_word_in(directive->text, " if elif "))
      return gl2_evaluate_condition(pp, directive, line);

   return gl2_macro_is_defined(pp, macro_name(pp, directive, line)) ==
          gl2_token_is(directive, "ifdef");
}

static void
run_conditional(struct gl2_preprocessor *pp, struct conditionals *stack,
                const struct gl2_token *directive, struct gl2_tokens line)
{
   if (gl2_starts_with(directive->text, "if")) {
      if (stack->count == GL2_MAX_NESTING) {
         gl2_token_error(pp, directive,
                         "#if is nested deeper than the limit of %d",
                         GL2_MAX_NESTING);
      }
      struct conditional opened = {directive, .settled = !is_active(stack)};
      stack->open[stack->count++] = opened;
   } else if (stack->count == 0) {
      gl2_token_error(pp, directive, "#%s has no #if", directive->text);
   } else if (gl2_token_is(directive, "endif")) {
      stack->count--;
      return;
   }

   struct conditional *top = &stack->open[stack->count - 1];
   if (top->seen_else)
      gl2_token_error(pp, directive, "#%s follows #else", directive->text);

   top->seen_else = gl2_token_is(directive, "else");
   top->active = !top->settled && branch_is_taken(pp, directive, line);
   top->settled |= top->active;
}

static void
run_directive(struct gl2_preprocessor *pp, const struct gl2_token *directive,
              struct gl2_tokens line)
{
   if (gl2_token_is(directive, "define")) {
      macro_name(pp, directive, line);
      gl2_define_macro(pp, line);
   } else if (gl2_token_is(directive, "undef")) {
      gl2_map_set(pp->job, &pp->macros, macro_name(pp, directive, line), NULL);
   } else if (gl2_token_is(directive, "error")) {
      struct gl2_text message = {0};
      for (unsigned i = 0; i < line.count; i++) {
         gl2_print(pp->job, &message, "%s%s",
                   line.items[i].follows_space ? " " : "", line.items[i].text);
      }
      gl2_token_error(pp, directive, "#error%s", gl2_string(&message));
   } else if (gl2_word_in(directive->text, " version extension ")) {
      gl2_token_error(pp, directive,
                      "#%s belongs to later GLSL, not to the 2002 draft",
                      directive->text);
   } else if (!gl2_word_in(directive->text, " pragma line ")) {
      gl2_token_error(pp, directive, "unknown directive #%s", directive->text);
   }
}

static bool
opens_directive(const struct gl2_token *token)
{
   return token->starts_line && gl2_token_is(token, "#");
}

struct gl2_tokens
gl2_preprocess(struct gl2_job *job, const struct gl2_source *source)
{
   struct gl2_preprocessor pp = {.job = job, .source = source};
   struct conditionals *stack = GL2_NEW(job, struct conditionals);
   struct gl2_tokens output = {0};
   struct gl2_token *at = gl2_lex(job, source).items;

   while (at->kind != GL2_TOKEN_END) {
      struct gl2_token *first = at++;

      if (!opens_directive(first)) {
         while (at->kind != GL2_TOKEN_END && !opens_directive(at))
            at++;
         if (is_active(stack)) {
            gl2_expand_macros(&pp, (struct gl2_tokens){first, at - first},
                              &output);
         }
         continue;
      }

      while (!at->starts_line)
         at++;
      if (at - first == 1)
         continue;

      struct gl2_tokens line = {first + 2, at - first - 2};
      if (gl2_word_in(first[1].text, " if ifdef ifndef elif else endif "))
         run_conditional(&pp, stack, &first[1], line);
      else if (is_active(stack))
         run_directive(&pp, &first[1], line);
   }

   if (stack->count) {
      gl2_token_error(&pp, stack->open[stack->count - 1].directive,
                      "this conditional has no #endif");
   }
   GL2_PUSH(job, output, *at);
   return output;
}
