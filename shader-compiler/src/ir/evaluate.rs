//! The reference evaluator, against which tests compare lowering, passes and executors.
//!
//! The evaluator runs one quad in lock step, so that derivatives and [`Uniformity`] mean what they
//! do in a batch. It panics on malformed IR.

use std::array::from_fn;

use super::{
    Access, Axis, Buffer, DrawValue, Expression, Input, Lookup, Op, Output, Shader, Space,
    Statement, Uniformity, Value,
};

/// The pipeline and the resources that a shader sees. Whatever a test leaves out reads as zero.
pub trait Environment {
    /// Returns the word of an [`Expression::Input`] for one lane.
    fn input(&self, _input: Input, _lane: usize) -> u32 {
        0
    }

    /// Returns the word of an [`Expression::DrawValue`].
    fn draw_value(&self, _value: DrawValue) -> u32 {
        0
    }

    /// Returns the word at a byte offset. The evaluator reads [`Buffer::Constants`] itself.
    fn load(&self, _buffer: Buffer, _offset: u32) -> u32 {
        0
    }

    /// Returns the four components of a texture lookup.
    fn sample(&self, _slot: u32, _lookup: &Lookup<u32>) -> [u32; 4] {
        [0; 4]
    }

    /// Returns the word of an [`Expression::TextureSize`].
    fn texture_size(&self, _slot: u32, _level: u32, _component: u8) -> u32 {
        0
    }

    /// Returns the word of an [`Expression::ImageSize`].
    fn image_size(&self, _slot: u32, _component: u8) -> u32 {
        0
    }

    /// Returns the number of bytes that are bound to a storage slot.
    fn storage_size(&self, _slot: u32) -> u32 {
        0
    }

    /// Returns the word of an [`Expression::StageInput`] for one lane.
    fn stage_input(&self, _word: u32, _lane: usize) -> u32 {
        0
    }

    /// Reads a texel, or a word of memory as component 0.
    fn read(&self, _place: Place) -> [u32; 4] {
        [0; 4]
    }

    /// Writes a texel, or a word of memory from component 0.
    fn write(&self, _place: Place, _words: [u32; 4]) {}

    /// Receives a vertex from a geometry shader, or `None` at the end of a primitive.
    fn emit(&self, _lane: usize, _vertex: Outputs) {}
}

impl Environment for () {}

/// A word or texel that shaders can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// A word of a storage buffer or of shared memory.
    Memory {
        /// The memory that holds the word.
        space: Space<u32>,
        /// The offset in bytes.
        offset: u32,
    },
    /// A texel of an image.
    Image {
        /// The image slot.
        slot: u32,
        /// The texel's position, with a layer or face third.
        coordinates: [u32; 3],
    },
}

/// The outputs of one lane, or `None` if it was discarded.
pub type Outputs = Option<Vec<(Output, u32)>>;

/// Runs a shader, and returns the outputs of lane 0.
pub fn evaluate(shader: &Shader, environment: &dyn Environment) -> Outputs {
    let [first, ..] = evaluate_quad(shader, environment);
    first
}

/// Runs a shader, and returns the outputs of all four lanes. Lanes 0 and 1 are the quad's first
/// row.
pub fn evaluate_quad(shader: &Shader, environment: &dyn Environment) -> [Outputs; 4] {
    let mut evaluator = Evaluator {
        shader,
        environment,
        values: vec![None; shader.values.len()],
        variables: vec![[0; 4]; shader.variables.len()],
        arrays: shader.arrays.iter().map(|&length| vec![[0; 4]; length as usize]).collect(),
        waiting: vec![0; shader.label_count as usize],
    };
    evaluator.run(&shader.preamble, ALL_LANES);
    let survivors = evaluator.run(&shader.body, ALL_LANES);
    from_fn(|lane| (survivors >> lane & 1 == 1).then(|| evaluator.words(&shader.outputs, lane)))
}

type Quad = [u32; 4];
/// A set of lanes, with one bit for each.
type Mask = u8;
const ALL_LANES: Mask = 0b1111;

fn lanes(mask: Mask) -> impl Iterator<Item = usize> {
    (0..4).filter(move |lane| mask >> lane & 1 == 1)
}

struct Evaluator<'a> {
    shader: &'a Shader,
    environment: &'a dyn Environment,
    values: Vec<Option<Quad>>,
    variables: Vec<Quad>,
    arrays: Vec<Vec<Quad>>,
    /// For each label, the lanes that have broken out of it.
    waiting: Vec<Mask>,
}

impl Evaluator<'_> {
    fn get(&self, value: Value) -> Quad {
        self.values[value.index()].unwrap_or_else(|| panic!("{value:?} is not visible"))
    }

    /// Runs a block, and returns the lanes that reach its end.
    fn run(&mut self, block: &[Statement], mut active: Mask) -> Mask {
        for statement in block {
            if active != 0 {
                active = self.statement(statement, active);
            }
        }
        active
    }

    fn run_nested(&mut self, block: &[Statement], active: Mask) -> Mask {
        let active = self.run(block, active);
        block.iter().flat_map(Statement::results).for_each(|it| self.values[it.index()] = None);
        active
    }

    fn statement(&mut self, statement: &Statement, mut active: Mask) -> Mask {
        match statement {
            Statement::Let(value, expression) => {
                let mut quad = from_fn(|lane| self.expression(*expression, lane));
                if self.shader.values[value.index()] == Uniformity::Uniform {
                    quad = [quad[0]; 4];
                }
                self.values[value.index()] = Some(quad);
            }
            Statement::Sample(sample) => {
                let texels: [_; 4] = from_fn(|lane| {
                    let lookup = sample.lookup.map(|operand| self.get(operand)[lane]);
                    self.environment.sample(self.get(sample.slot)[lane], &lookup)
                });
                self.define(sample.results, texels);
            }
            Statement::Set(variable, value) => {
                let is_uniform = self.shader.variables[variable.index()] == Uniformity::Uniform;
                for lane in lanes(if is_uniform { ALL_LANES } else { active }) {
                    self.variables[variable.index()][lane] = self.get(*value)[lane];
                }
            }
            Statement::SetElement { array, index, value } => {
                let (index, value) = (self.get(*index), self.get(*value));
                for lane in lanes(active) {
                    if let Some(element) = self.arrays[array.index()].get_mut(index[lane] as usize)
                    {
                        element[lane] = value[lane];
                    }
                }
            }
            Statement::If { condition, accept, reject } => {
                let condition = self.get(*condition);
                let accepted =
                    lanes(active).map(|lane| Mask::from(condition[lane] != 0) << lane).sum();
                active =
                    self.run_nested(accept, accepted) | self.run_nested(reject, active ^ accepted);
            }
            Statement::Scope { label, body } => {
                active = self.run_nested(body, active);
                active |= std::mem::take(&mut self.waiting[label.index()]);
            }
            Statement::Loop { label, body } => {
                while active != 0 {
                    active = self.run_nested(body, active);
                }
                active = std::mem::take(&mut self.waiting[label.index()]);
            }
            Statement::Break(label) => self.waiting[label.index()] |= std::mem::take(&mut active),
            Statement::Discard => active = 0,
            &Statement::Memory { space, offset, access } => {
                let (space, offset) = (space.map(|slot| self.get(slot)), self.get(offset));
                let place = |lane: usize| Place::Memory {
                    space: space.map(|quad| quad[lane]),
                    offset: offset[lane],
                };
                self.access(access, from_fn(place), active);
            }
            &Statement::Image { slot, coordinates, access } => {
                let (slot, coordinates) = (self.get(slot), coordinates.map(|it| self.get(it)));
                let place = |lane: usize| Place::Image {
                    slot: slot[lane],
                    coordinates: coordinates.map(|quad| quad[lane]),
                };
                self.access(access, from_fn(place), active);
            }
            Statement::Barrier => {}
            Statement::Emit(outputs) => {
                lanes(active)
                    .for_each(|it| self.environment.emit(it, Some(self.words(outputs, it))));
            }
            Statement::EndPrimitive => lanes(active).for_each(|it| self.environment.emit(it, None)),
        }
        active
    }

    fn words(&self, outputs: &[(Output, Value)], lane: usize) -> Vec<(Output, u32)> {
        outputs.iter().map(|&(output, value)| (output, self.get(value)[lane])).collect()
    }

    fn define(&mut self, results: [Option<Value>; 4], texels: [[u32; 4]; 4]) {
        for (component, result) in results.iter().enumerate() {
            if let Some(value) = result {
                self.values[value.index()] = Some(texels.map(|texel| texel[component]));
            }
        }
    }

    fn access<const N: usize>(&mut self, access: Access<N>, places: [Place; 4], active: Mask) {
        let mut texels = [[0; 4]; 4];
        for lane in lanes(active) {
            let get = |value| self.get(value)[lane];
            let old = self.environment.read(places[lane]);
            texels[lane] = old;
            let new = match access {
                Access::Load(_) => continue,
                Access::Store(values) => from_fn(|at| values.get(at).copied().map_or(0, get)),
                Access::Atomic { op, operand, .. } => {
                    [op.map(get).apply(old[0], get(operand)), 0, 0, 0]
                }
            };
            self.environment.write(places[lane], new);
        }
        self.define(access.results(), texels);
    }

    fn expression(&self, expression: Expression, lane: usize) -> u32 {
        let get = |value| self.get(value)[lane];
        match expression {
            Expression::Constant(bits) => bits,
            Expression::Op(op, operands) => op.evaluate(operands.map(get)),
            Expression::Input(input) => self.environment.input(input, lane),
            Expression::DrawValue(value) => self.environment.draw_value(value),
            Expression::Get(variable) => self.variables[variable.index()][lane],
            Expression::GetElement { array, index } => {
                self.arrays[array.index()].get(get(index) as usize).map_or(0, |quad| quad[lane])
            }
            Expression::Load { buffer: Buffer::Constants, offset } => {
                self.shader.constants.get(get(offset) as usize / 4).copied().unwrap_or(0)
            }
            Expression::Load { buffer, offset } => self.environment.load(buffer, get(offset)),
            Expression::Derivative(axis, value) => {
                let (quad, step) = (self.get(value), if axis == Axis::X { 1 } else { 2 });
                Op::FSub.evaluate([quad[lane | step], quad[lane & !step], 0])
            }
            Expression::ImageSize { slot, component } => {
                self.environment.image_size(get(slot), component)
            }
            Expression::StorageSize(slot) => self.environment.storage_size(slot),
            Expression::StageInput(word) => self.environment.stage_input(get(word), lane),
            Expression::TextureSize { slot, level, component } => {
                self.environment.texture_size(get(slot), get(level), component)
            }
        }
    }
}
