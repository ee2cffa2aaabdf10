// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// OpenGL's lighting equation for light 0, at each pixel. Another shader says
// where the light comes from and how much arrives.

#version 110

varying vec3 eye, facing;

float arriving(vec3 point, out vec3 direction);

void main()
{
    vec3 n = normalize(facing), l;
    float strength = arriving(eye, l);
    float diffuse = max(dot(n, l), 0.0);
    float specular = pow(max(dot(n, normalize(l - normalize(eye))), 0.0),
                         gl_FrontMaterial.shininess);

    gl_FragColor = gl_FrontLightModelProduct.sceneColor +
                   strength * (diffuse * gl_FrontLightProduct[0].diffuse +
                               sign(diffuse) * specular * gl_FrontLightProduct[0].specular);
}
