//! The must-pass lists, and the configurations that the CTS's `mustpass.xml` files give them.

use crate::{glcts, markup};
use anyhow::{Context, Result, bail};
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

const LIST_DIRECTORIES: [&str; 3] =
    ["gles/aosp_mustpass/main", "gles/khronos_mustpass/main", "egl/aosp_mustpass/main"];

/// The config for the lists that Khronos runs on every EGL config in turn.
const DEFAULT_CONFIG: &str = "rgba8888d24s8ms0";

pub struct Suite {
    /// The list's file name without `.txt` and `-main`.
    pub name: String,
    /// Command lines of `glcts`.
    pub configurations: Vec<String>,
    list: PathBuf,
}

impl Suite {
    pub fn all(build: &Path) -> Result<Vec<Self>> {
        let root = build.join(glcts::DIRECTORY).join("gl_cts/data/mustpass");
        let mut suites = Vec::new();
        for directory in LIST_DIRECTORIES.map(|directory| root.join(directory)) {
            let path = directory.join("mustpass.xml");
            let index = fs::read_to_string(&path).with_context(|| {
                format!("{} is no build of VK-GL-CTS: {}", build.display(), path.display())
            })?;
            suites.extend(Self::parse(&index, &directory));
        }
        Ok(suites)
    }

    pub fn named(build: &Path, name: &str) -> Result<Self> {
        let mut suites = Self::all(build)?;
        let wanted = short_name(name);
        match suites.iter().position(|suite| suite.name == wanted) {
            Some(index) => Ok(suites.swap_remove(index)),
            None => {
                let names: Vec<_> = suites.iter().map(|suite| suite.name.as_str()).collect();
                bail!("there is no suite {name}; choose from {}", names.join(", "))
            }
        }
    }

    /// The first suite that has `case`. Main lists come before their variants.
    pub fn listing(build: &Path, case: &str) -> Result<Self> {
        for suite in Self::all(build)? {
            if suite.read()?.lines().any(|listed| listed == case) {
                return Ok(suite);
            }
        }
        bail!("no must-pass list has {case}; name a configuration with --suite")
    }

    pub fn cases(&self) -> Result<Vec<String>> {
        Ok(self.read()?.split_whitespace().map(str::to_owned).collect())
    }

    /// The arguments of `glcts` for a configuration, counted from one.
    pub fn arguments(&self, configuration: NonZeroUsize, window: bool) -> Result<Vec<String>> {
        let line = self.configurations.get(configuration.get() - 1).with_context(|| {
            format!("{} has {} configuration(s)", self.name, self.configurations.len())
        })?;
        let surface = if window { "window" } else { "pbuffer" };
        let defaults =
            [("--deqp-gl-config-name", DEFAULT_CONFIG), ("--deqp-surface-type", surface)]
                .into_iter()
                .filter(|(option, _)| !line.contains(option))
                .map(|(option, value)| format!("{option}={value}"));
        Ok(line.split_whitespace().map(str::to_owned).chain(defaults).collect())
    }

    fn read(&self) -> Result<String> {
        fs::read_to_string(&self.list).with_context(|| self.list.display().to_string())
    }

    fn parse(index: &str, directory: &Path) -> Vec<Self> {
        let mut suites: Vec<Self> = Vec::new();
        for entry in markup::elements(index).filter(|element| element.name == "Configuration") {
            let (file, line) = (entry.attribute("caseListFile"), entry.attribute("commandLine"));
            let name = short_name(&file).to_owned();
            match suites.iter_mut().find(|suite| suite.name == name) {
                Some(suite) if suite.configurations.contains(&line) => {}
                Some(suite) => suite.configurations.push(line),
                None => {
                    suites.push(Self {
                        name,
                        configurations: vec![line],
                        list: directory.join(file),
                    });
                }
            }
        }
        suites
    }
}

fn short_name(list: &str) -> &str {
    list.trim_end_matches(".txt").trim_end_matches("-main")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_has_each_distinct_configuration_and_defaults_fill_the_gaps() {
        let index = r#"
            <Configuration caseListFile="a-main.txt" commandLine="--deqp-gl-config-name=c"/>
            <Configuration caseListFile="a-main.txt" commandLine="--deqp-gl-config-name=c"/>
            <Configuration caseListFile="a-main.txt" commandLine="--deqp-surface-type=fbo"/>"#;
        let suites = Suite::parse(index, Path::new("lists"));
        let [suite] = &suites[..] else { panic!("one suite") };
        let arguments = |n| suite.arguments(NonZeroUsize::new(n).unwrap(), false);
        assert_eq!(suite.name, "a");
        assert_eq!(
            arguments(1).unwrap(),
            ["--deqp-gl-config-name=c", "--deqp-surface-type=pbuffer"]
        );
        assert_eq!(
            arguments(2).unwrap(),
            ["--deqp-surface-type=fbo", "--deqp-gl-config-name=rgba8888d24s8ms0"]
        );
        assert!(arguments(3).is_err());
    }
}
