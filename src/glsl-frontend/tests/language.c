/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Each rule of the language that gives a value, checked by the pixel it draws.
 */

#include <math.h>
#include <stdio.h>

#include "rig.h"

/* The body of a function that returns a vec4. It may use the uniforms one and
 * two, which keep the driver from folding it away.
 */
struct value_case {
   const char *globals;
   const char *body;
   float expected[4];
};

/* clang-format off */
static const struct value_case conversions[] = {
   {"", "float f = 3; f += two; f *= 2; return vec4(f, 1 / 2, 7 / 2., -7 / two);", {10, 0, 3.5f, -3}},
   {"float f(float x) { return 1; }", "return two * vec4(f(two), 2, 3, 4);", {2, 4, 6, 8}},
   {"", "return vec4(3.6e2, .5, 010 + 0x10, 25e-2f);", {360, 0.5f, 24, 0.25f}},
   {"", "return vec4(int(-2.7 * one), bool(0.1), bool(0), float(true));", {-2, 1, 0, 1}},
   {"", "return vec4(two && one, 0.0 || 0, !one, !vec2(one, 0));", {1, 0, 0, 1}},
   {"", "return vec4(one ? 1 : 2.5, 0 ? 1 : 2, vec2(one, 0) ? 1 : 2, vec3(-one) ? 1 : 2);", {1, 2, 2, 1}},
   {"", "return vec4(mat2(1, 2, 3, one) ? 1 : 0, mat2(one) ? 1 : 0, mat2(one) < mat2(2, 1, 1, 2), mat2(one) >= 0);", {1, 0, 1, 1}},
   {"", "vec2 a = vec2(one, 2); return vec4(a < vec2(2, 3), a < vec2(2, 2), a <= 2, a > 1);", {1, 0, 1, 0}},
   {"", "vec2 a = vec2(one, 2); return vec4(a == vec2(1, 2), a != vec2(1, 3), a == 1, true != false);", {1, 1, 0, 1}},
   {"", "float f = 7.5; f %= two; return vec4(5.5 % two, f, 7 % two, -7 % two);", {1.5f, 1.5f, 1, -1}},
   {"", "int i = -7; i %= two; return vec4(vec2(5, 7) % 3 * one, i, 5 % vec2(3, 1).x);", {2, 1, -1, 2}},
};

static const struct value_case constructors[] = {
   {"", "return vec4(one);", {1, 1, 1, 1}},
   {"", "return vec4(vec2(1, 2), 3, 4 * one, 5, vec3(6));", {1, 2, 3, 4}},
   {"", "return vec4(vec2(vec4(one, 2, 3, 4)), float(vec2(5, 6)), int(7, 8));", {1, 2, 5, 7}},
   {"", "int i = 0; vec2 v = vec2(1, 2, i++, i++); return vec4(v, i, 0);", {1, 2, 2, 0}},
   {"", "mat2 m = mat2(1, 2, 3, 4 * one); return vec4(m.00, m.01, m.10, m.11);", {1, 2, 3, 4}},
   {"", "return vec4(mat2(two));", {2, 0, 0, 2}},
   {"", "return vec4(mat2(vec4(one, 2, 3, 4)));", {1, 2, 3, 4}},
   {"", "return vec4(mat3(vec3(1, 2, 3), vec3(4, 5, 6), vec3(7, 8, 9), 10)._1, one);", {2, 5, 8, 1}},
   {"", "return vec4(mat2(mat3(one, 2, 3, 4, 5, 6, 7, 8, 9)));", {1, 2, 4, 5}},
};

static const struct value_case components[] = {
   {"", "vec4 v = vec4(1, 2, 3, 4) * one; return vec4(v.3, v.b, v.t, v.x);", {4, 3, 2, 1}},
   {"", "vec4 v = vec4(0); v.0 = one; v.21 = vec2(3, 2); v . q = 4; return v.3210.wzyx;", {1, 2, 3, 4}},
   {"#define HALF .5\n", "vec2 v = vec2(HALF, 2); return vec4(v.0+1, (v * 2).1, v.10.0, -.5);", {1.5f, 4, 2, -0.5f}},
   {"", "mat3 m = mat3(0); m.0_ = vec3(one, 2, 3); m.21 = 7; return vec4(m._1, m.02);", {2, 0, 7, 3}},
   {"", "mat2 m = mat2(0); m._1 = vec2(one, 2); return vec4(m.0_, m.1_);", {0, 1, 0, 2}},
   {"", "mat2 m = mat2(1, 2, 3, 4); m.1_ *= two; m.0_ %= 2; return vec4(m);", {1, 0, 6, 8}},
   {"", "mat2 m; m.0_ = m.1_ = vec2(one, 2); m.0_.y += 5; return vec4(m);", {1, 7, 1, 2}},
   {"", "mat2 m = mat2(one); vec2 old = m.0_++; --m.1_; return vec4(old.x, m.00, m.1_);", {1, 2, -1, 0}},
   {"", "mat3 m = mat3(0); m.1_.zx = vec2(one, 2); return vec4(m.1_, m.1_.2);", {2, 0, 1, 1}},
   {"", "mat4 m = mat4(one); m.3_ = vec4(5, 6, 7, 8); return m._3 + m.30;", {5, 5, 5, 13}},
};

static const struct value_case operators[] = {
   {"mat2 a = mat2(1, 2, 3, 4), b = mat2(5, 6, 7, 8);", "return vec4(a * b) * one;", {5, 12, 21, 32}},
   {"mat2 a = mat2(1, 2, 3, 4), b = mat2(5, 6, 7, 8);", "return vec4(matrixMultiply(a + 0, b * one));", {19, 22, 43, 50}},
   {"mat2 a = mat2(1, 2, 3, 4);", "a *= a; return vec4(a / 2);", {0.5f, 2, 4.5f, 8}},
   {"mat2 a = mat2(1, 2, 3, 4);", "vec2 v = vec2(one, 10); v *= a; return vec4(a * vec2(one, 10), v);", {21, 43, 31, 42}},
   {"", "return vec4(1 + two * 3, (1 + two) * 3, 10 - (4 - one), - -one);", {7, 9, 7, 1}},
   {"", "return vec4(1 < two == 1 < 2, 1 || 0 && 0, 8 / (4 / two), 0 ? 1 : 0 ? 2 : 3);", {1, 1, 4, 3}},
   {"", "int i = two; int a = i++, b = ++i; float f = one; f--; return vec4(a, b, (i--, i), f);", {2, 4, 3, 0}},
   {"", "int i = 0; false && i++; one || i++; one ? i += 10 : i--; return vec4(i);", {10, 10, 10, 10}},
   {"", "float a, b; a = b = 6 * one; a /= 4; b -= 1; return vec4(a, b, 0, 0);", {1.5f, 5, 0, 0}},
};

static const struct value_case statements[] = {
   {"", "float s = 0; for (int i = 0, n = 9; i < n; i++) { if (i == two) continue; if (i > 4) break; s += i; } return vec4(s);", {8, 8, 8, 8}},
   {"", "int i = two, n = 0; while (i--) for (float f = 0; f < 3; ++f) n++; return vec4(n, i, 0, 0);", {6, -1, 0, 0}},
   {"", "int a = 0, b = 0; do a++; while (a < two) do b++; while (false); return vec4(a, b, 0, 0);", {2, 1, 0, 0}},
   {"", "if (one) if (0) return vec4(1); else return vec4(2); return vec4(3);", {2, 2, 2, 2}},
   {"float x = 1;", "float a = x; float x = 2; { float x = 3; a += x; } for (int x = 0; x < 1; x++) { float x = 7; a += x; } return vec4(a, x, 0, 0);", {11, 2, 0, 0}},
   {"", "int n = 0; for (;;) if (++n == two) break; ; {} return vec4(n);", {2, 2, 2, 2}},
};

static const struct value_case functions[] = {
   {"void add(float a, output float b) { b += a; }", "vec2 v = vec2(one, 2); add(v.x, v.y); add(3, v.x); return vec4(v, 0, 0);", {4, 3, 0, 0}},
   {"float f(int a) { return 1; } float f(float a) { return 2; } float f(vec2 a) { return 3; } float f() { return 4; }", "return vec4(f(1), f(1.0), f(vec2(0)), f());", {1, 2, 3, 4}},
   {"float late(const float); float early(void) { return late(2); } float late(float x) { return x * x; }", "return vec4(early());", {4, 4, 4, 4}},
   {"float grow(output vec2 v) { v *= 2; return v.x; } void zero(output vec2 v) { v.x = 0; }", "mat2 m = mat2(one, 2, 3, 4); float f = grow(m.1_); zero(m.0_); return vec4(m) + f;", {6, 8, 12, 14}},
   {"float pow(float a, float b) { return a + b; } float texture(float x) { return x; }", "return vec4(pow(2, 3), pow(vec2(2), vec2(3)), texture(9));", {5, 8, 8, 9}},
   {"float count = 0; float next() { return ++count; } float first = next() * two; const float half = 1.0 / 2;", "return vec4(first, next(), half, count);", {2, 2, 0.5f, 2}},
   {"const int n = 7 % 4 + 1; const vec2 c = normalize(vec2(3, 4)) * step(0, 1); const mat2 m = mat2(1, 2, 3, 4); const vec2 row = m.1_;", "return vec4(c, n, row.x);", {0.6f, 0.8f, 4, 3}},
   {"const mat2 m = mat2(1, 2, 3, 4); const vec2 a = m ? vec2(m) : vec2(0); const int n = int(7.0) % 4; float g = a.y + n;", "const bool b = m < 5; return vec4(a, g, b);", {1, 2, 5, 1}},
   {"float in = 1, sample = 2; float discard(float out) { return out; } uniform float flat;", "float ivec2 = 3, gl2_t0 = 4, __x = 0, GL_ARB_texture_rectangle = flat, transpose = 0, length = 0; return vec4(in, discard(sample), ivec2 + __x + transpose, gl2_t0 + mat2(0).0_.x + length(length));", {1, 2, 3, 4}},
};

static const struct value_case preprocessor[] = {
   {"#define SQUARE(x) ((x) * (x))\n#define TWICE(f, x) f(f(x))\n#define JOIN(a, b) a ## b\n", "return vec4(SQUARE(1 + 2), TWICE(SQUARE, 2), JOIN(t, wo), JOIN(, 4));", {9, 16, 2, 4}},
   {"#define A 2\n#if A > 1 && !defined(B) && (0 && 1 / 0) == 0\n#define R 1\n#elif 1\n#define R 2\n#else\n#error no\n#endif\n#undef A\n#ifndef A\n#define S \\\n 5\n#endif\n", "return vec4(R, S, 0, 0);", {1, 5, 0, 0}},
   {"#define two (two + 1)\n#if 0\n$ don't\n#bogus\n#endif\n/* a\n * b */ // c\n", "return vec4(two);", {3, 3, 3, 3}},
};

static const struct value_case built_ins[] = {
   {"", "return vec4(radians(180 * one), degrees(one), sin(one), cos(one));", {3.14159f, 57.2958f, 0.84147f, 0.5403f}},
   {"", "return vec4(tan(one), asin(one / 2), acos(one / 2), atan(one));", {1.5574f, 0.5236f, 1.0472f, 0.7854f}},
   {"", "return vec4(atan(one, -1), pow(two, 3), exp(one), log(two));", {2.35619f, 8, 2.71828f, 0.69315f}},
   {"", "return vec4(exp2(two), log2(8 * one), sqrt(9 * one), inversesqrt(4 * one));", {4, 3, 3, 0.5f}},
   {"", "float x = -1.25 * one; return vec4(abs(x), sign(x), floor(x), ceil(x));", {1.25f, -1, -2, -1}},
   {"", "float x = -1.25 * one; return vec4(fract(x), mod(x, 2), min(x, 0), max(x, 0));", {0.75f, 0.75f, -1.25f, 0}},
   {"", "return vec4(clamp(vec2(-1, 3) * one, 0, 2), mix(vec2(0, 4), vec2(8), one / 4));", {0, 2, 2, 5}},
   {"", "return vec4(step(one, vec3(0.5, 1, 1.5)), smoothstep(0, 4, one));", {0, 0, 1, 0.15625f}},
   {"", "vec2 v = vec2(3, 4) * one; return vec4(length(v), distance(v, vec2(3, 0)), normalize(v).x, dot(v, v));", {5, 4, 0.6f, 25}},
   {"", "vec2 n = vec2(0, one); return vec4(reflect(vec2(1, -1), n), faceforward(n, vec2(1, 1), n));", {1, 1, 0, -1}},
   {"", "return vec4(cross(vec3(one, 0, 0), vec3(0, 1, 0)), pow(vec2(3), two).y);", {0, 0, 1, 9}},
};

static const struct value_case fragment_only[] = {
   {"", "return vec4(dPdx(gl_TexCoord0.s), dPdy(vec2(gl_TexCoord0)), fwidth(gl_FragCoord.x));", {0.125f, 0, 0.125f, 1}},
   {"", "return gl_FragCoord;", {2.5f, 4.5f, 0.5f, 1}},
};
/* clang-format on */

static void
run_cases(GLenum stage, const struct value_case *cases, unsigned count)
{
   for (unsigned i = 0; i < count; i++) {
      char source[1024];
      snprintf(source, sizeof(source),
               "uniform float one; uniform int two;\n%s\nvec4 test() { %s }",
               cases[i].globals, cases[i].body);

      rig_describe(cases[i].body);
      glDeleteObjectGL2(rig_use_expression(stage, source, "test()"));
      glLoadUniform1fGL2(rig_location("one"), 1);
      glLoadUniformIntGL2(rig_location("two"), 2);
      rig_quad();
      rig_check_pixel(2, 4, cases[i].expected, __LINE__);
   }
}

#define RUN(stage, cases) run_cases(stage, cases, APP_COUNT(cases))

static void
values_in_both_stages(void)
{
   for (GLenum stage = GL_VERTEX_SHADER_GL2; stage <= GL_FRAGMENT_SHADER_GL2;
        stage++) {
      RUN(stage, conversions);
      RUN(stage, constructors);
      RUN(stage, components);
      RUN(stage, operators);
      RUN(stage, statements);
      RUN(stage, functions);
      RUN(stage, preprocessor);
      RUN(stage, built_ins);
   }
   RUN(GL_FRAGMENT_SHADER_GL2, fragment_only);
}

static void
varying_arrays_and_matrices(void)
{
   rig_use(
      "varying float a[3]; varying mat2 m[2];"
      "void fill(output float to[3]) { to[2] = 5; }"
      "void main() {"
      "   int i = 0; gl_Position = gl_Vertex; fill(a);"
      "   a[i] = ++i + 6; a[i++] = 8;"
      "   m[--i].0_ = vec2(1, 2); m[i].1_ = vec2(3, 4); m[0] = mat2(0);"
      "}",
      "varying float a[3]; varying mat2 m[2];"
      "float last(float from[3]) { return from[2]; }"
      "void main() { gl_FragColor = vec4(a[0], a[1], last(a), m[1].01); }");
   CHECK_DRAWS(7, 8, 5, 2);
}

static void
kill_leaves_the_pixel(void)
{
   rig_use(rig_vertex_shader, "void cut() { if (gl_FragCoord.x > 4) kill; }"
                              "void main() { cut(); gl_FragColor = vec4(1); }");
   CHECK_DRAWS(1, 1, 1, 1);
   CHECK_PIXEL(6, 4, 0, 0, 0, 0);
}

static void
noise_is_real(void)
{
   static const char *const calls[] = {
      "noise4(x)",
      "noise4(vec2(x, 3))",
      "vec4(noise3(vec3(1, x, x)), noise(x))",
      "vec4(noise2(vec4(x, 1, 2, x)), noise1(vec2(x)), noise1(-x))",
   };

   for (unsigned i = 0; i < APP_COUNT(calls); i++) {
      float low = 1, high = -1, jump = 0, previous = 0, first = 0;
      bool channels_differ = false;

      rig_describe(calls[i]);
      rig_use_expression(GL_FRAGMENT_SHADER_GL2, "uniform float x;", calls[i]);
      for (int step = 0; step <= 400; step++) {
         glLoadUniform1fGL2(rig_location("x"), (step % 400) * 0.02f - 4);
         rig_quad();
         const float *value = rig_pixel(0, 0);

         if (step == 0)
            first = value[0];
         else if (step < 400)
            jump = fmaxf(jump, fabsf(value[0] - previous));
         previous = value[0];
         low = fminf(low, previous);
         high = fmaxf(high, previous);
         channels_differ |= fabsf(value[0] - value[1]) > 0.1f;
      }
      CHECK(low >= -1 && low < -0.15f && high > 0.15f && high <= 1);
      CHECK(jump < 0.15f);
      CHECK(previous == first);
      CHECK(channels_differ);
   }
}

int
main(void)
{
   static const struct rig_test tests[] = {
      TEST(values_in_both_stages),
      TEST(varying_arrays_and_matrices),
      TEST(kill_leaves_the_pixel),
      TEST(noise_is_real),
   };
   return rig_main(tests, APP_COUNT(tests));
}
