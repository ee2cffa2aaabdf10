/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The draft's built-in variables and constants, and the GLSL for each.
 */

#include "check.h"

const struct gl2_variable gl2_tracked_uniforms[GL2_TRACKED_COUNT] = {
   [GL2_TRACKED_TEXGEN] = {"gl_TexGen", "gl2_TexGen", GL2_MAT4, 8},
   [GL2_TRACKED_COLOR_SCALE] = {"gl_ColorScaleFactors", "gl2_ColorScaleFactors",
                                GL2_VEC4, 0},
   [GL2_TRACKED_COLOR_BIAS] = {"gl_ColorBiasFactors", "gl2_ColorBiasFactors",
                               GL2_VEC4, 0},
   [GL2_TRACKED_DEPTH_SCALE] = {"gl_DepthScaleFactor", "gl2_DepthScaleFactor",
                                GL2_FLOAT, 0},
   [GL2_TRACKED_DEPTH_BIAS] = {"gl_DepthBiasFactor", "gl2_DepthBiasFactor",
                               GL2_FLOAT, 0},
   [GL2_TRACKED_INDEX_SHIFT] = {"gl_IndexShift", "gl2_IndexShift", GL2_FLOAT,
                                0},
   [GL2_TRACKED_INDEX_OFFSET] = {"gl_IndexOffset", "gl2_IndexOffset", GL2_FLOAT,
                                 0},
   /* What gl_FragStencil holds until it is written: front, then back. */
   [GL2_TRACKED_STENCIL_REFERENCE] = {"gl_FragStencil", "gl2_StencilReference",
                                      GL2_VEC2, 0},
};

static const struct {
   const char *names;
   int value;
} constants[] = {
   {" gl_kEmmisiveColor gl_kEmissiveColor gl_kAmbientIntensity ", 0},
   {" gl_kAmbientColor gl_kDiffuseIntensity ", 1},
   {" gl_kDiffuseColor gl_kSpecularIntensity ", 2},
   {" gl_kSpecularColor gl_kPosition ", 3},
   {" gl_kDiffuseAlpha gl_kSpecularExponent gl_kHalfVector ", 4},
   {" gl_kAttenuation ", 5},
   {" gl_kSpotlightDirection ", 6},
   {" gl_kSpotlight ", 7},
};

/* '@' is the structure that holds the values. */
static const char *const material[] = {
   "@.emission.rgb",
   "@.ambient.rgb",
   "@.diffuse.rgb",
   "@.specular.rgb",
   "vec3(@.diffuse.a, @.shininess, 0.0)",
};

static const char *const light[] = {
   "@.ambient.rgb",
   "@.diffuse.rgb",
   "@.specular.rgb",
   "@.position.xyz",
   "@.halfVector.xyz",
   "vec3(@.constantAttenuation, @.linearAttenuation, @.quadraticAttenuation)",
   "@.spotDirection",
   "vec3(@.spotCutoff, @.spotExponent, 0.0)",
};

/* '#' is a digit from 0 to 7. A stage without GLSL cannot use the variable. */
struct entry {
   const char *name;
   enum gl2_type type;
   enum gl2_storage storage;
   const char *glsl[GL2_STAGES];
   unsigned array_length;
   const char *const *elements;
};

/* clang-format off */
#define BOTH(glsl)     {glsl, glsl}
#define VERTEX(glsl)   {glsl, NULL}
#define FRAGMENT(glsl) {NULL, glsl}

static const struct entry entries[] = {
   {"gl_Vertex", GL2_VEC4, GL2_ATTRIBUTE, VERTEX("gl_Vertex")},
   {"gl_Color", GL2_VEC4, GL2_ATTRIBUTE, VERTEX("gl_Color")},
   {"gl_Normal", GL2_VEC3, GL2_ATTRIBUTE, VERTEX("gl_Normal")},
   {"gl_SecColor", GL2_VEC4, GL2_ATTRIBUTE, VERTEX("gl_SecondaryColor")},
   {"gl_MultiTexCoord#", GL2_VEC4, GL2_ATTRIBUTE, VERTEX("gl_MultiTexCoord#")},
   {"gl_FrontMaterial", GL2_VEC3, GL2_ATTRIBUTE, VERTEX("gl_FrontMaterial"),
    GL2_COUNT(material), material},
   {"gl_BackMaterial", GL2_VEC3, GL2_ATTRIBUTE, VERTEX("gl_BackMaterial"),
    GL2_COUNT(material), material},

   {"gl_ModelViewMatrix", GL2_MAT4, GL2_UNIFORM, BOTH("gl_ModelViewMatrix")},
   {"gl_ModelViewProjectionMatrix", GL2_MAT4, GL2_UNIFORM,
    BOTH("gl_ModelViewProjectionMatrix")},
   {"gl_ProjectionMatrix", GL2_MAT4, GL2_UNIFORM, BOTH("gl_ProjectionMatrix")},
   {"gl_NormalMatrix", GL2_MAT3, GL2_UNIFORM, BOTH("gl_NormalMatrix")},
   {"gl_TextureMatrix", GL2_MAT4, GL2_UNIFORM, BOTH("gl_TextureMatrix"), 8},
   {"gl_SceneAmbient", GL2_VEC3, GL2_UNIFORM,
    BOTH("gl_LightModel.ambient.rgb")},
   {"gl_NormalScale", GL2_FLOAT, GL2_UNIFORM, BOTH("gl_NormalScale")},
   {"gl_Light#", GL2_VEC3, GL2_UNIFORM, BOTH("gl_LightSource[#]"),
    GL2_COUNT(light), light},
   {"gl_TextureEnvColor", GL2_VEC4, GL2_UNIFORM, BOTH("gl_TextureEnvColor"), 8},
   {"gl_FogDensity", GL2_FLOAT, GL2_UNIFORM, BOTH("gl_Fog.density")},
   {"gl_FogStart", GL2_FLOAT, GL2_UNIFORM, BOTH("gl_Fog.start")},
   {"gl_FogEnd", GL2_FLOAT, GL2_UNIFORM, BOTH("gl_Fog.end")},
   {"gl_FogScale", GL2_FLOAT, GL2_UNIFORM, BOTH("gl_Fog.scale")},
   {"gl_FogColor", GL2_VEC3, GL2_UNIFORM, BOTH("gl_Fog.color.rgb")},
   {"gl_ColorMatrix", GL2_MAT4, GL2_UNIFORM, BOTH("mat4(1.0)")},
   {"gl_PostColorMatrixScaleFactors", GL2_VEC4, GL2_UNIFORM, BOTH("vec4(1.0)")},
   {"gl_PostColorMatrixBiasFactors", GL2_VEC4, GL2_UNIFORM, BOTH("vec4(0.0)")},

   {"gl_Position", GL2_VEC4, GL2_VARYING, VERTEX("gl_Position")},
   {"gl_PointSize", GL2_FLOAT, GL2_VARYING, VERTEX("gl_PointSize")},
   {"gl_ClipVertex", GL2_VEC4, GL2_VARYING, VERTEX("gl_ClipVertex")},
   {"gl_FrontColor", GL2_VEC4, GL2_VARYING, {"gl_FrontColor", "gl_Color"}},
   {"gl_BackColor", GL2_VEC4, GL2_VARYING, {"gl_BackColor", "gl_Color"}},
   {"gl_FrontSecColor", GL2_VEC4, GL2_VARYING,
    {"gl_FrontSecondaryColor", "gl_SecondaryColor"}},
   {"gl_BackSecColor", GL2_VEC4, GL2_VARYING,
    {"gl_BackSecondaryColor", "gl_SecondaryColor"}},
   {"gl_TexCoord#", GL2_VEC4, GL2_VARYING, BOTH("gl_TexCoord[#]")},
   {"gl_EyeZ", GL2_FLOAT, GL2_VARYING, BOTH("gl_FogFragCoord")},

   {"gl_FragCoord", GL2_VEC4, GL2_FRAGMENT_INPUT, FRAGMENT("gl_FragCoord")},
   {"gl_FrontFacing", GL2_BOOL, GL2_FRAGMENT_INPUT, FRAGMENT("gl_FrontFacing")},
   {"gl_FBColor", GL2_VEC4, GL2_FRAGMENT_INPUT, FRAGMENT("gl2_FBData0")},
   {"gl_FBData#", GL2_VEC4, GL2_FRAGMENT_INPUT, FRAGMENT("gl2_FBData#")},
   {"gl_FBDepth", GL2_FLOAT, GL2_FRAGMENT_INPUT, FRAGMENT("gl2_FBDepth")},
   {"gl_FBStencil", GL2_FLOAT, GL2_FRAGMENT_INPUT, FRAGMENT("gl2_FBStencil")},

   {"gl_FragColor", GL2_VEC4, GL2_FRAGMENT_RESULT, FRAGMENT("gl_FragColor")},
   {"gl_FragData#", GL2_VEC4, GL2_FRAGMENT_RESULT, FRAGMENT("gl2_FragData#")},
   {"gl_FragDepth", GL2_FLOAT, GL2_FRAGMENT_RESULT, FRAGMENT("gl_FragDepth")},
   {"gl_FragStencil", GL2_FLOAT, GL2_FRAGMENT_RESULT,
    FRAGMENT("gl2_FragStencil")},
};
/* clang-format on */

static const char *
fill_in(struct gl2_job *job, const char *pattern, char mark, const char *value)
{
   struct gl2_text text = {0};
   for (const char *c = pattern; *c; c++)
      gl2_append(job, &text, *c == mark ? value : c,
                 *c == mark ? strlen(value) : 1);
   return text.chars;
}

/* Returns the name's digit, "" if the entry takes none, or NULL. */
static const char *
match(const struct entry *entry, const char *name)
{
   size_t stem = strcspn(entry->name, "#");
   if (strncmp(name, entry->name, stem) != 0)
      return NULL;

   bool fits = entry->name[stem] ? gl2_word_in(name + stem, " 0 1 2 3 4 5 6 7 ")
                                 : name[stem] == '\0';
   return fits ? name + stem : NULL;
}

static void
describe_entry(struct gl2_checker *checker, struct gl2_symbol *symbol,
               const struct entry *entry, const char *digit)
{
   struct gl2_job *job = checker->job;
   struct gl2_variable *variable = &symbol->variable;
   const char *glsl = entry->glsl[checker->module->stage];
   if (!glsl) {
      gl2_error(job, symbol->place, "'%s' is for %s shaders only",
                variable->name,
                entry->glsl[GL2_VERTEX] ? "vertex" : "fragment");
   }

   variable->glsl_name = fill_in(job, glsl, '#', digit);
   variable->type = entry->type;
   variable->array_length = entry->array_length;
   symbol->storage = entry->storage;
   if (!entry->elements)
      return;

   symbol->elements =
      (const char **)gl2_alloc(job, entry->array_length * sizeof(char *));
   for (unsigned i = 0; i < entry->array_length; i++) {
      symbol->elements[i] =
         fill_in(job, entry->elements[i], '@', variable->glsl_name);
   }
}

static bool
describe(struct gl2_checker *checker, struct gl2_symbol *symbol)
{
   const char *name = symbol->variable.name;

   for (unsigned i = 0; i < GL2_COUNT(entries); i++) {
      const char *digit = match(&entries[i], name);
      if (digit) {
         describe_entry(checker, symbol, &entries[i], digit);
         return true;
      }
   }

   for (unsigned i = 0; i < GL2_TRACKED_COUNT; i++) {
      if (gl2_same(name, gl2_tracked_uniforms[i].name)) {
         symbol->variable = gl2_tracked_uniforms[i];
         symbol->storage = GL2_UNIFORM;
         return true;
      }
   }

   for (unsigned i = 0; i < GL2_COUNT(constants); i++) {
      if (gl2_word_in(name, constants[i].names)) {
         symbol->storage = GL2_CONST;
         symbol->initializer = gl2_known_value(
            checker, GL2_INT, constants[i].value, symbol->place);
         symbol->variable.type = GL2_INT;
         symbol->variable.glsl_name = symbol->initializer->text;
         return true;
      }
   }
   return false;
}

struct gl2_symbol *
gl2_built_in_variable(struct gl2_checker *checker, const char *name,
                      struct gl2_place place)
{
   struct gl2_module *module = checker->module;
   struct gl2_symbol *symbol = gl2_map_get(&module->globals, name);
   if (symbol)
      return symbol;

   symbol = GL2_NEW(checker->job, struct gl2_symbol);
   symbol->variable.name = name;
   symbol->place = place;
   symbol->built_in = true;
   if (!describe(checker, symbol))
      return NULL;

   gl2_map_set(checker->job, &module->globals, name, symbol);
   GL2_PUSH(checker->job, module->built_ins, symbol);
   return symbol;
}
