// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Lights each vertex through light.vert's functions.

#version 400

out vec3 colour;

void to_eye_space(out vec3 point, out vec3 n);
vec3 lit(vec3 point, vec3 n, vec3 albedo);

void main()
{
    vec3 point, n;
    to_eye_space(point, n);
    colour = lit(point, n, vec3(0.55, 0.25, 0.85));
}
