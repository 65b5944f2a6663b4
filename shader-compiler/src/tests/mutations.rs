//! Damaged shaders must compile to a valid module that links and runs, or fail with a log.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::compile;
use crate::{LinkRequest, Stage};

const HEADER: &str = "#version 320 es
#extension GL_EXT_shader_pixel_local_storage2 : enable
#extension GL_EXT_shader_framebuffer_fetch : enable
#extension GL_EXT_shader_implicit_conversions : enable
precision highp float;";

/// The tokens of these shaders are separated by spaces, so that they can be exchanged.
const SEEDS: [(Stage, &str); 5] = [
    (
        Stage::Vertex,
        "struct S { vec3 v ; int n [ 2 ] ; } ; uniform S s [ 2 ] ; in mat2 m ; out vec4 o ;
        uniform B { layout ( row_major ) mat3 r ; bool b ; } blocks [ 2 ] ;
        const float table [ 3 ] = float [ ] ( 1.0 , 2.0 , 1.0 / 0.0 ) ;
        S f ( inout vec4 a , out int i , S t ) { i = t . n [ 1 ] ; a [ i ] ++ ; return t ; }
        void main ( ) { int i ; vec4 v = vec4 ( m ) ; o = v . wzyx * table [ f ( v , i , s [ 0 ] ) . n [ i ] ] ;
            switch ( i % 3 ) { case 0 : o . xy += m * v . zw ; default : break ; }
            for ( uint u = 0u ; u < 3u ; u ++ ) { if ( blocks [ i ] . b && s [ i ] == s [ 1 ] ) continue ;
                o . xyz [ u ] -= blocks [ 1 ] . r [ i ] [ u ] ; }
            gl_Position = i > 1 ? o : - modf ( v , o ) ; }",
    ),
    (
        Stage::Fragment,
        "uniform sampler2D t [ 2 ] ; in vec2 v [ 2 ] ; flat in int i ; layout ( rgba8 ) inout vec4 c ;
        __pixel_localEXT P { layout ( rg16f ) vec2 a [ 2 ] ; uint n ; } p ;
        void main ( ) { vec2 w = interpolateAtSample ( v [ i ] , i ) + dFdx ( p . a [ i ] ) ;
            p . a [ 1 ] [ i ] = textureOffset ( t [ i ] , w , ivec2 ( 1 ) , 0.5 ) . x ;
            do { p . n <<= 1 ; if ( p . n > 4u ) discard ; } while ( false ) ;
            c *= textureGather ( t [ 0 ] , w , 2 ) ; }",
    ),
    (
        Stage::Compute,
        "layout ( local_size_x = 2 ) in ; shared uint s [ 4 ] [ 2 ] ;
        layout ( std430 ) buffer B { mat2 m ; bvec2 b ; ivec2 a [ ] ; } data [ 2 ] ;
        layout ( binding = 0 ) uniform atomic_uint c [ 2 ] ; layout ( r32i ) uniform highp iimage2D image ;
        uint next ( atomic_uint counter ) { return atomicCounterIncrement ( counter ) ; }
        void main ( ) { uint i = gl_LocalInvocationID . x ; s [ i ] = s [ 1 ] ; barrier ( ) ;
            atomicAdd ( s [ 0 ] [ i ] , next ( c [ i ] ) ) ; data [ 0 ] . m = inverse ( data [ 1 ] . m ) ;
            data [ 1 ] . a [ 7 ] . y = imageAtomicMax ( image , data [ 0 ] . a [ i ] , data [ 0 ] . a . length ( ) ) ; }",
    ),
    (
        Stage::TessControl,
        "layout ( vertices = 3 ) out ; in V { vec2 a ; } v [ ] ; out float o [ ] ; patch out vec2 p [ 2 ] ;
        void main ( ) { o [ gl_InvocationID ] = v [ gl_InvocationID ] . a . x ; barrier ( ) ;
            gl_out [ gl_InvocationID ] . gl_Position = gl_in [ 0 ] . gl_Position ;
            p [ gl_PrimitiveID ] = vec2 ( o [ 1 ] ) ; gl_TessLevelOuter [ 0 ] = 2.0 ; }",
    ),
    (
        Stage::Geometry,
        "layout ( lines ) in ; layout ( points , max_vertices = 2 ) out ; in vec4 v [ ] ; out O { vec4 c ; } ;
        void main ( ) { vec4 copy [ 2 ] = v ; for ( int i = 0 ; i < v . length ( ) ; ++ i ) {
            c = copy [ i ] ; gl_Position = gl_in [ i ] . gl_Position ; EmitVertex ( ) ; } EndPrimitive ( ) ; }",
    ),
];

fn build(stage: Stage, source: &str) -> Result<(), String> {
    let shader = compile(stage, &format!("{HEADER}\n{source}"))?;
    // On its own, a shader of a middle stage is checked but not lowered.
    let others: &[(Stage, &str)] = match stage {
        Stage::TessControl => {
            &[(Stage::Vertex, "out V { vec2 a; } v;"), (Stage::TessEvaluation, "layout(quads) in;")]
        }
        Stage::Geometry => &[(Stage::Vertex, "out vec4 v;")],
        Stage::Fragment => &[(Stage::Vertex, "out vec2 v[2]; flat out int i;")],
        _ => &[],
    };
    let others = others
        .iter()
        .map(|(stage, globals)| compile(*stage, &format!("{HEADER} {globals} void main() {{}}")));
    let others = others.collect::<Result<Vec<_>, _>>()?;
    let shaders = Vec::from_iter(others.iter().chain([&shader]));
    crate::link(&LinkRequest { shaders: &shaders, separable: true, ..LinkRequest::default() })
        .map(drop)
}

#[test]
fn the_seeds_are_valid() {
    for (stage, source) in SEEDS {
        build(stage, source).unwrap();
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_shader_builds_or_says_why_not(
        seed in 0..SEEDS.len(),
        edits in prop::collection::vec(any::<(Index, Index, bool)>(), 1..3),
    ) {
        let (stage, source) = SEEDS[seed];
        let mut tokens: Vec<&str> = source.split_whitespace().collect();
        for (target, origin, drops_suffix) in edits {
            // Words replace words, and suffixes go whole, so that most results still parse.
            let is_word = |&index: &usize| tokens[index].starts_with(char::is_alphanumeric);
            let words: Vec<usize> = (0..tokens.len()).filter(is_word).collect();
            let target = *target.get(&words);
            match tokens[target + 1..] {
                ["[", _, "]", ..] if drops_suffix => _ = tokens.drain(target + 1..target + 4),
                [".", ..] if drops_suffix => _ = tokens.drain(target + 1..target + 3),
                _ => tokens[target] = tokens[*origin.get(&words)],
            }
        }
        if let Err(log) = build(stage, &tokens.join(" ")) {
            prop_assert!(log.contains("error: ") && !log.contains("cannot lower"), "{log}");
        }
    }
}
