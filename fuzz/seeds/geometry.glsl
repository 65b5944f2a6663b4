@vertex
#version 320 es
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
out vec4 tint;
void main() { gl_Position = position; gl_PointSize = 5.0; tint = color; }
@geometry
#version 320 es
#extension GL_EXT_clip_cull_distance : require
layout(triangles, invocations = 2) in;
layout(triangle_strip, max_vertices = 4) out;
in vec4 tint[];
out Shade { flat vec4 color; } shade;
out highp float gl_ClipDistance[2];
void main() {
    for (int i = 0; i < tint.length() + 2; i++) {
        gl_Position = gl_in[i].gl_Position;
        gl_Layer = gl_InvocationID * gl_PrimitiveIDIn - 1;
        gl_ClipDistance[i] = tint[i].x;
        shade.color = tint[i];
        EmitVertex();
    }
    EndPrimitive();
}
@fragment
#version 320 es
in Shade { flat mediump vec4 color; };
out mediump vec4 result;
void main() { result = color; }
@capture Shade.color
