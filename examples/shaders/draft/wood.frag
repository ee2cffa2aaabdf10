// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Growth rings about a tilted trunk, warped by a 3D noise texture on unit 6.

uniform vec3 early, late;
varying vec3 place;
varying vec3 eye;
varying vec3 facing;

const mat3 tilt = mat3(0.8, 0.6, 0,
                       -0.6, 0.8, 0,
                       0, 0, 1);

void main(void)
{
    vec3 trunk = tilt * place;
    vec3 warp = texture3(6, trunk * vec3(0.1, 0.3, 0.3));
    float year = 9 * length(trunk.12) + dot(warp, vec3(2, 0.8, 0.4));
    float season = smoothstep(0.3, 0.85, year % 1) * smoothstep(0, 0.15, -year % 1);
    float pores = texture1(6, trunk * vec3(0.3, 6, 6));

    vec3 n = normalize(facing), light = normalize(vec3(-1, 2, 2));
    float polish = pow(max(dot(reflect(normalize(eye), n), light), 0), 30);
    vec3 colour = mix(early, late, season) * (0.8 + pores / 3);
    gl_FragColor = vec4(colour * (0.3 + 0.8 * max(dot(n, light), 0)) + polish / 4, 1);
}
