// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Courses of bricks, with joints softened by the screen-space derivative.

uniform vec2 bricks;
uniform vec3 clay, mortar;
varying vec3 facing;

const vec3 light = normalize(vec3(-1, 2, 2));

void main(void)
{
    vec2 wall = vec2(gl_TexCoord0) * bricks;
    vec2 blur = abs(dPdx(wall)) + abs(dPdy(wall));

    wall.0 += floor(wall.1) % 2 / 2;
    vec2 edge = 0.5 - abs(fract(wall) - 0.5);
    vec2 joint = vec2(0.04, 0.08);
    vec2 solid = smoothstep(joint - blur, joint + blur, edge);

    float firing = 1 - (floor(wall.0) * 3 + floor(wall.1) * 7) % 11 / 40;
    vec3 colour = mix(mortar, clay * firing, solid.0 * solid.1);
    gl_FragColor = vec4(colour * (0.25 + max(dot(normalize(facing), light), 0)), 1);
}
