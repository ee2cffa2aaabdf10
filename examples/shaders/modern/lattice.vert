// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// The GLSL 3.30 counterpart of the draft's lattice.vert.

#version 330 compatibility

out vec3 outside, inside;
out vec2 uv;

void main()
{
    float cosine = dot(normalize(gl_NormalMatrix * gl_Normal),
                       normalize(gl_LightSource[0].position.xyz));

    outside = (gl_FrontMaterial.diffuse * gl_LightModel.ambient +
               gl_FrontLightProduct[0].diffuse * max(cosine, 0.0)).rgb;
    inside = (gl_BackMaterial.diffuse * gl_LightModel.ambient -
              gl_BackLightProduct[0].diffuse * min(cosine, 0.0)).rgb;
    uv = gl_MultiTexCoord0.st * vec2(24, 9);
    gl_Position = ftransform();
}
