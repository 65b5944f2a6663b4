//! Checks that a crate's top-level modules are layers, by reading its sources.
//!
//! Every path that starts with `crate` or `super` is resolved to the top-level module that it
//! names, in `use` items, code, macros and unit tests alike. Comments may link to anything, and
//! `lib.rs` may use anything. This file needs only `std`, so any crate's tests can include it.

use std::path::{Path, PathBuf};

/// A crate's top-level modules in rows, from the top. A module may use only those in later rows.
pub type Rows = [&'static [&'static str]];

/// One file of a crate.
pub struct Source {
    /// The path from the directory of `lib.rs`.
    pub path: PathBuf,
    pub text: String,
}

/// Panics with a list of everything under `root`, the directory of `lib.rs`, that breaks `rows`.
pub fn assert_layered(root: &Path, rows: &Rows) {
    let mut sources = Vec::new();
    read_sources(root, Path::new(""), &mut sources);
    sources.sort_by(|a, b| a.path.cmp(&b.path));
    let mut found = Vec::from_iter(sources.iter().flat_map(|source| violations(source, rows)));
    for layer in rows.concat() {
        if !sources.iter().any(|source| module_of(&source.path)[0] == layer) {
            found.push(format!("`{layer}` is in the table of layers, but has no file"));
        }
    }
    assert!(found.is_empty(), "in {}:\n{}", root.display(), found.join("\n"));
}

fn read_sources(root: &Path, folder: &Path, sources: &mut Vec<Source>) {
    for entry in std::fs::read_dir(root.join(folder)).unwrap() {
        let path = folder.join(entry.unwrap().file_name());
        if root.join(&path).is_dir() {
            read_sources(root, &path, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            sources.push(Source { text: std::fs::read_to_string(root.join(&path)).unwrap(), path });
        }
    }
}

/// The names on the way from the crate's root to a file's module.
fn module_of(path: &Path) -> Vec<&str> {
    let names = path.iter().map(|name| name.to_str().unwrap().trim_end_matches(".rs"));
    names.filter(|&name| name != "mod").collect()
}

/// Describes each way in which one file breaks `rows`.
pub fn violations(source: &Source, rows: &Rows) -> Vec<String> {
    let (file, module) = (source.path.display(), module_of(&source.path));
    let row_of = |layer: &str| rows.iter().position(|row| row.contains(&layer));
    let own = module[0];
    if source.path == Path::new("lib.rs") {
        return Vec::new();
    }
    let Some(own_row) = row_of(own) else {
        return vec![format!("{file}: `{own}` is not in the table of layers")];
    };
    let judge = |Token { text: used, line }| match row_of(used) {
        Some(row) if row > own_row || used == own => None,
        Some(_) => Some(format!("{file}:{line}: `{own}` uses `{used}`, which is not below it")),
        None => Some(format!("{file}:{line}: `{used}` of the crate's root is not a layer")),
    };
    names_at_root(&tokenize(&source.text), module.len()).into_iter().filter_map(judge).collect()
}

/// A word, `::`, or any other single character of code.
#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    line: usize,
}

/// The names that a file's paths look up in the crate's root. The file's module is `depth` deep.
fn names_at_root<'a>(tokens: &[Token<'a>], depth: usize) -> Vec<Token<'a>> {
    // This has an entry for each open brace, which tells whether it opens an inline module.
    let mut opens_module = Vec::new();
    let (mut names, mut at) = (Vec::new(), 0);
    while at < tokens.len() {
        let before = |count: usize| at.checked_sub(count).map_or("", |index| tokens[index].text);
        let after = tokens.get(at + 1).map_or("", |token| token.text);
        match tokens[at].text {
            "crate" | "super" if after == "::" || before(1) == "use" => {
                let inline_modules = opens_module.iter().filter(|&&opens| opens).count();
                at = follow_path(tokens, at, depth + inline_modules, &mut names);
                continue;
            }
            "{" => opens_module.push(before(2) == "mod"),
            "}" => _ = opens_module.pop(),
            _ => {}
        }
        at += 1;
    }
    names
}

/// Follows the path or `use` tree at `at` from a module that is `depth` deep, and adds the names
/// that it looks up in the root to `names`. Returns the index of the token after it.
fn follow_path<'a>(
    tokens: &[Token<'a>],
    mut at: usize,
    depth: usize,
    names: &mut Vec<Token<'a>>,
) -> usize {
    let token = tokens[at];
    if token.text == "{" {
        at += 1;
        while tokens[at].text != "}" {
            at = match tokens[at].text {
                "," => at + 1,
                "as" => at + 2,
                _ => follow_path(tokens, at, depth, names),
            };
        }
        return at + 1;
    }
    let next_depth = match token.text {
        "crate" => 0,
        "super" => depth.saturating_sub(1),
        "self" => depth,
        _ => depth + 1,
    };
    let goes_on = tokens.get(at + 1).is_some_and(|next| next.text == "::");
    let enters_layer = depth == 0 && next_depth == 1;
    let imports_root = next_depth == 0 && !goes_on;
    if enters_layer || imports_root {
        names.push(token);
    }
    if goes_on { follow_path(tokens, at + 2, next_depth, names) } else { at + 1 }
}

/// Splits Rust into tokens, and leaves out white space, comments, strings and characters.
fn tokenize(mut text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut line) = (Vec::new(), 1);
    while let Some(first) = text.chars().next() {
        let skipped = comment_len(text).or_else(|| literal_len(text));
        let word = text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len());
        let token = if text.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
        let (taken, rest) = text.split_at(skipped.unwrap_or(token));
        if skipped.is_none() && !first.is_whitespace() {
            tokens.push(Token { text: taken, line });
        }
        line += taken.matches('\n').count();
        text = rest;
    }
    tokens
}

/// The length of the comment that `text` starts with, if it starts with one.
fn comment_len(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    let mut rest = text.strip_prefix("/*")?;
    while !rest.starts_with("*/") {
        rest = &rest[comment_len(rest).filter(|_| rest.starts_with("/*")).or(char_len(rest))?..];
    }
    Some(text.len() - rest.len() + "*/".len())
}

/// The length of the string or character literal that `text` starts with, if it starts with one.
fn literal_len(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix(['b', 'c']).unwrap_or(text).strip_prefix('r') {
        let hashes = &raw[..raw.len() - raw.trim_start_matches('#').len()];
        let body = raw[hashes.len()..].strip_prefix('"')?;
        let close = format!("\"{hashes}");
        return Some(text.len() - body.len() + body.find(&close)? + close.len());
    }
    let quote = text.chars().next().filter(|first| ['"', '\''].contains(first))?;
    let mut rest = &text[1..];
    let is_lifetime = quote == '\'' && !rest.starts_with('\\') && rest.chars().nth(1) != Some('\'');
    if is_lifetime {
        return None;
    }
    while !rest.starts_with(quote) {
        rest = rest.strip_prefix('\\').unwrap_or(rest);
        rest = &rest[char_len(rest)?..];
    }
    Some(text.len() - rest.len() + 1)
}

fn char_len(text: &str) -> Option<usize> {
    text.chars().next().map(char::len_utf8)
}
