// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Round studs on a mirror, which reflects a panorama on unit 4.

uniform vec2 bumps;
varying vec3 eye;
varying vec3 facing;

float radius = 0.36;

// Two directions on the surface along which the texture coordinate grows.
void frame(vec3 n, vec2 uv, output vec3 across, output vec3 along)
{
    vec3 x = cross(dPdy(eye), n), y = cross(n, dPdx(eye));
    across = normalize(x * dPdx(uv.s) + y * dPdy(uv.s));
    along = normalize(x * dPdx(uv.t) + y * dPdy(uv.t));
}

void main(void)
{
    vec3 n = normalize(facing), across, along;
    frame(n, vec2(gl_TexCoord0), across, along);

    vec2 slope = fract(vec2(gl_TexCoord0) * bumps) - 0.5;
    if (length(slope) < radius)
        n = normalize(n + 2 * (slope.s * across + slope.t * along));

    vec3 ray = reflect(normalize(eye), n);
    vec2 panorama = vec2(atan(ray.x, ray.z) / radians(360), ray.y / 2) + 0.5;
    gl_FragColor = vec4(texture3(4, panorama), 1);
}
