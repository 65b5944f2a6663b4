@vertex
#define SCALE(v, by) ((v) * (by))
#define COUNT 2
#if defined(GL_ES) && (__VERSION__ << 1) / 2 >= 100 || !defined COUNT
attribute vec4 position, color;
#elif 0
#error not reached
#else
#undef COUNT
#endif
#pragma STDGL invariant(all)
#line 20 1
struct Light { vec3 color; float range[COUNT]; };
uniform Light lights[COUNT];
uniform mat3 transform;
invariant varying vec4 tint;
varying vec2 uv[2];
float falloff(const in Light light, out bool far);
void main() {
    bool far; /* a comment */
    tint = color;
    for (int i = 0; i < COUNT; ++i) tint.rgb += SCALE(lights[i].color, falloff(lights[i], far));
    uv[0] = position.st; uv[1] = far ? color.xy : (transform * color.xyz).yx;
    gl_Position = position; gl_PointSize = float(__LINE__) * 1.5e-1;
}
float falloff(const in Light light, out bool far) { far = light.range[1] > 2.; return light.range[0]; }
@fragment
#version 100
#extension GL_OES_standard_derivatives : enable
#extension GL_EXT_frag_depth : warn
#extension GL_EXT_draw_buffers : require
#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
#endif
uniform lowp sampler2D image;
invariant varying vec4 tint;
varying vec2 uv[2];
void main() {
    vec4 texel = texture2D(image, uv[0]) + texture2DProj(image, vec3(uv[1], 2), 0.5);
    if (!gl_FrontFacing && texel.a < 0.1) discard;
    gl_FragData[0] = mix(tint, texel, fwidth(gl_PointCoord.x));
    gl_FragData[1] = vec4(gl_DepthRange.diff, gl_MaxDrawBuffers, 017, 0x1F);
    gl_FragDepthEXT = gl_FragCoord.z;
}
