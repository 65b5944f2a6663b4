//! Compiles and links one program, and gathers what there is to say about it.

use super::Representation;
use super::files::File;
use super::source::{self, Additions, Line, Source};
use crate::Result;
use std::rc::Rc;
use tegula_raster::{Costs, FloatMode, SAMPLE_COUNTS, Visibility};
use tegula_shader::diagnostic::{Location, Severity};
use tegula_shader::{Code, CompiledShader, LinkRequest, Stage, StageCode, ir};

pub struct Message {
    pub severity: Severity,
    pub cause: String,
    pub place: Place,
}

pub enum Place {
    /// A line, and a column in it.
    Line(Line, usize),
    File(Rc<str>),
    /// The program's files.
    Link(Vec<Rc<str>>),
}

pub struct Program {
    pub files: Vec<Rc<str>>,
    pub messages: Vec<Message>,
    /// If the program is not linked, stages are missing, and each was compiled as if all its
    /// outputs were read.
    pub is_linked: bool,
    /// The list is empty after an error.
    pub stages: Vec<StageReport>,
}

pub struct StageReport {
    pub file: Rc<str>,
    pub stage: Stage,
    pub version: u32,
    pub costs: Costs,
    pub fragment: Option<FragmentReport>,
    pub dumps: Vec<(Representation, String)>,
}

pub struct FragmentReport {
    pub single_sampled: Visibility,
    pub multisampled: Visibility,
    pub causes: Vec<&'static str>,
    pub runs_per_sample: bool,
}

impl FragmentReport {
    fn new(executable: &ir::Executable) -> Result<Self> {
        let visibility = |samples| Visibility::of(executable, samples).map_err(|_| "out of memory");
        let (single_sampled, multisampled) = (visibility(1)?, visibility(SAMPLE_COUNTS[0])?);
        let is_unhindered = [single_sampled, multisampled] == [Visibility::UNHINDERED; 2];
        let causes = if is_unhindered { Vec::new() } else { Visibility::causes(executable) };
        Ok(Self { single_sampled, multisampled, causes, runs_per_sample: executable.per_sample })
    }
}

impl Program {
    /// The files are in the order of the pipeline.
    pub fn build(files: &[File], additions: &Additions, emit: &[Representation]) -> Result<Self> {
        // Constants fold as they do in the driver.
        let _mode = FloatMode::enter();
        let has = |stage| files.iter().any(|file| file.stage == stage);
        let mut program = Self {
            files: files.iter().map(|file| source::name(&file.path)).collect(),
            messages: Vec::new(),
            is_linked: has(Stage::Compute) || (has(Stage::Vertex) && has(Stage::Fragment)),
            stages: Vec::new(),
        };
        let shaders: Vec<_> =
            files.iter().filter_map(|it| program.compile(it, additions)).collect();
        let linked = (shaders.len() == files.len()).then(|| program.link(&shaders)).flatten();
        program.is_linked &= linked.is_some();
        for ((file, shader), code) in
            program.files.iter().zip(&shaders).zip(linked.iter().flatten())
        {
            let (lanes, fragment) = match code {
                StageCode::Fragment(whole) => (&whole.fragment, Some(FragmentReport::new(whole)?)),
                StageCode::Other(lanes) => (&**lanes, None),
            };
            let dump = |&representation: &Representation| match representation {
                Representation::Naga => (representation, format!("{:#?}\n", shader.naga())),
                Representation::Lane => (representation, lanes.to_string()),
            };
            program.stages.push(StageReport {
                file: file.clone(),
                stage: shader.stage(),
                version: shader.version().number(),
                costs: Costs::of(lanes),
                fragment,
                dumps: emit.iter().map(dump).collect(),
            });
        }
        Ok(program)
    }

    pub fn is_good(&self) -> bool {
        self.messages.iter().all(|message| message.severity != Severity::Error)
    }

    fn fail(&mut self, place: Place, cause: String) {
        self.messages.push(Message { severity: Severity::Error, cause, place });
    }

    fn compile(&mut self, file: &File, additions: &Additions) -> Option<CompiledShader> {
        let whole_file = || Place::File(source::name(&file.path));
        let source = Source::read(file, additions);
        let source =
            source.map_err(|it| self.fail(whole_file(), format!("cannot read it: {it}"))).ok()?;
        let options = tegula_gles::settings().compiler_options();
        let (shader, messages) =
            tegula_shader::compile_with_messages(file.stage, source.text().as_bytes(), &options);
        self.messages.extend(messages.into_iter().map(|message| {
            let location = Some(message.location).filter(|&it| it != Location::default());
            let found = location.and_then(|location| source.locate(location.offset as usize));
            // The compiler knows only the first byte of such a character, which may be invisible.
            let character = found.as_ref().and_then(|(line, at)| line.text.chars().nth(at - 1));
            let cause = match character.filter(|character| !character.is_ascii()) {
                Some(it) => format!("U+{:04X} is not a character of the language", u32::from(it)),
                None => message.cause,
            };
            let place = found.map_or_else(whole_file, |(line, column)| Place::Line(line, column));
            Message { severity: message.severity, cause, place }
        }));
        shader
    }

    /// The code of each shader.
    fn link(&mut self, shaders: &[CompiledShader]) -> Option<Vec<StageCode>> {
        let shaders = &Vec::from_iter(shaders);
        let request = LinkRequest { shaders, separable: !self.is_linked, ..LinkRequest::default() };
        let code = tegula_shader::link(&request).and_then(|linked| match linked.code {
            Code::Compute(executable) => Ok(vec![StageCode::Other(executable.shader.into())]),
            Code::Graphics(executable) if self.is_linked => Ok(stages_of(executable)),
            _ => shaders.iter().copied().map(tegula_shader::link_standalone).collect(),
        });
        code.map_err(|log| {
            let cause = log.trim_start_matches("error: ").trim_end().to_owned();
            self.fail(Place::Link(self.files.clone()), cause);
        })
        .ok()
    }
}

fn stages_of(executable: Box<ir::Executable>) -> Vec<StageCode> {
    let tessellation = executable.tessellation.iter().flat_map(|it| [&it.control, &it.evaluation]);
    let geometry = executable.geometry.iter().map(|it| &it.shader);
    let earlier = [&executable.vertex].into_iter().chain(tessellation).chain(geometry);
    let mut stages: Vec<_> = earlier.map(|it| StageCode::Other(it.clone().into())).collect();
    stages.push(StageCode::Fragment(executable));
    stages
}
