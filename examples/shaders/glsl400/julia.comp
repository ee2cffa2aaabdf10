// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Fills an image with a Julia set. Compute shaders came in OpenGL 4.3.

#version 400
#extension GL_ARB_compute_shader : require
#extension GL_ARB_shader_image_load_store : require

layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba8) writeonly uniform image2D picture;
uniform vec2 seed;

void main()
{
    vec2 size = vec2(gl_NumWorkGroups.xy * gl_WorkGroupSize.xy);

    // The iteration is chaotic, so fused operations would change the picture.
    precise vec2 z = (vec2(gl_GlobalInvocationID.xy) - size / 2) * 0.005;
    int steps = 0;

    for (; steps < 200 && dot(z, z) < 64; steps++)
        z = vec2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + seed;

    float t = max(steps - log2(log2(max(dot(z, z), 2))), 0) / 200;
    imageStore(picture, ivec2(gl_GlobalInvocationID.xy),
               vec4(vec3(0.09, 0.11, 0.15) + 1.1 * pow(vec3(t), vec3(0.7, 1.1, 1.9)), 1));
}
