@compute
#version 310 es
#extension GL_OES_shader_image_atomic : require
layout(local_size_x = 4, local_size_y = 3) in;
struct Item { mat2x3 frame; bvec2 flags; int links[2][2]; };
layout(std430, binding = 0) coherent buffer Data { uint total; Item items[]; } data;
layout(binding = 0) uniform atomic_uint counter;
layout(r32i, binding = 0) uniform highp iimage3D picture;
layout(location = 3) uniform vec4 weights[3];
shared uvec4 sums[4][3];
void main() {
    uvec3 id = gl_LocalInvocationID;
    sums[id.x][id.y] = uvec4(gl_WorkGroupID * gl_WorkGroupSize, gl_NumWorkGroups.z);
    memoryBarrierShared();
    barrier();
    uint slot = atomicAdd(data.total, sums[data.total][1].y) + atomicCounterDecrement(counter);
    Item item = data.items[slot];
    item.links[id.x][1] = imageAtomicCompSwap(picture, ivec3(id), data.items.length(), imageSize(picture).z);
    item.frame[id.y] = ldexp(weights[slot].xyz, findMSB(ivec3(bitfieldExtract(id, 1, 2))));
    data.items[gl_LocalInvocationIndex] = item;
}
