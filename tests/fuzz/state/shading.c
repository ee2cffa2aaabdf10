/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The step that binds textures, and a program or fixed function to match.
 *
 * The shaders are as simple as those of real programs mostly are, since the
 * driver may treat simple ones specially.
 */

#include "state.h"

#define MAX_PROGRAMS 4096

enum effect {
   EFFECT_NONE,
   EFFECT_REPLACE,
   EFFECT_DISCARD,
   EFFECT_DEPTH,
   EFFECT_FLAT,
   EFFECT_CENTROID,
   EFFECT_SAMPLE_MASK,
   EFFECT_FACING,
   NUM_EFFECTS,
};

static const char *const effects[NUM_EFFECTS] = {
   [EFFECT_NONE] = "c *= colour;",
   [EFFECT_REPLACE] = "",
   [EFFECT_DISCARD] = "c *= colour; if (c.a < 0.2) discard;",
   [EFFECT_DEPTH] = "c *= colour; gl_FragDepth = c.r;",
   [EFFECT_FLAT] = "c *= flat_colour;",
   [EFFECT_CENTROID] = "c *= interpolateAtCentroid(colour);",
   [EFFECT_SAMPLE_MASK] = ("gl_SampleMask[0] = int(255.0 * colour.r);"
                           "c.g = float(gl_SampleMaskIn[0]) / 255.0;"),
   [EFFECT_FACING] = "c *= gl_FrontFacing ? colour : gl_FragCoord / 99.0;",
};

static const char vertex_source[] =
   "#version 450 compatibility\n"
   "out vec4 colour, at;\n"
   "flat out vec4 flat_colour;\n"
   "void main() {\n"
   "   gl_Position = gl_Vertex + vec4(0.125 * gl_InstanceID, 0, 0, 0);\n"
   "   gl_PointSize = 12.0 * gl_Color.g + 1.0;\n"
   "   gl_ClipDistance[0] = gl_Color.b - 0.3;\n"
   "   colour = flat_colour = gl_Color;\n"
   "   at = gl_MultiTexCoord0;\n"
   "}\n";

static const char *const prefixes[] = {"", "i", "u", "", ""};

static const struct lookup {
   GLenum type;
   const char *sampler, *plain, *compared;
} lookups[] = {
   {GL_TEXTURE_1D, "1D", "texture(t, at.x)", "texture(t, at.xyz)"},
   {GL_TEXTURE_2D, "2D", "texture(t, at.xy)", "texture(t, at.xyz)"},
   {GL_TEXTURE_3D, "3D", "texture(t, at.xyz)"},
   {GL_TEXTURE_RECTANGLE, "2DRect", "texture(t, 40.0 * at.xy)"},
   {GL_TEXTURE_2D_ARRAY, "2DArray", "texture(t, at.xyz * vec3(1, 1, 4))",
    "texture(t, at.xyzz)"},
   {GL_TEXTURE_CUBE_MAP, "Cube", "texture(t, at.xyz - 0.5)",
    "texture(t, vec4(at.xyz - 0.5, colour.r))"},
   {GL_TEXTURE_2D_MULTISAMPLE, "2DMS",
    "texelFetch(t, ivec2(fract(at.xy) * 0.99 * textureSize(t)), 1)"},
};

/* Returns NULL now and then, and for what is being drawn to. */
static const struct texture *
pick_texture(void)
{
   const struct texture *t = random_texture();

   return one_in(5) || is_attached(t) ? NULL : t;
}

static void
bind(int unit, const struct texture *t, bool compares)
{
   static GLuint samplers[NUM_UNITS];

   if (!samplers[0])
      glCreateSamplers(NUM_UNITS, samplers);

   printf("unit %d has texture %td%s\n", unit, t - world.textures,
          compares ? ", compared" : "");
   glBindTextureUnit(unit, t->name);
   glBindSampler(unit, samplers[unit]);
   set_sampler(samplers[unit], t, compares);
}

/* Linking takes most of the time, so programs outlive a seed. */
static void
use_program(const char *fragment_source)
{
   static struct {
      char *source;
      GLuint name;
   } programs[MAX_PROGRAMS];
   size_t i = 0;

   while (programs[i].source &&
          strcmp(programs[i].source, fragment_source) != 0) {
      if (++i == MAX_PROGRAMS)
         app_fail("there are more programs than expected");
   }

   if (!programs[i].source) {
      programs[i].source = strdup(fragment_source);
      programs[i].name = program_create(vertex_source, fragment_source);
   }
   glUseProgram(programs[i].name);
}

static void
write_texel(char *text, size_t size, const struct texture *t)
{
   const struct lookup *lookup = lookups;

   if (!t) {
      snprintf(text, size, "#define TEXEL vec4(1, 0.75, 0.5, 0.875)");
      return;
   }

   while (lookup->type != t->type)
      lookup++;

   const enum kind kind = t->format->kind;
   const bool compares = kind >= KIND_DEPTH && lookup->compared && one_in(2);

   bind(0, t, compares);
   snprintf(text, size, "uniform %ssampler%s%s t;\n#define TEXEL vec4(%s%s)",
            prefixes[kind], lookup->sampler, compares ? "Shadow" : "",
            compares ? lookup->compared : lookup->plain,
            *prefixes[kind] ? " % 256 / 255.0" : "");
}

static void
shade_by_program(void)
{
   const enum effect effect = random_below(rarely() ? NUM_EFFECTS : 2);
   const char *prefix = prefixes[world.target->kind];
   char texel[200], source[1000];

   write_texel(texel, sizeof(texel), pick_texture());
   snprintf(source, sizeof(source),
            "#version 450 compatibility\n"
            "%s\n"
            "in vec4 colour, at;\n"
            "flat in vec4 flat_colour;\n"
            "out %svec4 result[3];\n"
            "void main() {\n"
            "   vec4 c = TEXEL;\n"
            "   %s\n"
            "   result[0] = %svec4(c%s);\n"
            "   result[1] = result[0].gbar;\n"
            "   result[2] = result[0].abgr;\n"
            "}\n",
            texel, prefix, effects[effect], prefix, *prefix ? " * 999.0" : "");
   printf("shade by program: %s\n", effects[effect]);
   use_program(source);
}

static void
shade_by_fixed_function(void)
{
   printf("shade by fixed function\n");
   glUseProgram(0);
   glClipPlane(GL_CLIP_PLANE0, (const double[]){1, 0.5, 0.25, 0.5});
   (rarely() ? glEnable : glDisable)(GL_FOG);

   for (int unit = 0; unit < NUM_UNITS; unit++) {
      const struct texture *t = pick_texture();

      glActiveTexture(GL_TEXTURE0 + unit);
      glDisable(GL_TEXTURE_2D);
      if (!t || t->type != GL_TEXTURE_2D || t->format->kind != KIND_FLOAT)
         continue;

      bind(unit, t, false);
      glEnable(GL_TEXTURE_2D);
      glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE,
                PICK(GL_MODULATE, GL_MODULATE, GL_REPLACE, GL_ADD, GL_BLEND));
      glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, one_in(2));
   }
}

void
step_shading(void)
{
   if (world.target->kind == KIND_FLOAT && one_in(3))
      shade_by_fixed_function();
   else
      shade_by_program();
}
