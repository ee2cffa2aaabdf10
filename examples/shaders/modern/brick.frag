// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// The GLSL 3.30 counterpart of the draft's brick.frag.

#version 330

uniform vec2 bricks;
uniform vec3 clay, mortar;
in vec3 eye_normal;
in vec2 uv;
out vec4 colour;

void main()
{
    int course = int(uv.y * bricks.y);
    vec2 p = uv * bricks + vec2((course & 1) == 1 ? 0.5 : 0.0, 0.0);
    vec2 to_edge = min(fract(p), 1.0 - fract(p)) - vec2(0.04, 0.08);
    vec2 inside = smoothstep(-1.0, 1.0, to_edge / fwidth(uv * bricks));
    vec3 fired = clay * (1.0 - 0.025 * float((3 * int(p.x) + 7 * course) % 11));
    float diffuse = max(0.0, dot(normalize(eye_normal), vec3(-1, 2, 2) / 3.0));

    colour = vec4(mix(mortar, fired, inside.x * inside.y) * (diffuse + 0.25), 1);
}
