//! Work groups, shared memory and barriers (ES 3.2 chapter 17).

use super::*;

fn run(source: &str, groups: [u32; 3], words: &[u32]) -> Vec<u32> {
    let gl = Canvas::new(1, 1);
    use_stages(&gl, &[(COMPUTE_SHADER, source)]);
    bind_words(&gl, SHADER_STORAGE_BUFFER, words);
    unsafe { gl.dispatch_compute(groups[0], groups[1], groups[2]) };
    read_words(&gl, SHADER_STORAGE_BUFFER)
}

#[test]
fn every_invocation_runs_once() {
    let source = "layout(local_size_x = 3, local_size_y = 1, local_size_z = 2) in;
        void main() {
            uvec3 id = gl_GlobalInvocationID, size = gl_NumWorkGroups * gl_WorkGroupSize;
            atomicAdd(words[(id.z * size.y + id.y) * size.x + id.x], 1u);
        }";
    let count = 3 * 7 * 11 * 2 * 5;
    assert_eq!(
        run(source, [7, 11, 5], &vec![0; count + 99]),
        [vec![1; count], vec![0; 99]].concat()
    );
    assert_eq!(run(source, [7, 0, 5], &[0]), [0]);
}

#[test]
fn barriers_order_the_shared_memory_of_groups_of_any_size() {
    for size in [1, 5, 64, 200, 257, 1024] {
        let source = format!(
            "layout(local_size_x = {size}) in; shared uint ring[{size}];
            void main() {{
                uint place = gl_LocalInvocationIndex, value = gl_GlobalInvocationID.x;
                for (uint turn = 0u; turn < gl_WorkGroupID.x; turn++) {{
                    ring[place] = value;
                    barrier();
                    value = ring[(place + 1u) % {size}u];
                    barrier();
                }}
                words[gl_GlobalInvocationID.x] = value;
            }}"
        );
        let expected = (0..6)
            .flat_map(|group| (0..size).map(move |place| group * size + (place + group) % size));
        assert_eq!(run(&source, [6, 1, 1], &vec![0; 6 * size as usize]), Vec::from_iter(expected));
    }
}

#[test]
fn shared_memory_shows_nothing_of_other_groups() {
    let source = "layout(local_size_x = 2) in; shared uint pair[2];
        void main() {
            words[gl_GlobalInvocationID.x] = pair[gl_LocalInvocationIndex];
            pair[gl_LocalInvocationIndex] = 7u;
        }";
    assert_eq!(run(source, [50_000, 1, 1], &vec![1; 100_000]), vec![0; 100_000]);
}

#[test]
fn atomics_hand_out_each_value_once() {
    let source = "layout(local_size_x = 64) in;
        void main() {
            words[3u + atomicAdd(words[0], 1u)] += 1u;
            atomicMax(words[1], gl_GlobalInvocationID.x);
            if (atomicCompSwap(words[2], 0u, 9u) == 0u) atomicAdd(words[2], 1u);
        }";
    assert_eq!(
        run(source, [300, 1, 1], &vec![0; 19_203]),
        [vec![19_200, 19_199, 10], vec![1; 19_200]].concat()
    );
}

#[test]
fn accesses_past_a_buffer_are_harmless() {
    let source = "layout(local_size_x = 64) in;
        void main() {
            uint far = gl_LocalInvocationIndex + 2u;
            words[far] = 5u;
            atomicAdd(words[0], words[far] + atomicAdd(words[far], 1u));
            words[1] = uint(words.length());
        }";
    assert_eq!(run(source, [1; 3], &[3, 0]), [3, 2]);
}

#[test]
fn shared_memory_is_read_at_any_stride() {
    for stride in [0, 1, 2, 4, 5, 199] {
        let source = format!(
            "layout(local_size_x = 100) in; shared uint table[200];
            void main() {{
                uint place = gl_LocalInvocationIndex;
                for (uint at = place; at < 200u; at += 100u) table[at] = at + 1000u * gl_WorkGroupID.x;
                barrier();
                words[gl_GlobalInvocationID.x] = table[(place * {stride}u + 7u) % 200u];
            }}"
        );
        let expected = (0..300).map(|id| (id % 100 * stride + 7) % 200 + id / 100 * 1000);
        assert_eq!(run(&source, [3, 1, 1], &[0; 300]), Vec::from_iter(expected));
    }
}

#[test]
fn quotients_just_below_an_integer_round_down() {
    let source = "layout(local_size_x = 16) in;
        void main() { words[gl_GlobalInvocationID.x] /= gl_LocalInvocationIndex + 1u; }";
    let below_multiple = |id: u32| ((1 << (20 + id / 16)) / (id % 16 + 1)) * (id % 16 + 1) - 1;
    let expected = (0..128).map(|id| below_multiple(id) / (id % 16 + 1));
    let dividends = Vec::from_iter((0..128).map(below_multiple));
    assert_eq!(run(source, [8, 1, 1], &dividends), Vec::from_iter(expected));
}

#[test]
fn whole_vectors_in_shared_memory_are_the_same_as_their_components() {
    let source = "layout(local_size_x = 21) in; shared uvec4 cells[21];
        void main() {
            uint place = gl_LocalInvocationIndex, id = gl_GlobalInvocationID.x;
            cells[place] = uvec4(0, 1, 2, 3) + 4u * id;
            // Out of range in some lanes.
            if (id % 5u == 0u) cells[place + 21u + words[id] % 2u * 99u] = uvec4(7);
            barrier();
            uvec4 next = cells[(place + 1u) % 21u], outside = cells[place + 20u];
            words[id] = next.x + 10u * next.y + 100u * next.z + 1000u * next.w
                + (outside == uvec4(0) ? 0u : 1u << 24) + (cells[place].z << 25);
        }";
    let expected = (0..3 * 21).map(|id: u32| {
        let next = 4 * (id / 21 * 21 + (id + 1) % 21);
        1111 * next + 3210 + (u32::from(id.is_multiple_of(21)) << 24) + ((4 * id + 2) << 25)
    });
    assert_eq!(run(source, [3, 1, 1], &Vec::from_iter(0..3 * 21)), Vec::from_iter(expected));
}

/// Tiers differ in which NaN an operation gives.
#[test]
fn no_number_depends_on_the_bits_of_a_nan() {
    let calls = "sign(x) modf(x,y) frexp(x,n) atan(x) atan(x,2.) atan(2.,x) asin(x) acos(x) asinh(x) \
        tanh(x) sin(x) cos(x) exp2(x) log2(x) round(x) ldexp(x,2) smoothstep(0.,1.,x) uint(x)";
    for call in calls.split(' ') {
        let source = format!(
            "layout(local_size_x = 4) in;
            void main() {{
                uint lane = gl_LocalInvocationIndex; int n;
                float x = uintBitsToFloat(words[lane]), y, found = float({call});
                words[lane] = isnan(found) ? 1u : floatBitsToUint(found);
            }}"
        );
        let found = run(&source, [1; 3], &[0x7fc0_0000, 0xffc0_0000, 0x7fff_ffff, 0xffc1_2345]);
        assert_eq!(found, [found[0]; 4], "{call}");
    }
}
