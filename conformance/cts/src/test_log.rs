//! The log of one case, in the CTS's `.qpa` format.

use crate::markup::{self, Element};
use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use std::fs;
use std::path::{Path, PathBuf};

/// A brief log keeps this many lines from its start, and twice as many from its end.
const BRIEF_LINES: usize = 20;

pub struct TestLog(String);

impl TestLog {
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self(String::from_utf8_lossy(&fs::read(path)?).into_owned()))
    }

    /// The status code and its message, unless the case was cut short.
    pub fn result(&self) -> Option<(String, String)> {
        self.all("Result").last().map(|result| (result.attribute("StatusCode"), result.text()))
    }

    /// Returns the renderer's name, as a case of the group `info` printed it.
    pub fn renderer(&self) -> Option<String> {
        self.all("Text").next().map(|element| element.text())
    }

    /// The first error in a compiler's or linker's log.
    pub fn compiler_error(&self) -> Option<String> {
        self.all("InfoLog").find_map(|log| {
            log.text().lines().find(|line| line.contains("error")).map(str::to_owned)
        })
    }

    /// The log as plain text: all of it, or its two ends without shader sources.
    pub fn text(&self, full: bool) -> String {
        let entries: Vec<_> =
            markup::elements(&self.0).filter_map(|element| describe(&element, full)).collect();
        let mut lines: Vec<_> = entries.iter().flat_map(|entry| entry.lines()).collect();
        if !full && lines.len() > 3 * BRIEF_LINES {
            lines.splice(BRIEF_LINES..lines.len() - 2 * BRIEF_LINES, ["[... --full shows more]"]);
        }
        lines.iter().flat_map(|line| [line, "\n"]).collect()
    }

    pub fn save_images(&self, directory: &Path) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for image in self.all("Image").filter(|image| image.attribute("CompressionMode") == "PNG") {
            let encoded: String = image.text().split_whitespace().collect();
            let name = image.attribute("Name").replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            let path = directory.join(format!("{}-{name}.png", paths.len()));
            fs::write(&path, BASE64.decode(encoded)?)?;
            paths.push(path);
        }
        Ok(paths)
    }

    fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = Element<'a>> {
        markup::elements(&self.0).filter(move |element| element.name == name)
    }
}

fn describe(element: &Element, with_sources: bool) -> Option<String> {
    match element.name {
        "Text" | "InfoLog" => Some(element.text()),
        "ShaderSource" if with_sources => Some(element.text()),
        "Section" if with_sources => Some(format!("== {}", element.attribute("Description"))),
        "Result" => Some(format!("{}: {}", element.attribute("StatusCode"), element.text())),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::TestLog;

    #[test]
    fn a_brief_log_has_messages_and_the_result_but_no_source() {
        let log = TestLog(
            "<ShaderSource>void main</ShaderSource><InfoLog>0:1: error: no body\n</InfoLog>\
             <Text>Giving up</Text><Result StatusCode=\"Fail\">Compile failed</Result>"
                .into(),
        );
        assert_eq!(log.text(false), "0:1: error: no body\nGiving up\nFail: Compile failed\n");
        assert!(log.text(true).starts_with("void main\n"));
        assert_eq!(log.compiler_error().unwrap(), "0:1: error: no body");
    }
}
