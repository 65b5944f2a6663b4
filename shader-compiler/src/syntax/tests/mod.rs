use glsl_lang::transpiler::glsl::{FormattingState, show_translation_unit};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::scanner::{Source, TokenKind};
use super::*;

fn parsed(source: impl AsRef<[u8]>) -> Result<Parsed, String> {
    parse(source.as_ref(), Stage::Fragment, &Options::default(), &mut Vec::new())
        .map_err(|error| error.to_string())
}

/// The tokens after preprocessing, with a space between each two.
fn expanded(source: impl AsRef<[u8]>) -> String {
    let source = Source::new(source.as_ref());
    let output =
        preprocessor::preprocess(&source, Stage::Vertex, &Options::default(), &mut Vec::new())
            .unwrap();
    let words = output.tokens.iter().map(|token| match token.kind {
        TokenKind::Computed(value) => value.to_string(),
        _ => token.to_string(),
    });
    words.collect::<Vec<_>>().join(" ")
}

fn printed(source: &str) -> String {
    let mut text = String::new();
    show_translation_unit(&mut text, &parsed(source).unwrap().unit, FormattingState::default())
        .unwrap();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_fails(source: &str, expected: &str) {
    let log = parsed(source).map(|_| ()).expect_err(source);
    assert!(log.contains(expected), "expected {expected:?} in {log:?}");
}

#[test]
fn macros_expand() {
    for (source, expected) in [
        ("#define A 1 + B\n#define B 2\nA", "1 + 2"),
        ("#define A A + B\n#define B A\nA", "A + A"),
        ("#define F(x, y) y x\nF((1, 2), F(3, 4)) F", "4 3 ( 1 , 2 ) F"),
        ("#define F(x) [x]\n#define G F\nG\n(1) F()", "[ 1 ] [ ]"),
        ("#define F(x) x(2)\nF(F)", "F ( 2 )"),
        ("#define F (x) x\nF", "( x ) x"),
        ("#define F(x) x\nF(\n#ifdef F\n1\n#else\n2\n#endif\n)", "1"),
        ("#define A 1\nA\n#undef A\nA\n#define A 2\n#define A  2 // again\nA", "1 A 2"),
        ("#define MINUS -\n-MINUS 0xe+1 1e+1", "- - 0xe + 1 1e+1"),
        ("GL_ES __VERSION__ GL_OES_standard_derivatives", "1 100 1"),
        ("#version 310 es\n__VERSION__ GL_EXT_frag_depth", "310 GL_EXT_frag_depth"),
    ] {
        assert_eq!(expanded(source), expected, "{source}");
    }
}

#[test]
fn conditions_follow_the_rules_of_c() {
    for condition in [
        "1 + 2 * 3 == 7",
        "8 - 4 - 2 == 2 && 7 % 4 == 3 && -7 / 2 == -3",
        "(1 << 4 | 3 & 6 ^ 1) == 19",
        "010 == 8 && 0x10 == 16u && ~0 == -1",
        "defined GL_ES && !defined(MISSING)",
        "1 || MISSING",
        "!(0 && 1 / 0)",
    ] {
        assert_eq!(expanded(format!("#if {condition}\nyes\n#else\nno\n#endif")), "yes");
    }
    let skipped = "#if 0\n#if ?\n#else ?\n#endif ?\n#unknown\n#elif 1\nyes\n#elif ?\nno\n#endif";
    assert_eq!(expanded(skipped), "yes");
}

#[test]
fn lines_are_counted_through_everything() {
    assert_eq!(expanded("__LINE__\r\n__LINE__\r__LINE__\n\r__LINE__\n\n__LINE__"), "1 2 3 4 6");
    assert_eq!(expanded("/*\n*/ __LI\\\r\nNE__ __LINE__ // \\\nhidden\n__LINE__"), "2 3 5");
    assert_eq!(
        expanded("#define N 7\n#line N * 2 3\n__LINE__ __FILE__\n#line 5\n__FILE__"),
        "14 3 3"
    );
    assert_eq!(expanded("#define F(x) __LINE__ x\nF(__LINE__\n)"), "3 2");
    assert_fails("#line 40 2\n\nint 3;", "2:41: error: syntax error: unexpected '3' after 'int'");
}

#[test]
fn comments_and_skipped_code_hold_any_bytes() {
    assert_eq!(expanded(b"a/*\xff\0\"*/b // \xc3\n#if 0\n\x80'\n#endif\n#pragma \xa4"), "a b");
    assert_fails("int \u{e9};", "'\\xc3' is not a character");
}

#[test]
fn errors_name_their_cause() {
    for (source, expected) in [
        ("\n/* never closed", "0:2: error: this comment has no end"),
        ("#error no  such+thing", "0:1: error: #error no such+thing"),
        ("#include <a>", "#include is not a directive"),
        ("#if 1\n\n", "0:1: error: this #if has no #endif"),
        ("#endif", "#endif without #if"),
        ("#if 1\n#else\n#elif 1\n#endif", "only #endif can follow #else"),
        ("#if 1\n#endif x", "unexpected 'x' after #endif"),
        ("#if MISSING\n#endif", "'MISSING' is not a defined macro"),
        ("#if 1 / 0\n#endif", "1 / 0 has no value"),
        ("#if 1.0\n#endif", "'1.0' is not a valid integer"),
        ("#if (1\n#endif", "incomplete"),
        ("#ifdef A B\n#endif", "#ifdef takes one name"),
        ("#define A a+b\n#define A a + b", "already defined differently"),
        ("#define GL_MINE", "'GL_MINE' is reserved"),
        ("#undef __LINE__", "'__LINE__' is reserved"),
        ("#define F(a, a)", "two parameters named 'a'"),
        ("#define F(a,)", "malformed parameter list"),
        ("#define F(a) a\nF(1, 2)", "takes 1 arguments, not 2"),
        ("#define F(a) a\nF(1", "has no ')'"),
        ("#version 330 core", "use one of 100, 300 es, 310 es, 320 es"),
        ("#define A\n#version 100", "#version must come before everything else"),
        ("#extension all : enable", "only warn or disable"),
        ("#extension GL_NONE_such : require", "GL_NONE_such is not supported"),
        ("int a;\n#extension all : warn", "#extension must come before all code"),
        ("#version 300 es\n#pragma STDGL invariant(all)", "a fragment shader cannot"),
        ("float a = 1.0f;", "'1.0f' has a suffix"),
        ("int a = 08;", "'08' is not a valid integer"),
        ("int a = 4294967296;", "does not fit in 32 bits"),
        ("float a = 1.2.3;", "'1.2.3' is not a valid number"),
        ("Light light;", "'Light' is not a type"),
        ("int a[1] = { 1 };", "unexpected '{' after '='"),
        ("int a = f(, 1);", "unexpected ',' after '('"),
        ("struct S { int a, b; int[2] , c; };", "unexpected ',' after ']'"),
        ("void main() {", "ends too soon"),
    ] {
        assert_fails(source, expected);
    }
}

#[test]
fn a_context_refuses_later_versions() {
    let options = Options { max_version: Version::Es100, ..Options::default() };
    let log = crate::compile(Stage::Vertex, b"#version 300 es", &options).unwrap_err();
    assert_eq!(log, "0:1: error: #version 300 es is not supported; use one of 100\n");
}

#[test]
fn directives_are_reported() {
    let source = "#pragma STDGL invariant(all)\n#extension all : warn\n\
        #extension GL_EXT_frag_depth : disable\n#extension GL_OES_texture_3D : require\n\
        #extension GL_NONE_such : enable";
    let shader = parsed(source).unwrap();
    assert!(shader.invariant_all);
    assert!(!shader.is_enabled(Extension::FragDepth));
    assert!(shader.is_enabled(Extension::Texture3d) && !shader.warns_about(Extension::Texture3d));
    assert!(
        shader.is_enabled(Extension::DrawBuffers) && shader.warns_about(Extension::DrawBuffers)
    );
    let compiled = crate::compile(Stage::Fragment, source.as_bytes(), &Options::default()).unwrap();
    assert_eq!(compiled.log(), "0:5: warning: GL_NONE_such is not supported in #version 100\n");
}

#[test]
fn words_depend_on_version_and_extension() {
    for (version, name, is_free) in [
        ("100", "layout", true),
        ("100", "uint", true),
        ("100", "packed", false),
        ("100", "switch", false),
        ("300 es", "packed", true),
        ("300 es", "varying", false),
        ("300 es", "buffer", true),
        ("300 es", "sample", false),
        ("300 es", "precise", true),
        ("310 es", "buffer", false),
        ("310 es", "samplerCubeArray", true),
        ("320 es", "samplerCubeArray", false),
        ("320 es", "texture2D", true),
    ] {
        let source = format!("#version {version}\nint {name};");
        assert_eq!(parsed(&source).is_ok(), is_free, "{source}");
    }
    assert_fails("uniform sampler3D s;", "'sampler3D' is a reserved word");
    assert!(parsed("#extension GL_OES_texture_3D : enable\nuniform sampler3D s;").is_ok());
}

#[test]
fn numbers_keep_their_bits() {
    let source = "#version 300 es\nint a = f(0xffffffff, 017, 4294967295U, .5e1F, 2.);";
    assert_eq!(printed(source), "int a = f(-1, 15, 4294967295u, 5., 2.);");
}

#[test]
fn structure_names_follow_their_scope() {
    for source in [
        "struct S { int S; }; S a, b = S(1); S[2] f(S, in S[2], S S); int c = a.S;",
        "struct S { int x; }; void f() { S S = S(1); S.x = 2; g(S, S); S; }",
        "struct S { int x; }; void f() { int a, S[2]; S[0] = 1; }",
        "struct A { struct B { int x; } b; }; B b = B[](B(1))[0];",
        "void f() { struct S { int x; }; S s; } int S(int S);",
    ] {
        assert_eq!(parsed(source).err(), None, "{source}");
    }
    assert_fails("void f() { struct S { int x; }; } S s;", "'S' is not a type");
}

#[test]
fn qualifiers_are_respelled() {
    assert_eq!(printed("invariant a, b;"), printed("invariant a; invariant b;"));
    let modern = |code| printed(&format!("#version 320 es\n{code}"));
    assert_eq!(modern("precise a, b;"), modern("precise layout(a); precise layout(b);"));
    assert_eq!(
        modern("layout(location = (0)) out invariant vec4 v;"),
        modern("invariant layout(location = 0) out vec4 v;")
    );
    assert_fails("#version 300 es\nout invariant vec4 v;", "unexpected 'invariant'");
}

#[test]
fn limits_are_named() {
    let body = |part: &str, end: &str| format!("void f() {{ {}{end} }}", part.repeat(20_000));
    let doubling: String = (0..40).map(|n| format!("#define A{n} A{0} A{0}\n", n + 1)).collect();
    for (source, expected) in [
        (" ".repeat(limits::SOURCE_BYTES + 1), "limit of 16777216 bytes"),
        (";".repeat(limits::TOKENS + 1), "limit of 2097152 tokens"),
        ("a".repeat(1025), "limit of 1024 characters"),
        (doubling + "#define A40\nA0", "macro expansion exceeds"),
        (format!("#define F(x) x\n{}{}", "F(".repeat(99), ")".repeat(99)), "nesting limit of 64"),
        (format!("#if {}", "-(".repeat(20_000)), "nesting limit of 256"),
        (body("(", ""), "nesting limit of 256"),
        (body("{", ""), "nesting limit of 256"),
        (body("if (a) {} else ", ";"), "nesting limit of 256"),
        (body("if (a) do; while (b); else ", ";"), "nesting limit of 256"),
        (body("if (a) struct { int x; } s; else ", ";"), "nesting limit of 256"),
        (body("a + ", "a;"), "depth limit of 1024"),
        (body("a++ * a++ - ", "a"), "depth limit of 1024"),
        (body("a, ", "a;"), "depth limit of 1024"),
        (body("a ? b : ", "a;"), "depth limit of 1024"),
        (body("- ", "a;"), "depth limit of 1024"),
        (body("a[0].", "a;"), "depth limit of 1024"),
        (format!("int a = f({}a", "a + ".repeat(20_000)), "depth limit of 1024"),
    ] {
        assert_fails(&source, expected);
    }
}

#[test]
fn long_shaders_are_not_deep() {
    let statements = "if (a) { b = -c.x * 2; } else for (;;) d++; do {} while (e);".repeat(2000);
    let (arguments, sum) = ("1, ".repeat(5000), "a.x * b.y + ".repeat(500));
    let conditionals = "#if 1\n".repeat(20_000) + &"#endif\n".repeat(20_000);
    let source = format!("{conditionals} void f() {{ {statements} g({arguments} {sum} 1); }}");
    assert_eq!(parsed(source).err(), None);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_parses_or_gives_a_log(words in prop::collection::vec(word(), 0..30)) {
        if let Err(log) = parsed(words.join(" ")) {
            prop_assert!(log.contains(": error: ") && log.ends_with('\n'), "{log}");
        }
    }
}

fn word() -> impl Strategy<Value = &'static str> {
    const WORDS: &str = "\n|\n#define|\n#define F(a)|\n#if|\n#else|\n#endif|\n#line|\\\n|/*|*/|F|S|\
        a|defined|struct|invariant|layout|int|if|else|do|while|1|1.|(|)|[|]|{|}|,|;|.|=|-|++";
    prop::sample::select(WORDS.split('|').collect::<Vec<_>>())
}
