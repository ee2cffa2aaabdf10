// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Shades each small triangle flat, and outlines the patches.

#version 400

in vec3 eye, in_patch;
out vec4 result;

void main()
{
    vec3 n = normalize(cross(dFdx(eye), dFdy(eye)));
    vec3 pixels = in_patch / fwidth(in_patch);
    float line = smoothstep(0.5, 1.5, min(pixels.x, min(pixels.y, pixels.z)));
    float light = 0.15 + 0.9 * max(dot(n, vec3(-0.48, 0.6, 0.64)), 0);

    result = vec4(mix(vec3(1), vec3(0.25, 0.8, 0.7) * light, line), 1);
}
