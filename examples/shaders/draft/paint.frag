// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// One colour channel of a polynomial texture map: a quadratic in the light's
// direction, whose six coefficients are looked up by the half angle.

const int squareTerms = 0, linearTerms = 1, ramp = 2;
varying vec3 toLight;

vec3 terms(vec3 stored)
{
    return 2 * stored - 1;
}

void main(void)
{
    vec3 l = toLight;
    float level =
        dot(terms(texture3(squareTerms, gl_TexCoord0)), l.010 * l.011) +
        dot(terms(texture3(linearTerms, gl_TexCoord0)), vec3(l.0, l.1, 1));

    gl_FragColor = vec4(1.4 * level * texture3(ramp, (l.2 + 1) / 2), 1);
}
