//! The operands, results and blocks of every statement and expression, for code that treats all
//! of them alike.

use super::{Access, Block, Expression, Statement, Value};

/// What an expression's value depends on, besides its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependence {
    /// The value depends on nothing that changes during a draw.
    Draw,
    /// The value depends on which lane computes it.
    Lane,
    /// The value depends on the other lanes of the quad, which must all have computed the operands.
    Quad,
    /// The value depends on what earlier statements have assigned.
    State,
}

impl Expression {
    /// Returns what the result depends on besides the operands.
    pub fn dependence(&self) -> Dependence {
        match self {
            Self::Constant(_)
            | Self::Op(..)
            | Self::DrawValue(_)
            | Self::Load { .. }
            | Self::TextureSize { .. }
            | Self::ImageSize { .. }
            | Self::StorageSize(_) => Dependence::Draw,
            Self::Input(_) | Self::StageInput(_) => Dependence::Lane,
            Self::Derivative(..) => Dependence::Quad,
            Self::Get(_) | Self::GetElement { .. } => Dependence::State,
        }
    }

    /// Returns whether the expression gives the same result wherever its operands are visible.
    pub fn is_movable(&self) -> bool {
        matches!(self.dependence(), Dependence::Draw | Dependence::Lane)
    }

    /// Returns the same expression with each operand replaced.
    pub fn map_operands(mut self, mut replace: impl FnMut(Value) -> Value) -> Self {
        match &mut self {
            Self::Constant(_)
            | Self::Input(_)
            | Self::DrawValue(_)
            | Self::Get(_)
            | Self::StorageSize(_) => {}
            Self::Op(_, operands) => *operands = operands.map(replace),
            Self::GetElement { index: operand, .. }
            | Self::Load { offset: operand, .. }
            | Self::ImageSize { slot: operand, .. }
            | Self::StageInput(operand)
            | Self::Derivative(_, operand) => *operand = replace(*operand),
            Self::TextureSize { slot, level, .. } => {
                [*slot, *level] = [*slot, *level].map(replace);
            }
        }
        self
    }

    /// Visits each operand. An operand may be visited more than once.
    pub fn for_each_operand(&self, visit: impl FnMut(Value)) {
        self.map_operands(unchanged(visit));
    }

    /// Returns whether `holds` is true of every operand.
    pub fn all_operands(&self, mut holds: impl FnMut(Value) -> bool) -> bool {
        let mut all = true;
        self.for_each_operand(|operand| all &= holds(operand));
        all
    }
}

fn unchanged(mut visit: impl FnMut(Value)) -> impl FnMut(Value) -> Value {
    move |value| {
        visit(value);
        value
    }
}

impl Statement {
    /// Visits the statement's own operands, but not those in its blocks. An operand may be visited
    /// more than once.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        match self {
            Self::Let(_, expression) => expression.for_each_operand(visit),
            Self::Sample(sample) => {
                visit(sample.slot);
                sample.lookup.map(visit);
            }
            Self::Set(_, operand) | Self::If { condition: operand, .. } => visit(*operand),
            Self::SetElement { index, value, .. } => [*index, *value].into_iter().for_each(visit),
            Self::Memory { space, offset, access } => {
                space.map(&mut visit);
                visit(*offset);
                access.map_operands(unchanged(visit));
            }
            Self::Image { slot, coordinates, access } => {
                std::iter::once(*slot).chain(*coordinates).for_each(&mut visit);
                access.map_operands(unchanged(visit));
            }
            Self::Emit(outputs) => outputs.iter().for_each(|(_, value)| visit(*value)),
            Self::Scope { .. } | Self::Loop { .. } | Self::Break(_) => {}
            Self::Discard | Self::Barrier | Self::EndPrimitive => {}
        }
    }

    /// Replaces the statement's own operands, but not those in its blocks.
    pub fn map_operands(&mut self, mut replace: impl FnMut(Value) -> Value) {
        match self {
            Self::Let(_, expression) => *expression = expression.map_operands(replace),
            Self::Sample(sample) => {
                sample.slot = replace(sample.slot);
                sample.lookup = sample.lookup.map(replace);
            }
            Self::Set(_, operand) | Self::If { condition: operand, .. } => {
                *operand = replace(*operand);
            }
            Self::SetElement { index, value, .. } => {
                [*index, *value] = [*index, *value].map(replace)
            }
            Self::Memory { space, offset, access } => {
                *space = space.map(&mut replace);
                (*offset, *access) = (replace(*offset), access.map_operands(replace));
            }
            Self::Image { slot, coordinates, access } => {
                (*slot, *coordinates) = (replace(*slot), coordinates.map(&mut replace));
                *access = access.map_operands(replace);
            }
            Self::Emit(outputs) => outputs.iter_mut().for_each(|(_, it)| *it = replace(*it)),
            Self::Scope { .. } | Self::Loop { .. } | Self::Break(_) => {}
            Self::Discard | Self::Barrier | Self::EndPrimitive => {}
        }
    }

    /// Returns the values that the statement itself defines.
    pub fn results(&self) -> impl Iterator<Item = Value> + use<> {
        let results = match self {
            Self::Let(value, _) => [Some(*value), None, None, None],
            Self::Sample(sample) => sample.results,
            Self::Memory { access, .. } => access.results(),
            Self::Image { access, .. } => access.results(),
            _ => [None; 4],
        };
        results.into_iter().flatten()
    }

    /// Replaces the values that the statement itself defines.
    pub fn map_results(&mut self, mut replace: impl FnMut(Value) -> Value) {
        match self {
            Self::Let(value, _) => *value = replace(*value),
            Self::Sample(sample) => sample.results = sample.results.map(|it| it.map(&mut replace)),
            Self::Memory { access, .. } => access.map_results(replace),
            Self::Image { access, .. } => access.map_results(replace),
            _ => {}
        }
    }

    /// Returns whether the statement must run even if nothing uses its results.
    pub fn has_effect(&self) -> bool {
        match self {
            Self::Memory { access, .. } => !matches!(access, Access::Load(_)),
            Self::Image { access, .. } => !matches!(access, Access::Load(_)),
            _ => matches!(self, Self::Discard | Self::Barrier | Self::Emit(_) | Self::EndPrimitive),
        }
    }

    /// Returns the blocks that lie directly inside the statement, in the order in which they run.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let blocks = match self {
            Self::If { accept, reject, .. } => [Some(accept), Some(reject)],
            Self::Scope { body, .. } | Self::Loop { body, .. } => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    /// Returns the same blocks as [`Statement::blocks`], for changing.
    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let blocks = match self {
            Self::If { accept, reject, .. } => [Some(accept), Some(reject)],
            Self::Scope { body, .. } | Self::Loop { body, .. } => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }
}

/// Visits every statement in order, each before those in its blocks.
pub fn visit<'a>(block: &'a [Statement], visitor: &mut impl FnMut(&'a Statement)) {
    for statement in block {
        visitor(statement);
        statement.blocks().for_each(|block| visit(block, visitor));
    }
}

/// Visits every statement in order, each before those in its blocks.
pub fn visit_mut(block: &mut [Statement], visitor: &mut impl FnMut(&mut Statement)) {
    for statement in block {
        visitor(statement);
        statement.blocks_mut().for_each(|block| visit_mut(block, visitor));
    }
}

/// Visits every block, each after those inside it.
pub fn visit_blocks(block: &mut Block, visitor: &mut impl FnMut(&mut Block)) {
    for inner in block.iter_mut().flat_map(Statement::blocks_mut) {
        visit_blocks(inner, visitor);
    }
    visitor(block);
}
