//! Prints the lane IR as text. Uniform values and variables are written `u1` and `uniform1`, and
//! varying ones `v1` and `var1`.

use std::fmt::{Display, Formatter, Result};

use super::{
    Access, Expression, Lod, Sample, Shader, Space, Statement, Uniformity, Value, Variable,
};

impl Display for Shader {
    fn fmt(&self, out: &mut Formatter) -> Result {
        for (index, length) in self.arrays.iter().enumerate() {
            writeln!(out, "array{index}[{length}]")?;
        }
        if !self.preamble.is_empty() {
            writeln!(out, "preamble {{")?;
            self.write_block(out, &self.preamble, 1)?;
            writeln!(out, "}}")?;
        }
        self.write_block(out, &self.body, 0)?;
        let mut outputs = self.outputs.iter();
        outputs.try_for_each(|(output, value)| writeln!(out, "{output:?} = {}", self.name(*value)))
    }
}

impl Shader {
    fn name(&self, value: Value) -> String {
        let is_uniform = self.values.get(value.index()) == Some(&Uniformity::Uniform);
        format!("{}{}", if is_uniform { "u" } else { "v" }, value.0)
    }

    fn names(&self, values: &[Value]) -> String {
        values.iter().map(|&value| self.name(value)).collect::<Vec<_>>().join(" ")
    }

    fn variable_name(&self, variable: Variable) -> String {
        let is_uniform = self.variables.get(variable.index()) == Some(&Uniformity::Uniform);
        format!("{}{}", if is_uniform { "uniform" } else { "var" }, variable.0)
    }

    fn write_block(&self, out: &mut Formatter, block: &[Statement], depth: usize) -> Result {
        let indent = "    ".repeat(depth);
        for statement in block {
            write!(out, "{indent}{}", self.heading(statement))?;
            for (index, inner) in statement.blocks().enumerate() {
                if index == 0 || !inner.is_empty() {
                    writeln!(out, "{}", if index == 0 { " {" } else { " else {" })?;
                    self.write_block(out, inner, depth + 1)?;
                    write!(out, "{indent}}}")?;
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn heading(&self, statement: &Statement) -> String {
        match *statement {
            Statement::Let(value, expression) => {
                format!("{} = {}", self.name(value), self.expression_text(expression))
            }
            Statement::Sample(ref sample) => self.sample_text(sample),
            Statement::Set(variable, value) => {
                format!("{} = {}", self.variable_name(variable), self.name(value))
            }
            Statement::SetElement { array, index, value } => {
                format!("array{}[{}] = {}", array.0, self.name(index), self.name(value))
            }
            Statement::If { condition, .. } => format!("if {}", self.name(condition)),
            Statement::Scope { label, .. } => format!("scope L{}", label.0),
            Statement::Loop { label, .. } => format!("loop L{}", label.0),
            Statement::Break(label) => format!("break L{}", label.0),
            Statement::Discard => "discard".into(),
            Statement::Memory { space, offset, access } => {
                let space = match space {
                    Space::Storage(slot) => format!("Storage {}", self.name(slot)),
                    Space::Shared => "Shared".into(),
                };
                self.access_text(access, &format!("{space}[{}]", self.name(offset)))
            }
            Statement::Image { slot, coordinates, access } => {
                let place = format!("Image {}[{}]", self.name(slot), self.names(&coordinates));
                self.access_text(access, &place)
            }
            Statement::Barrier => "barrier".into(),
            Statement::Emit(ref outputs) => {
                let words =
                    outputs.iter().map(|(output, it)| format!("{output:?} = {}", self.name(*it)));
                format!("emit {}", words.collect::<Vec<_>>().join(", "))
            }
            Statement::EndPrimitive => "end primitive".into(),
        }
    }

    fn result_names(&self, results: &[Option<Value>]) -> String {
        let names = results.iter().map(|result| result.map_or("_".into(), |it| self.name(it)));
        names.collect::<Vec<_>>().join(" ")
    }

    fn access_text<const N: usize>(&self, access: Access<N>, place: &str) -> String {
        match access {
            Access::Load(results) => format!("{} = {place}", self.result_names(&results)),
            Access::Store(values) => format!("{place} = {}", self.names(&values)),
            Access::Atomic { op, operand, result } => {
                let op = op.map(|expected| expected.0);
                format!("{} = Atomic{op:?} {place} {}", self.name(result), self.name(operand))
            }
        }
    }

    fn expression_text(&self, expression: Expression) -> String {
        match expression {
            // Constants have no type, but few integers look like normal floats.
            Expression::Constant(bits) => match f32::from_bits(bits) {
                float if float.is_normal() => format!("{float:?}"),
                _ => bits.cast_signed().to_string(),
            },
            Expression::Op(op, operands) => {
                format!("{op:?} {}", self.names(&operands[..op.arity()]))
            }
            Expression::Input(input) => format!("{input:?}"),
            Expression::DrawValue(value) => format!("{value:?}"),
            Expression::Get(variable) => self.variable_name(variable),
            Expression::GetElement { array, index } => {
                format!("array{}[{}]", array.0, self.name(index))
            }
            Expression::Load { buffer, offset } => format!("{buffer:?}[{}]", self.name(offset)),
            Expression::Derivative(axis, value) => {
                format!("Derivative{axis:?} {}", self.name(value))
            }
            Expression::ImageSize { slot, component } => {
                format!("ImageSize({component}) {}", self.name(slot))
            }
            Expression::StorageSize(slot) => format!("StorageSize({slot})"),
            Expression::StageInput(word) => format!("StageInput[{}]", self.name(word)),
            Expression::TextureSize { slot, level, component } => {
                format!("TextureSize({component}) {}", self.names(&[slot, level]))
            }
        }
    }

    fn sample_text(&self, Sample { slot, lookup, results }: &Sample) -> String {
        let results = self.result_names(results);
        let (slot, coordinates) = (self.name(*slot), self.names(&lookup.coordinates));
        let mut text = format!("{results} = Sample{:?} {slot} at {coordinates}", lookup.dimension);
        text += &match lookup.lod {
            Lod::Implicit => String::new(),
            Lod::Bias(bias) => format!(" bias {}", self.name(bias)),
            Lod::Explicit(lod) => format!(" lod {}", self.name(lod)),
            Lod::Gradient { x, y } => format!(" dx {} dy {}", self.names(&x), self.names(&y)),
            Lod::Fetch(level) => format!(" fetch {}", self.name(level)),
            Lod::Gather { component, offset: None } => format!(" gather {component}"),
            Lod::Gather { component, offset: Some(offset) } => {
                format!(" gather {component} offset {}", self.names(&offset))
            }
        };
        if let Some(layer) = lookup.layer {
            text += &format!(" layer {}", self.name(layer));
        }
        if let Some(reference) = lookup.reference {
            text += &format!(" compare {}", self.name(reference));
        }
        if lookup.offset != [0; 3] {
            text += &format!(" offset {:?}", lookup.offset);
        }
        text
    }
}
