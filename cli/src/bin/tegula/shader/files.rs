//! Works out which stage each file holds, and which files make a program.

use std::path::{Path, PathBuf};
use tegula_shader::Stage;

pub struct File {
    pub path: PathBuf,
    pub stage: Stage,
}

pub fn parse_stage(name: &str) -> Result<Stage, &'static str> {
    Ok(match &*name.to_ascii_lowercase() {
        "vert" | "vertex" | "vs" | "vsh" => Stage::Vertex,
        "tesc" | "tess-control" | "tcs" => Stage::TessControl,
        "tese" | "tess-evaluation" | "tes" => Stage::TessEvaluation,
        "geom" | "geometry" | "gs" | "gsh" => Stage::Geometry,
        "frag" | "fragment" | "fs" | "fsh" => Stage::Fragment,
        "comp" | "compute" | "cs" | "csh" => Stage::Compute,
        _ => return Err("expected vert, tesc, tese, geom, frag or comp"),
    })
}

/// `a.frag` and `a.frag.glsl` are both the fragment shader of `a`.
fn split(path: &Path) -> (PathBuf, Option<Stage>) {
    let is_language = |path: &Path| {
        let extension = path.extension().unwrap_or_default();
        ["glsl", "essl"].iter().any(|language| extension.eq_ignore_ascii_case(language))
    };
    let path = if is_language(path) { path.with_extension("") } else { path.to_owned() };
    let stage = path.extension().and_then(|extension| parse_stage(extension.to_str()?).ok());
    (path.with_extension(""), stage)
}

pub fn with_stages(paths: &[PathBuf], stages: &[Stage]) -> Result<Vec<File>, String> {
    if stages.len() > 1 && stages.len() != paths.len() {
        return Err(format!("there are {} stages for {} files", stages.len(), paths.len()));
    }
    let file = |(index, path): (usize, &PathBuf)| {
        let own = stages.get(index).copied().filter(|_| stages.len() == paths.len());
        let stage = own.or(split(path).1).or(stages.first().copied()).ok_or_else(|| {
            format!("the name of {} does not tell its stage: give --stage", path.display())
        })?;
        Ok(File { path: path.clone(), stage })
    };
    paths.iter().enumerate().map(file).collect()
}

/// Makes one program of all the files if it can have them, and otherwise one of those that share a
/// name.
pub fn into_programs(files: Vec<File>) -> Vec<Vec<File>> {
    let clash = |a: &File, b: &File| a.stage == b.stage || a.stage.max(b.stage) == Stage::Compute;
    let is_one = (0..files.len()).all(|n| files[..n].iter().all(|other| !clash(other, &files[n])));
    let mut programs: Vec<Vec<File>> = Vec::new();
    for file in files {
        let name = split(&file.path).0;
        let joins = |other: &File| is_one || (split(&other.path).0 == name && !clash(other, &file));
        match programs.iter_mut().find(|program| program.iter().all(joins)) {
            Some(program) => program.push(file),
            None => programs.push(vec![file]),
        }
    }
    programs.iter_mut().for_each(|program| program.sort_by_key(|file| file.stage));
    programs
}
