// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Lights both sides of each vertex.

#version 400

out vec3 front, back;

void to_eye_space(out vec3 point, out vec3 n);
vec3 lit(vec3 point, vec3 n, vec3 albedo);

void main()
{
    vec3 point, n;
    to_eye_space(point, n);
    front = lit(point, n, vec3(0.3, 0.8, 0.35));
    back = lit(point, -n, vec3(0.95, 0.3, 0.45));
}
