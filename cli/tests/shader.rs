//! `tegula shader`, as its users run it.

use serde_json::{Value, json};
use std::path::PathBuf;
use std::process::Command;

const VERTEX: &str = "#version 310 es
in vec4 position;
in vec2 place;
uniform float scale, zoom;
out vec2 uv;
out float unread;
void main() {
    gl_Position = position * (scale * zoom);
    uv = place;
    unread = sin(place.x);
}
";

fn fragment(declarations: &str, statements: &str) -> String {
    format!(
        "#version 310 es\n{declarations}
        precision highp float; in vec2 uv; out vec4 color; uniform sampler2D image;
        void main() {{ color = texture(image, uv); {statements} }}"
    )
}

/// A directory of the test's own.
struct Folder(PathBuf);

struct Outcome {
    status: i32,
    printed: String,
    errors: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let name = format!("shader-{}", std::thread::current().name().unwrap());
        let folder = Self(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name));
        std::fs::create_dir_all(&folder.0).unwrap();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.join(name), bytes).unwrap();
    }

    fn run(&self, arguments: &str) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tegula"));
        let output = command.arg("shader").args(arguments.split(' ')).current_dir(&self.0).output();
        let output = output.unwrap();
        let [printed, errors] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Outcome { status: output.status.code().unwrap(), printed, errors }
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("--json {arguments}")).printed).unwrap()
    }

    #[track_caller]
    fn stages(&self, arguments: &str) -> Value {
        let report = self.json(arguments);
        assert_eq!(report["ok"], true, "{report:#}");
        report["programs"][0]["stages"].clone()
    }
}

#[test]
fn a_program_is_counted_as_linked_and_a_stage_as_written() {
    let folder = Folder::with(&[("a.vert", VERTEX), ("b.frag", &fragment("", ""))]);
    let stages = folder.stages("b.frag a.vert");
    assert_eq!(stages[0]["arithmetic"], json!({ "operations": 4, "complex": 0 }));
    assert_eq!(stages[0]["varying"]["in"], 6);
    assert_eq!([&stages[0]["uniform"]["per_draw"], &stages[0]["uniform"]["words"]], [1, 2]);
    assert_eq!(stages[1]["texture"]["lookups"], 1);
    assert_eq!(stages[1]["tile_memory"], json!({ "reads": 0, "writes": 4 }));
    assert_eq!(stages[1]["registers"]["peak"], 6, "two coordinates and four results");
    assert_eq!(folder.stages("b.frag")[0], stages[1]);
    assert_eq!(folder.stages("a.vert")[0]["arithmetic"], json!({ "operations": 5, "complex": 1 }));

    let Outcome { status, printed, errors } = folder.run("a.vert b.frag");
    assert_eq!((status, &*errors), (0, ""));
    for text in ["a.vert: vertex shader, GLSL ES 3.10\n", " 1 lookup\n", "not Mali cycles"] {
        assert!(printed.contains(text), "{text} is missing from {printed}");
    }
}

#[test]
fn every_stage_is_counted_alone() {
    let shader = |code: &str| format!("#version 320 es\n{code}");
    let folder = Folder::with(&[
        (
            "a.tesc",
            &shader(
                "layout(vertices = 3) out; in float a[]; out float b[];
            void main() { b[gl_InvocationID] = sqrt(a[1]); }",
            ),
        ),
        (
            "a.tese",
            &shader(
                "layout(triangles) in; in float b[]; out float c;
            void main() { c = sqrt(b[0]); }",
            ),
        ),
        (
            "a.geom",
            &shader(
                "layout(triangles) in; layout(points, max_vertices = 1) out;
            in float c[]; out float d; void main() { d = sqrt(c[2]); EmitVertex(); }",
            ),
        ),
        (
            "a.comp",
            &shader(
                "layout(local_size_x = 8) in; buffer B { uint n; float x[]; };
            void main() { x[atomicAdd(n, 1u)] = sqrt(x[gl_LocalInvocationIndex]); }",
            ),
        ),
    ]);
    let report = folder.json("a.tesc a.tese a.geom a.comp");
    let [graphics, compute] = [0, 1].map(|index| &report["programs"][index]);
    assert_eq!([&graphics["linked"], &compute["linked"]], [false, true]);
    for stage in (0..3).map(|index| &graphics["stages"][index]) {
        assert_eq!([&stage["varying"]["in"], &stage["arithmetic"]["complex"]], [1, 1], "{report}");
    }
    assert_eq!(compute["stages"][0]["memory"], json!({ "loads": 1, "stores": 1, "atomics": 1 }));
}

#[test]
fn what_hinders_early_depth_and_hidden_surface_removal_is_named() {
    let fetch = "#extension GL_ARM_shader_framebuffer_fetch : require";
    let buffer = "buffer B { uint count; };";
    let early = "layout(early_fragment_tests) in; buffer B { uint count; };";
    let folder = Folder::with(&[]);
    for (declarations, statement, verdict, causes) in [
        ("", "", ("early", true, true), &[][..]),
        ("", "if (false) discard;", ("early", true, true), &[]),
        ("", "if (color.a < 0.5) discard;", ("late-write", false, false), &["uses discard"]),
        ("", "gl_FragDepth = uv.x;", ("late", false, false), &["writes gl_FragDepth"]),
        (buffer, "count = 1u;", ("late", false, false), &["writes a buffer or an image"]),
        (early, "count = 1u;", ("early", false, false), &["writes a buffer or an image"]),
        (
            fetch,
            "color += gl_LastFragColorARM;",
            ("early", false, true),
            &["reads the framebuffer's colour"],
        ),
    ] {
        folder.write("a.frag", fragment(declarations, statement));
        let found = &folder.stages("a.frag")[0]["visibility"];
        let (depth, hides, is_hidden) = verdict;
        let expected = json!({ "depth": depth, "hides_others": hides, "can_be_hidden": is_hidden });
        assert_eq!([&found["single_sampled"], &found["causes"]], [&expected, &json!(causes)]);
    }
}

#[test]
fn an_error_shows_its_place_in_the_file() {
    let folder = Folder::with(&[]);
    for (source, expected) in [
        (
            "void main() {\n\t/* é */ int a = b;\n}",
            "a.vert:2:18: error: `b` is not declared\n    2 | \t/* é */ int a = b;\n      | \t                ^\n",
        ),
        ("int\u{a0}a;", "a.vert:1:4: error: U+00A0 is not a character of the language"),
        ("#line 70\nint a = \\\n  1 1;", "a.vert:3:5: error: syntax error"),
        ("#define F(x) y\nint a = F(\n1);", "a.vert:2:9: error: `y` is not declared"),
        (
            "int a; /* \x1b[2J",
            "a.vert:1:8: error: this comment has no end\n    1 | int a; /* \u{fffd}[2J",
        ),
        ("", "a.vert: error: cannot link: in the vertex shader, there is no function `main`"),
    ] {
        folder.write("a.vert", source);
        let Outcome { status, printed, errors } = folder.run("a.vert");
        assert!(status == 1 && printed.is_empty() && errors.starts_with(expected), "{errors}");
    }
}

#[test]
fn files_as_people_save_them_give_the_same_results() {
    let folder = Folder::with(&[]);
    for statement in ["", "missing = 1.0;"] {
        let clean = fragment("// Größe\n#define TWO \\\n 2", &format!("/* ± */ {statement}"));
        folder.write("a.frag", &clean);
        let expected = folder.json("a.frag");
        assert_eq!(expected["ok"], statement.is_empty());
        let windows = clean.replace('\n', "\r\n");
        let marked = format!("\u{feff}{windows}");
        let variants: [Vec<u8>; 8] = [
            windows.clone().into(),
            marked.clone().into(),
            clean.replace('\n', "\r").into(),
            windows.chars().map(|latin1| latin1 as u8).collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
        ];
        for (index, variant) in variants.iter().enumerate() {
            folder.write("a.frag", variant);
            assert_eq!(folder.json("a.frag"), expected, "variant {index}");
        }
    }
}

#[test]
fn options_complete_a_shader_and_choose_its_device() {
    let code = "#ifdef GL_OES_standard_derivatives
        #extension GL_OES_standard_derivatives : require
        #endif
        varying float x; void main() { gl_FragColor = vec4(twice(x) * FACTOR); }";
    let folder = Folder::with(&[
        ("a.txt", code),
        ("common.glsl", "#version 100\nfloat twice(float x) { return x + x; }"),
        ("new.frag.glsl", "#version 320 es\nvoid main() {}"),
    ]);
    let complete = "a.txt -S frag -D FACTOR=3.0 --prelude common.glsl --precision mediump";
    assert_eq!(folder.stages(complete)[0]["arithmetic"]["operations"], 2);
    let lanes = |more| folder.run(&format!("{complete} --emit lane{more}")).printed;
    assert!(lanes("").contains("FMul") && !lanes("").contains("FloatToHalf"));
    assert!(lanes(" --mediump fp16").contains("FloatToHalf"));
    assert!(lanes(",naga").contains("\"twice\""));
    let errors = folder.run("a.txt -S frag --prelude common.glsl").errors;
    assert!(errors.starts_with("common.glsl:2:"), "{errors}");
    assert_eq!(folder.run("new.frag.glsl").status, 0);
    assert_eq!(folder.run("new.frag.glsl --profile mali-t760").status, 1);
}

#[test]
fn bad_files_and_arguments_are_explained() {
    let unmatched = fragment("in highp float absent;", "color.r = absent;");
    let folder = Folder::with(&[("a.vert", VERTEX), ("a.frag", &unmatched), ("a.glsl", "")]);
    for (arguments, status, message) in [
        ("a.vert a.frag", 1, "a.vert, a.frag: error: cannot link:"),
        ("missing.frag", 1, "missing.frag: error: cannot read it"),
        ("a.vert --prelude missing.glsl", 1, "cannot read missing.glsl"),
        ("a.glsl", 2, "give --stage"),
        ("a.glsl -S pixel", 2, "expected vert"),
        ("a.glsl -S vert -S frag", 2, "2 stages"),
        ("a.vert --profile mali", 2, "mali-t760"),
    ] {
        let outcome = folder.run(arguments);
        assert!(outcome.status == status && outcome.errors.contains(message), "{}", outcome.errors);
    }
}
