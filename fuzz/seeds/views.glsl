@vertex
#version 300 es
#extension GL_OVR_multiview2 : require
layout(num_views = 2) in;
in vec4 position;
uniform mat4 transform[2];
void main() { gl_Position = position + transform[gl_ViewID_OVR] * position; }
@fragment
#version 300 es
out highp ivec4 result;
void main() { result = ivec4(gl_FragCoord); gl_FragDepth = 0.25; }
