// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Light in four bands, and ink where the surface turns away.

#version 110

varying vec3 eye, facing;

void main()
{
    vec3 n = normalize(facing);
    float light = dot(n, normalize(vec3(-1.0, 1.5, 1.5)));
    vec3 colour = light > 0.96 ? vec3(1.0, 0.93, 0.8)
                : light > 0.6  ? vec3(1.0, 0.55, 0.25)
                : light > 0.15 ? vec3(0.8, 0.3, 0.2)
                               : vec3(0.45, 0.15, 0.25);

    gl_FragColor = vec4(dot(n, normalize(-eye)) < 0.3 ? vec3(0.0) : colour, 1.0);
}
