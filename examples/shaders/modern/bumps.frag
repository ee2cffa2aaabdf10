// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// The GLSL 3.30 counterpart of the draft's bumps.frag.

#version 330

uniform sampler2D environment;
uniform vec2 bumps;
in vec3 eye_position, eye_normal;
in vec2 uv;
out vec4 colour;

void main()
{
    vec3 n = normalize(eye_normal);
    mat2x3 gradients = outerProduct(cross(dFdy(eye_position), n), dFdx(uv)) -
                       outerProduct(cross(dFdx(eye_position), n), dFdy(uv));
    mat2x3 axes = mat2x3(normalize(gradients[0]), normalize(gradients[1]));
    vec2 offset = 2.0 * fract(uv * bumps) - 1.0;
    vec3 bent = dot(offset, offset) < 0.72 * 0.72 ? n + axes * offset : n;
    vec3 r = reflect(normalize(eye_position), normalize(bent));

    colour = texture(environment,
                     0.5 * vec2(atan(r.x, r.z) / 3.14159265, r.y) + 0.5);
}
