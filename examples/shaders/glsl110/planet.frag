// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Two textures: clouds that drift over the ground and shade it.

#version 110

uniform sampler2D ground, clouds;
uniform float time;
varying vec3 facing;

void main()
{
    vec2 sky = gl_TexCoord[0].st + vec2(0.01 * time, 0.0);
    float shadow = texture2D(clouds, sky + vec2(-0.004, 0.008)).r;
    vec3 below = texture2D(ground, gl_TexCoord[0].st).rgb * (1.0 - 0.6 * shadow);
    vec3 albedo = mix(below, vec3(1.0), texture2D(clouds, sky).r);
    float sun = dot(normalize(facing), vec3(-0.6, 0.48, 0.64));

    gl_FragColor = vec4(albedo * (0.08 + 1.1 * max(sun, 0.0)), 1.0);
}
