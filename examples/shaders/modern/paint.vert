// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// The GLSL 3.30 counterpart of the draft's paint.vert.

#version 330 compatibility

layout(location = 6) in vec3 tangent;
layout(location = 7) in vec3 binormal;
out vec3 light;
out vec2 half_angle;

void main()
{
    mat3 basis = gl_NormalMatrix * mat3(tangent, binormal, gl_Normal);
    vec3 p = (gl_ModelViewMatrix * gl_Vertex).xyz;
    vec3 l = normalize(vec3(-2, 3, 1) - p);

    light = l * basis;
    half_angle = 0.5 * (normalize(l + normalize(-p)) * basis).xy + 0.5;
    gl_Position = ftransform();
}
