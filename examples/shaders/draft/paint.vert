// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Takes the light and the half angle into each vertex's tangent frame.

attribute vec3 tangent, binormal;
varying vec3 toLight;

void main(void)
{
    mat3 frame;
    frame.0_ = gl_NormalMatrix * tangent;
    frame.1_ = gl_NormalMatrix * binormal;
    frame.2_ = gl_NormalMatrix * gl_Normal;

    vec3 eye = vec3(gl_ModelViewMatrix * gl_Vertex);
    vec3 light = normalize(vec3(-2, 3, 1) - eye);
    vec3 half = frame * normalize(light - normalize(eye));

    toLight = frame * light;
    gl_TexCoord0 = vec4(vec2(half) + 1, 0, 2);
    gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex;
}
