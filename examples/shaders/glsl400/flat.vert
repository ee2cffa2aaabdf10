// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Gives each vertex a colour of its own, to show which one a triangle takes.

#version 400

flat out vec3 colour;

void to_eye_space(out vec3 point, out vec3 n);
vec3 lit(vec3 point, vec3 n, vec3 albedo);

void main()
{
    vec3 point, n;
    to_eye_space(point, n);
    colour = lit(point, n, gl_VertexID % 2 == 0 ? vec3(0.2, 0.6, 0.9) : vec3(0.9));
}
