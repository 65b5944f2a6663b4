//! Lowers control flow, and inlines calls.

use naga::{Expression, Handle, SwitchValue};

use super::expressions::{Frame, Lowered, malformed};
use super::pointer::{Indexing, Pointer};
use super::{Lowering, half};
use crate::builder::{Builder, Word, Words};
use crate::ir::{self, Label, Statement};
use crate::limits::{MAX_INLINED_DEPTH, MAX_INLINED_SIZE};
use crate::module::Callee;
use crate::types::Type;

/// How control leaves a statement or a list of statements.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    FallsThrough,
    Jumps,
}

/// The destination of a `break`, `continue` or `return`. It gets a label at the first jump.
#[derive(Clone, Copy, Default)]
struct JumpTarget(Option<Label>);

impl JumpTarget {
    fn jump(&mut self, builder: &Builder) {
        builder.push(Statement::Break(*self.0.get_or_insert_with(|| builder.new_label())));
    }

    /// Adds `body` to the shader, inside a scope if any jump needs to resume after it.
    fn enclose(self, builder: &Builder, body: ir::Block) {
        match self.0 {
            Some(label) => builder.push(Statement::Scope { label, body }),
            None => builder.extend(body),
        }
    }
}

struct InlinedCall<'a, 'l> {
    frame: Frame<'a, 'l>,
    builder: &'a Builder,
    on_break: JumpTarget,
    on_continue: JumpTarget,
    on_return: JumpTarget,
    /// The memory for the returned value, unless the only `return` is the function's last
    /// statement.
    returned: Option<(Pointer<'a>, &'a Type)>,
}

impl<'a> Lowering<'a> {
    pub(super) fn check_size(&self) -> Result<(), String> {
        if self.builder.work() > MAX_INLINED_SIZE {
            return Err(format!(
                "with its functions inlined, it exceeds the limit of {MAX_INLINED_SIZE} operations"
            ));
        }
        Ok(())
    }

    /// Inlines a function of the shader, and returns its result.
    pub(super) fn call(
        &self,
        callee: Handle<naga::Function>,
        mut arguments: Vec<Lowered<'a>>,
        depth: u32,
    ) -> Result<Words<'a>, String> {
        let Some(Callee::Defined(body)) = self.module.callees.get(&callee) else {
            let name = self.module.naga.functions[callee].name.as_deref().unwrap_or_default();
            return Err(format!("function `{name}` is declared but not defined"));
        };
        let builder = self.builder;
        // The caller's temporary cannot be indexed at run time, so such a parameter is a copy.
        let mut copies = Vec::new();
        let mut indexed: Vec<_> = body.indexed.iter().copied().collect();
        indexed.sort_unstable();
        for root in indexed {
            let expression = &self.module.naga.functions[body.function].expressions[root];
            if let Expression::FunctionArgument(index) = *expression
                && let Lowered::Pointer(pointer) = &mut arguments[index as usize]
            {
                let ty = &body.types[root.index()];
                let copy = Pointer::allocate(builder, ty, Indexing::Dynamic);
                copy.store(builder, ty, &pointer.load(builder, ty));
                copies.push((std::mem::replace(pointer, copy.clone()), copy, ty));
            }
        }
        let mut call = InlinedCall {
            frame: Frame::new(self, body, arguments),
            builder,
            on_break: JumpTarget::default(),
            on_continue: JumpTarget::default(),
            on_return: JumpTarget::default(),
            returned: None,
        };
        let result = call.body(depth)?;
        for (original, copy, ty) in copies {
            original.store(builder, ty, &copy.load(builder, ty));
        }
        self.check_size()?;
        Ok(result)
    }
}

impl<'a> InlinedCall<'a, '_> {
    fn body(&mut self, depth: u32) -> Result<Words<'a>, String> {
        let builder = self.builder;
        let (statements, last_value) = match &self.frame.function.body[..] {
            [statements @ .., naga::Statement::Return { value }] => (statements, *value),
            statements => (statements, None),
        };
        let (body, result) = builder.nested(|| -> Result<Words<'a>, String> {
            let jumped = self.statements(statements, depth)? == Exit::Jumps;
            let words = match last_value {
                Some(value) if !jumped => self.frame.words(value)?.to_vec(),
                Some(value) => vec![Word::ZERO; self.frame.ty(value).words() as usize],
                None => Vec::new(),
            };
            if let (Some((pointer, ty)), false) = (&self.returned, jumped) {
                pointer.store(builder, ty, &words);
            }
            Ok(words)
        });
        let result = result?;
        self.on_return.enclose(builder, body);
        Ok(self.returned.as_ref().map_or(result, |(pointer, ty)| pointer.load(builder, ty)))
    }

    fn block(&mut self, statements: &[naga::Statement], depth: u32) -> Result<ir::Block, String> {
        let builder = self.builder;
        let (block, result) = builder.nested(|| self.statements(statements, depth));
        result.map(|_| block)
    }

    /// Lowers statements up to the first jump, since nothing after it can run.
    fn statements(&mut self, statements: &[naga::Statement], depth: u32) -> Result<Exit, String> {
        if depth > MAX_INLINED_DEPTH {
            return Err(format!(
                "statements and calls nest deeper than the limit of {MAX_INLINED_DEPTH}"
            ));
        }
        for statement in statements {
            self.builder.charge(1);
            if self.statement(statement, depth + 1)? == Exit::Jumps {
                return Ok(Exit::Jumps);
            }
        }
        Ok(Exit::FallsThrough)
    }

    fn statement(&mut self, statement: &naga::Statement, depth: u32) -> Result<Exit, String> {
        use naga::Statement as S;
        match statement {
            S::Emit(range) => range.clone().try_for_each(|handle| self.frame.emit(handle))?,
            S::Store { pointer, value } => {
                self.frame.pointer(*pointer)?.store(
                    self.builder,
                    self.frame.ty(*pointer),
                    self.frame.words(*value)?,
                );
            }
            S::Call { function, arguments, result } => {
                self.call(*function, arguments, *result, depth)?;
            }
            S::If { condition, accept, reject } => match self.frame.scalar(*condition)? {
                Word::Constant(0) => return self.statements(reject, depth),
                Word::Constant(_) => return self.statements(accept, depth),
                Word::Value(_, condition) => {
                    let (accept, reject) = (self.block(accept, depth)?, self.block(reject, depth)?);
                    self.builder.push(Statement::If { condition, accept, reject });
                }
            },
            S::Switch { selector, cases } => self.switch(*selector, cases, depth)?,
            S::Loop { body, continuing, break_if } => {
                self.loop_statement(body, continuing, *break_if, depth)?;
            }
            _ => return self.jump(statement).map(|()| Exit::Jumps),
        }
        Ok(Exit::FallsThrough)
    }

    fn jump(&mut self, statement: &naga::Statement) -> Result<(), String> {
        let builder = self.builder;
        match *statement {
            naga::Statement::Break => self.on_break.jump(builder),
            naga::Statement::Continue => self.on_continue.jump(builder),
            naga::Statement::Kill => builder.push(Statement::Discard),
            naga::Statement::Return { value } => {
                if let Some(value) = value {
                    let ty = self.frame.ty(value);
                    let allocate = || (Pointer::allocate(builder, ty, Indexing::Constant), ty);
                    let (pointer, _) = self.returned.get_or_insert_with(allocate);
                    pointer.store(builder, ty, self.frame.words(value)?);
                }
                self.on_return.jump(builder);
            }
            _ => return Err(malformed(statement)),
        }
        Ok(())
    }

    fn call(
        &mut self,
        callee: Handle<naga::Function>,
        operands: &[Handle<Expression>],
        result: Option<Handle<Expression>>,
        depth: u32,
    ) -> Result<(), String> {
        let lowering = self.frame.lowering;
        let words = match lowering.module.callees.get(&callee) {
            Some(&Callee::HalfPrecisionIntrinsic(operation)) => {
                let (steps, words) =
                    lowering.builder.nested(|| self.frame.intrinsic(operation, operands, result));
                half::push_rounded(lowering.builder, steps);
                words?
            }
            Some(&Callee::Intrinsic(operation)) => {
                self.frame.intrinsic(operation, operands, result)?
            }
            _ => {
                let arguments = operands.iter().map(|&operand| self.frame.get(operand).cloned());
                lowering.call(callee, arguments.collect::<Result<_, _>>()?, depth)?
            }
        };
        if let Some(result) = result {
            self.frame.set(result, Lowered::Words(words));
        }
        lowering.check_size()
    }

    /// Lowers a `switch`. Each case becomes an `If` for the lanes that match its label or an
    /// earlier one. Lanes that met a `break` are no longer active, so only the others fall through.
    fn switch(
        &mut self,
        selector: Handle<Expression>,
        cases: &[naga::SwitchCase],
        depth: u32,
    ) -> Result<(), String> {
        let builder = self.builder;
        let selector = self.frame.scalar(selector)?;
        let matches = cases.iter().map(|case| match case.value {
            SwitchValue::I32(label) => Some(selector.ieq(label.cast_unsigned())),
            SwitchValue::U32(label) => Some(selector.ieq(label)),
            SwitchValue::Default => None,
        });
        let matches: Vec<_> = matches.collect();
        let unmatched = !matches.iter().flatten().fold(Word::ZERO, |any, &matched| any | matched);
        let outer = std::mem::take(&mut self.on_break);
        let (body, result) = builder.nested(|| -> Result<(), String> {
            let mut entered = Word::ZERO;
            for (case, matched) in cases.iter().zip(matches) {
                entered = entered | matched.unwrap_or(unmatched);
                if case.body.is_empty() {
                    continue;
                }
                let condition = builder.value(entered);
                let accept = self.block(&case.body, depth)?;
                if matches!(accept.last(), Some(Statement::Break(_) | Statement::Discard)) {
                    entered = Word::ZERO;
                }
                builder.push(Statement::If { condition, accept, reject: Vec::new() });
            }
            Ok(())
        });
        std::mem::replace(&mut self.on_break, outer).enclose(builder, body);
        result
    }

    fn loop_statement(
        &mut self,
        body: &[naga::Statement],
        continuing: &[naga::Statement],
        break_if: Option<Handle<Expression>>,
        depth: u32,
    ) -> Result<(), String> {
        let builder = self.builder;
        let label = builder.new_label();
        let outer = (self.on_break, self.on_continue);
        (self.on_break, self.on_continue) = (JumpTarget(Some(label)), JumpTarget::default());
        let (body, result) = builder.nested(|| -> Result<(), String> {
            // The checker puts the test first, and the rest in a block that `continue` leaves.
            let (test, rest) = match body {
                [test @ .., naga::Statement::Block(rest)] => (test, &rest[..]),
                _ => (&[][..], body),
            };
            if self.statements(test, depth)? == Exit::Jumps {
                return Ok(());
            }
            let rest = self.block(rest, depth)?;
            self.on_continue.enclose(builder, rest);
            if self.statements(continuing, depth)? == Exit::FallsThrough
                && let Some(condition) = break_if
            {
                let condition = builder.value(self.frame.scalar(condition)?);
                let accept = vec![Statement::Break(label)];
                builder.push(Statement::If { condition, accept, reject: Vec::new() });
            }
            Ok(())
        });
        (self.on_break, self.on_continue) = outer;
        builder.push(Statement::Loop { label, body });
        result
    }
}
