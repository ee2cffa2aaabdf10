// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Lights both sides of a surface from OpenGL's own light and materials.

vec4 lit(vec3 n, vec3 light[8], vec3 material[5])
{
    float facing = max(dot(n, normalize(light[gl_kPosition])), 0);
    return vec4(material[gl_kDiffuseColor] *
                    (gl_SceneAmbient + facing * light[gl_kDiffuseIntensity]),
                material[gl_kDiffuseAlpha].x);
}

void main(void)
{
    vec3 n = normalize(gl_NormalMatrix * gl_Normal);
    gl_FrontColor = lit(n, gl_Light0, gl_FrontMaterial);
    gl_BackColor = lit(-n, gl_Light0, gl_BackMaterial);
    gl_TexCoord0 = gl_MultiTexCoord0;
    gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex;
}
