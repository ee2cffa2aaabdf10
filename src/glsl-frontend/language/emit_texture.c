/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Writes texture lookups. The draft names a unit where GLSL names a typed
 * sampler, so each unit gets one sampler, of the kind in the variant's key.
 */

#include "emit.h"

static const struct {
   const char *sampler;
   enum gl2_type coordinate;
} kinds[GL2_TEXTURE_KINDS] = {
   [GL2_TEXTURE_1D] = {"sampler1D", GL2_FLOAT},
   [GL2_TEXTURE_2D] = {"sampler2D", GL2_VEC2},
   [GL2_TEXTURE_RECTANGLE] = {"sampler2DRect", GL2_VEC2},
   [GL2_TEXTURE_3D] = {"sampler3D", GL2_VEC3},
   [GL2_TEXTURE_CUBE] = {"samplerCube", GL2_VEC3},
};

enum gl2_texture_kind
gl2_choose_texture_kind(unsigned addressable, unsigned enabled, unsigned held)
{
   const unsigned cube = 1u << GL2_TEXTURE_CUBE;
   if (addressable == (cube | 1u << GL2_TEXTURE_3D))
      return enabled & cube ? GL2_TEXTURE_CUBE : GL2_TEXTURE_3D;

   const unsigned preferences[] = {enabled & held, held, 1u << GL2_TEXTURE_2D,
                                   ~cube};
   for (unsigned i = 0; i < GL2_COUNT(preferences); i++) {
      for (int kind = GL2_TEXTURE_KINDS - 1; kind >= 0; kind--) {
         if (addressable & preferences[i] & 1u << kind)
            return kind;
      }
   }
   return GL2_TEXTURE_2D;
}

void
gl2_emit_samplers(struct gl2_emitter *emitter)
{
   for (unsigned unit = 0; unit < GL2_TEXTURE_UNITS; unit++) {
      if (emitter->interface->texture_kinds[unit]) {
         gl2_put(emitter, "layout(binding = %u) uniform %s gl2_Texture%u;\n",
                 unit, kinds[emitter->key->texture_kind[unit]].sampler, unit);
      }
   }
}

/* A helper's parameter p, cut or padded to the coordinate of a kind. */
static const char *
fit_coordinate(struct gl2_job *job, enum gl2_type given, enum gl2_type wanted)
{
   unsigned have = gl2_type_rows(given), need = gl2_type_rows(wanted);

   if (given == GL2_VEC4)
      return gl2_format(job, "p.%.*s / p.w", (int)need, "xyz");
   if (have == need)
      return "p";
   return gl2_format(job, "%s(p%s)", gl2_type_name(wanted),
                     have > need        ? ""
                     : need - have == 1 ? ", 0.0"
                                        : ", 0.0, 0.0");
}

static void
write_level(struct gl2_job *job, struct gl2_text *text, unsigned unit,
            enum gl2_texture_kind kind, const char *coordinate)
{
   const char *type = gl2_type_name(kinds[kind].coordinate);

   gl2_print(job, text, "    %s t = %s;\n", type, coordinate);
   if (kind == GL2_TEXTURE_CUBE) {
      gl2_print(job, text,
                "    t *= 0.5 * float(textureSize(gl2_Texture%u, 0).x) /\n"
                "         max(abs(t.x), max(abs(t.y), abs(t.z)));\n",
                unit);
   } else if (kind != GL2_TEXTURE_RECTANGLE) {
      gl2_print(job, text, "    t *= %s(textureSize(gl2_Texture%u, 0));\n",
                type, unit);
   }
   gl2_print(job, text,
             "    return log2(max(length(dFdx(t)), length(dFdy(t))));\n");
}

static const char *
unit_helper(struct gl2_emitter *emitter, bool is_lod, unsigned unit,
            enum gl2_type given)
{
   struct gl2_job *job = &emitter->job;
   struct gl2_text *text = &emitter->helpers;
   const char *name =
      gl2_format(job, "gl2_%s%u", is_lod ? "lod" : "lookup", unit);
   if (!gl2_claim_helper(emitter, name, given))
      return name;

   enum gl2_texture_kind kind = emitter->key->texture_kind[unit];
   const char *coordinate = fit_coordinate(job, given, kinds[kind].coordinate);

   gl2_print(job, text, "\n%s %s(%s p%s)\n{\n", is_lod ? "float" : "vec4", name,
             gl2_type_name(given), is_lod ? "" : ", float bias");
   if (is_lod) {
      write_level(job, text, unit, kind, coordinate);
   } else {
      gl2_print(job, text, "    return texture(gl2_Texture%u, %s%s);\n", unit,
                coordinate, kind == GL2_TEXTURE_RECTANGLE ? "" : ", bias");
   }
   gl2_print(job, text, "}\n");
   return name;
}

/* For a unit that is not known until the shader runs. */
static const char *
any_unit_helper(struct gl2_emitter *emitter, bool is_lod, enum gl2_type given)
{
   struct gl2_job *job = &emitter->job;
   const char *name = is_lod ? "gl2_lod" : "gl2_lookup";
   if (!gl2_claim_helper(emitter, name, given))
      return name;

   struct gl2_text cases = {0};
   for (unsigned unit = 0; unit < GL2_TEXTURE_UNITS; unit++) {
      gl2_print(job, &cases, "    if (unit == %u)\n        return %s(p%s);\n",
                unit, unit_helper(emitter, is_lod, unit, given),
                is_lod ? "" : ", bias");
   }
   gl2_print(job, &emitter->helpers,
             "\n%s %s(int unit, %s p%s)\n{\n%s    return %s;\n}\n",
             is_lod ? "float" : "vec4", name, gl2_type_name(given),
             is_lod ? "" : ", float bias", cases.chars,
             is_lod ? "0.0" : "vec4(0.0, 0.0, 0.0, 1.0)");
   return name;
}

/* The GLSL built-in that does a lookup unaided, or NULL. */
static const char *
direct_function(enum gl2_texture_kind kind, enum gl2_type given)
{
   if (kind == GL2_TEXTURE_RECTANGLE)
      return NULL;
   if (given == GL2_VEC4 && kind != GL2_TEXTURE_CUBE)
      return "textureProj";
   return given == kinds[kind].coordinate ? "texture" : NULL;
}

void
gl2_emit_lookup(struct gl2_emitter *emitter, const struct gl2_expr *call)
{
   const struct gl2_expr *unit = call->operands.items[0];
   const struct gl2_expr *point = call->operands.items[1];
   bool is_lod = call->built_in->kind == GL2_BUILT_IN_LOD;
   const char *direct =
      unit->folded && !is_lod
         ? direct_function(emitter->key->texture_kind[unit->value], point->type)
         : NULL;

   if (direct) {
      gl2_put(emitter, "%s(gl2_Texture%d, ", direct, unit->value);
   } else if (unit->folded) {
      gl2_put(emitter, "%s(",
              unit_helper(emitter, is_lod, unit->value, point->type));
   } else {
      gl2_put(emitter, "%s(", any_unit_helper(emitter, is_lod, point->type));
      gl2_emit_expr(emitter, unit, GL2_BINDS_ASSIGN);
      gl2_put(emitter, ", ");
   }

   gl2_emit_expr(emitter, point, GL2_BINDS_ASSIGN);
   if (call->operands.count > 2) {
      gl2_put(emitter, ", ");
      gl2_emit_expr(emitter, call->operands.items[2], GL2_BINDS_ASSIGN);
   } else if (!direct && !is_lod) {
      gl2_put(emitter, ", 0.0");
   }

   gl2_put(emitter, ")");
   if (!is_lod && call->type != GL2_VEC4)
      gl2_put(emitter, ".%.*s", (int)gl2_type_rows(call->type), "rgb");
}
