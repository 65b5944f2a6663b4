//! The two drivers, and running a program on one of them.

use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

pub enum Driver {
    /// The directory with its `libEGL.so` and `libGLESv2.so`.
    Tegula(PathBuf),
    /// The system's Mesa.
    Llvmpipe,
}

impl Driver {
    /// The start of its `GL_RENDERER`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Tegula(_) => "Tegula",
            Self::Llvmpipe => "llvmpipe",
        }
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        match self {
            Self::Tegula(libraries) => command.env("LD_LIBRARY_PATH", libraries),
            Self::Llvmpipe => command
                .env_remove("LD_LIBRARY_PATH")
                .envs([("LIBGL_ALWAYS_SOFTWARE", "1"), ("GALLIUM_DRIVER", "llvmpipe")]),
        };
        command
    }

    /// Runs a program that prints a line `GL_RENDERER: ...`, which must name this driver.
    pub fn run(&self, command: &mut Command) -> Result<Printed> {
        let (name, program) = (self.name(), command.get_program().display().to_string());
        let output = command.output().with_context(|| format!("cannot start {program}"))?;
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let complaint = text.lines().find(|line| line.to_lowercase().contains("error"));
        ensure!(
            output.status.success() && complaint.is_none(),
            "on {name}, {}: {}",
            output.status,
            complaint.unwrap_or_default()
        );
        let printed = Printed(text);
        let renderer = printed.field("GL_RENDERER:")?;
        ensure!(renderer.starts_with(name), "GL_RENDERER is \"{renderer}\", not {name}");
        Ok(printed)
    }
}

/// A program's output.
pub struct Printed(String);

impl Printed {
    /// The rest of the first line that has `label`.
    pub fn field(&self, label: &str) -> Result<&str> {
        let rest = self.0.lines().find_map(|line| Some(line.split_once(label)?.1.trim()));
        rest.with_context(|| format!("the program printed no \"{label}\""))
    }

    /// The first word after `label`.
    pub fn number(&self, label: &str) -> Result<f64> {
        Ok(self.field(label)?.split(' ').next().unwrap_or_default().parse()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn echo(driver: &Driver, text: &str) -> Result<Printed> {
        driver.run(driver.command("echo").arg(text))
    }

    #[test]
    fn a_run_counts_only_on_the_intended_driver_and_without_errors() {
        let text = " GL_RENDERER:  llvmpipe (LLVM)\n[a] FPS: 400 FrameTime: 2.5 ms";
        assert_eq!(echo(&Driver::Llvmpipe, text).unwrap().number("FrameTime:").unwrap(), 2.5);
        assert!(echo(&Driver::Tegula(PathBuf::new()), text).is_err());
        assert!(echo(&Driver::Llvmpipe, &format!("{text}\nError: no shader")).is_err());
    }
}
