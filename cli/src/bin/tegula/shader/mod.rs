//! `tegula shader`: the driver's compiler and linker, on files.

mod analysis;
mod encoding;
mod files;
mod json;
mod source;
mod text;

use crate::Result;
use analysis::Program;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use tegula_shader::Stage;

#[derive(clap::Args)]
pub struct Options {
    /// The stages of a program: .vert, .tesc, .tese, .geom, .frag or .comp; - is standard input.
    /// If a stage comes twice, the files that share a name make a program each
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// vert, tesc, tese, geom, frag or comp: once for each file, or once for all whose names do
    /// not tell
    #[arg(short = 'S', long = "stage", value_name = "STAGE", value_parser = files::parse_stage)]
    stages: Vec<Stage>,
    /// Define a macro
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Put this file's code before each shader's, as the program would
    #[arg(long = "prelude", value_name = "FILE")]
    preludes: Vec<PathBuf>,
    /// Give the floats of fragment shaders this default precision
    #[arg(long, value_parser = ["highp", "mediump", "lowp"])]
    precision: Option<String>,
    /// Print the messages and the report as JSON
    #[arg(long)]
    json: bool,
    /// Print the compiler's code in place of the report
    #[arg(long, value_name = "IR", value_enum, value_delimiter = ',')]
    emit: Vec<Representation>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Representation {
    /// The checked module
    Naga,
    /// The optimised scalar code that runs
    #[value(aliases = ["ir", "lane-ir"])]
    Lane,
}

impl Representation {
    fn name(self) -> &'static str {
        match self {
            Self::Naga => "naga",
            Self::Lane => "lane",
        }
    }
}

pub fn run(options: &Options, output: &mut impl Write) -> Result<ExitCode> {
    let files = match files::with_stages(&options.files, &options.stages) {
        Ok(files) => files,
        Err(cause) => {
            eprintln!("tegula: {cause}");
            return Ok(ExitCode::from(2));
        }
    };
    let additions = source::Additions::new(options)?;
    let programs = files::into_programs(files);
    let programs = programs.iter().map(|files| Program::build(files, &additions, &options.emit));
    let programs = programs.collect::<Result<Vec<_>>>()?;
    if options.json {
        writeln!(output, "{:#}", json::report(&programs))?;
    } else {
        for program in &programs {
            program.messages.iter().try_for_each(|it| text::message(it, &mut io::stderr()))?;
        }
        text::report(&programs, output)?;
    }
    output.flush()?;
    Ok(if programs.iter().all(Program::is_good) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
