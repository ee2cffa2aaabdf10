/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Defines and expands macros, by C's rules.
 */

#include "preprocessor.h"

struct macro {
   bool takes_arguments;
   /* Its replacement is being read, so its name does not expand again. */
   bool busy;
   struct gl2_tokens parameters;
   struct gl2_tokens body;
};

/* The tokens still to be read: a stack of replacements over the input. */
struct reader {
   struct gl2_preprocessor *pp;
   struct gl2_tokens input;
   unsigned position;
   struct pending *pending;
};

struct pending {
   struct pending *below;
   struct macro *macro;
   struct gl2_tokens tokens;
   unsigned position;
};

static int
parameter_index(const struct macro *macro, const struct gl2_token *token)
{
   for (unsigned i = 0; i < macro->parameters.count; i++) {
      if (gl2_token_is(token, macro->parameters.items[i].text))
         return (int)i;
   }
   return -1;
}

/* Returns the index of the first token after the closing parenthesis. */
static unsigned
read_parameters(struct gl2_preprocessor *pp, struct macro *macro,
                struct gl2_tokens line)
{
   if (line.count > 2 && gl2_token_is(&line.items[2], ")"))
      return 3;

   for (unsigned i = 2; i + 1 < line.count; i += 2) {
      const struct gl2_token *name = &line.items[i];
      if (name->kind != GL2_TOKEN_NAME || parameter_index(macro, name) >= 0)
         gl2_token_error(pp, name, "expected a new parameter name");
      if (macro->parameters.count == GL2_MAX_PARAMETERS) {
         gl2_token_error(pp, name, "more parameters than the limit of %d",
                         GL2_MAX_PARAMETERS);
      }
      GL2_PUSH(pp->job, macro->parameters, *name);

      if (gl2_token_is(name + 1, ")"))
         return i + 2;
      if (!gl2_token_is(name + 1, ","))
         gl2_token_error(pp, name + 1, "expected ',' or ')'");
   }
   gl2_token_error(pp, &line.items[1], "this parameter list is never closed");
}

static bool
same_tokens(struct gl2_tokens a, struct gl2_tokens b)
{
   for (unsigned i = 0; i < a.count && i < b.count; i++) {
      if (!gl2_token_is(&a.items[i], b.items[i].text))
         return false;
   }
   return a.count == b.count;
}

void
gl2_define_macro(struct gl2_preprocessor *pp, struct gl2_tokens line)
{
   const struct gl2_token *name = &line.items[0];
   struct macro *macro = GL2_NEW(pp->job, struct macro);

   if (gl2_word_in(name->text, " defined __LINE__ __FILE__ "))
      gl2_token_error(pp, name, "'%s' cannot be defined", name->text);

   macro->takes_arguments =
      line.count > 1 && gl2_token_is(name + 1, "(") && !name[1].follows_space;
   unsigned start =
      macro->takes_arguments ? read_parameters(pp, macro, line) : 1;
   macro->body = (struct gl2_tokens){line.items + start, line.count - start};

   if (macro->body.count && (gl2_token_is(&line.items[start], "##") ||
                             gl2_token_is(&line.items[line.count - 1], "##")))
      gl2_token_error(pp, name, "'##' needs a token on each side");

   const struct macro *old = gl2_map_get(&pp->macros, name->text);
   if (old && !(same_tokens(old->parameters, macro->parameters) &&
                same_tokens(old->body, macro->body))) {
      gl2_warning(pp->job, (struct gl2_place){pp->source, name->offset},
                  "macro '%s' is redefined", name->text);
   }
   gl2_map_set(pp->job, &pp->macros, name->text, macro);
}

bool
gl2_macro_is_defined(struct gl2_preprocessor *pp, const char *name)
{
   return gl2_map_get(&pp->macros, name) ||
          gl2_word_in(name, " __LINE__ __FILE__ ");
}

static const struct gl2_token *
peek(struct reader *reader)
{
   for (struct pending *top = reader->pending; top; top = reader->pending) {
      if (top->position < top->tokens.count)
         return &top->tokens.items[top->position];
      top->macro->busy = false;
      reader->pending = top->below;
   }
   return reader->position < reader->input.count
             ? &reader->input.items[reader->position]
             : NULL;
}

static bool
take(struct reader *reader, struct gl2_token *token)
{
   const struct gl2_token *next = peek(reader);
   if (!next)
      return false;

   *token = *next;
   if (reader->pending)
      reader->pending->position++;
   else
      reader->position++;

   const struct macro *macro = gl2_map_get(&reader->pp->macros, token->text);
   token->never_expand |= macro && macro->busy;
   return true;
}

static void
spend(struct gl2_preprocessor *pp, const struct gl2_token *call, size_t tokens)
{
   pp->expanded_tokens += tokens;
   if (pp->expanded_tokens > GL2_MAX_MACRO_TOKENS) {
      gl2_token_error(pp, call, "macros expand past the limit of %d tokens",
                      GL2_MAX_MACRO_TOKENS);
   }
}

static struct gl2_tokens *
read_arguments(struct reader *reader, const struct macro *macro,
               const struct gl2_token *call)
{
   struct gl2_preprocessor *pp = reader->pp;
   unsigned wanted = macro->parameters.count;
   struct gl2_tokens *arguments =
      gl2_alloc(pp->job, (wanted + 1) * sizeof(*arguments));
   unsigned index = 0, depth = 0;
   struct gl2_token token;

   take(reader, &token);
   while (index <= wanted) {
      if (!take(reader, &token))
         gl2_token_error(pp, call, "this macro call is never closed");
      spend(pp, call, 1);

      if (depth == 0 && gl2_token_is(&token, ")"))
         break;
      if (depth == 0 && gl2_token_is(&token, ",")) {
         index++;
         continue;
      }
      depth += gl2_token_is(&token, "(");
      depth -= gl2_token_is(&token, ")");
      GL2_PUSH(pp->job, arguments[index], token);
   }

   if (wanted ? index + 1 != wanted : index || arguments[0].count) {
      gl2_token_error(pp, call, "macro '%s' takes %u argument(s)", call->text,
                      wanted);
   }
   return arguments;
}

static void
paste(struct gl2_preprocessor *pp, struct gl2_token *left,
      const struct gl2_token *right)
{
   size_t length;
   left->text = gl2_format(pp->job, "%s%s", left->text, right->text);
   left->kind = gl2_scan_token(left->text, &length);
   left->never_expand = false;

   if (left->text[length] || length > GL2_MAX_NAME_LENGTH)
      gl2_token_error(pp, left, "pasting gives '%s', not a token", left->text);
}

static struct gl2_tokens
expand_argument(struct gl2_preprocessor *pp, const struct gl2_token *call,
                struct gl2_tokens argument)
{
   if (++pp->depth > GL2_MAX_NESTING) {
      gl2_token_error(pp, call,
                      "macro calls are nested deeper than the limit of %d",
                      GL2_MAX_NESTING);
   }
   struct gl2_tokens expanded = {0};
   spend(pp, call, argument.count);
   gl2_expand_macros(pp, argument, &expanded);
   pp->depth--;
   return expanded;
}

/* Tokens from the body take the place of the call, for errors and __LINE__. */
static struct gl2_tokens
substitute(struct gl2_preprocessor *pp, const struct macro *macro,
           const struct gl2_token *call, const struct gl2_tokens *arguments)
{
   struct gl2_tokens result = {0};
   unsigned run_start = 0;

   for (unsigned i = 0; i < macro->body.count; i++) {
      struct gl2_token token = macro->body.items[i];
      spend(pp, call, 1);
      if (gl2_token_is(&token, "##"))
         continue;

      bool joins_left = i > 0 && gl2_token_is(&macro->body.items[i - 1], "##");
      bool joins_right = i + 1 < macro->body.count &&
                         gl2_token_is(&macro->body.items[i + 1], "##");
      token.offset = call->offset;
      token.line = call->line;

      struct gl2_tokens piece = {&token, 1};
      int parameter = arguments ? parameter_index(macro, &token) : -1;
      if (parameter >= 0) {
         piece = arguments[parameter];
         if (!joins_left && !joins_right)
            piece = expand_argument(pp, call, piece);
         spend(pp, call, piece.count);
      }

      if (!joins_left)
         run_start = result.count;
      for (unsigned j = 0; j < piece.count; j++) {
         if (j == 0 && result.count > run_start)
            paste(pp, &result.items[result.count - 1], &piece.items[0]);
         else
            GL2_PUSH(pp->job, result, piece.items[j]);
      }
   }
   return result;
}

void
gl2_expand_macros(struct gl2_preprocessor *pp, struct gl2_tokens input,
                  struct gl2_tokens *output)
{
   struct reader reader = {.pp = pp, .input = input};
   struct gl2_token token;

   while (take(&reader, &token)) {
      struct macro *macro =
         token.never_expand ? NULL : gl2_map_get(&pp->macros, token.text);
      const struct gl2_tokens *arguments = NULL;

      if (macro && macro->takes_arguments) {
         const struct gl2_token *next = peek(&reader);
         if (next && gl2_token_is(next, "("))
            arguments = read_arguments(&reader, macro, &token);
         else
            macro = NULL;
      }

      if (macro) {
         struct pending *pending = GL2_NEW(pp->job, struct pending);
         *pending = (struct pending){
            .below = reader.pending,
            .macro = macro,
            .tokens = substitute(pp, macro, &token, arguments),
         };
         macro->busy = true;
         reader.pending = pending;
         continue;
      }

      if (gl2_word_in(token.text, " __LINE__ __FILE__ ")) {
         unsigned value = gl2_token_is(&token, "__LINE__") ? token.line : 0;
         token.kind = GL2_TOKEN_NUMBER;
         token.text = gl2_format(pp->job, "%u", value);
      }
      GL2_PUSH(pp->job, *output, token);
   }
}
