// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Glazed bricks, with hard-edged joints.

#version 110

varying vec3 eye, facing;

void main()
{
    vec2 cell = gl_TexCoord[0].st * vec2(16.0, 22.0);
    if (fract(cell.y * 0.5) > 0.5)
        cell.x += 0.5;

    vec2 brick = step(vec2(0.06, 0.14), fract(cell));
    vec3 n = normalize(facing), l = normalize(vec3(-1.0, 1.0, 1.5));
    float glaze = pow(max(dot(n, normalize(l - normalize(eye))), 0.0), 50.0);
    vec3 albedo = mix(vec3(0.8), vec3(0.1, 0.45, 0.4), brick.x * brick.y);

    gl_FragColor = vec4(albedo * (0.2 + max(dot(n, l), 0.0)) +
                        0.6 * glaze * brick.x * brick.y, 1.0);
}
