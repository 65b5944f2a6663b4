//! Statements: GLSL ES 3.00, sections 6.2 to 6.4.

use glsl_lang::ast::{self, IterationStatementData as Iteration, StatementData};
use naga::{Block, Statement, SwitchCase, SwitchValue};
use rustc_hash::FxHashSet;

use super::{Checker, Operand, Result, ensure};
use crate::extension::Extension;
use crate::options::Stage;
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn statements(&mut self, statements: &[ast::Statement]) -> Result {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &ast::Statement) -> Result {
        self.at(statement.span, |this| match &statement.content {
            StatementData::Declaration(declaration) => this.declaration(declaration),
            StatementData::Expression(expression) => this.effects(expression.0.as_ref()),
            StatementData::Compound(inner) => {
                this.scoped(|this| this.statements(&inner.statement_list))
            }
            StatementData::Selection(selection) => this.selection(selection),
            StatementData::Switch(switch) => this.scoped(|this| this.switch(switch)),
            StatementData::Iteration(iteration) => this.scoped(|this| this.iteration(iteration)),
            StatementData::Jump(jump) => this.jump(jump),
            StatementData::CaseLabel(_) => Err("a label must be directly inside a `switch`".into()),
        })
    }

    fn effects(&mut self, expression: Option<&ast::Expr>) -> Result {
        expression.map_or(Ok(()), |expression| self.expression(expression).map(drop))
    }

    fn selection(&mut self, selection: &ast::SelectionStatement) -> Result {
        let condition = self.condition(&selection.cond)?;
        let known = condition.words().map(|words| words[0] != 0);
        let (accept, reject) = match &selection.rest.content {
            ast::SelectionRestStatementData::Statement(accept) => (accept, None),
            ast::SelectionRestStatementData::Else(accept, reject) => (accept, Some(&**reject)),
        };
        let (skips_accept, skips_reject) = (known == Some(false), known == Some(true));
        let accept = self.branch(Some(accept), skips_accept)?;
        let reject = self.branch(reject, skips_reject)?;
        let condition = self.emit(&condition)?;
        self.function.push(Statement::If { condition, accept, reject });
        Ok(())
    }

    /// Checks one side of an `if`. Variables that are used only in a side that a constant rules out
    /// are not active, and lowering skips that side.
    fn branch(&mut self, statement: Option<&ast::Statement>, ruled_out: bool) -> Result<Block> {
        let Some(statement) = statement else { return Ok(Block::new()) };
        let outer = self.function.unreachable;
        self.function.unreachable |= ruled_out;
        let (block, ()) = self.nested(|this| this.scoped(|this| this.statement(statement)))?;
        self.function.unreachable = outer;
        Ok(block)
    }

    fn switch(&mut self, switch: &ast::SwitchStatement) -> Result {
        let selector = self.rvalue(&switch.head)?;
        ensure!(
            selector.ty.is_integer_scalar(),
            "`switch` needs an integer, not `{}`",
            selector.ty
        );
        let is_label =
            |statement: &ast::Statement| matches!(statement.content, StatementData::CaseLabel(_));
        ensure!(!switch.body.last().is_some_and(is_label), "the last label needs a statement");
        let outer = std::mem::replace(&mut self.function.in_switch, true);
        let (mut cases, mut seen) = (Vec::new(), FxHashSet::default());
        for case in switch.body.chunk_by(|_, next| !is_label(next)) {
            let value = self.at(case[0].span, |this| {
                let value = this.case_label(&case[0], &selector.ty)?;
                ensure!(seen.insert(value), "this `switch` has the same label twice");
                Ok(value)
            })?;
            let (body, ()) = self.nested(|this| this.statements(&case[1..]))?;
            cases.push(SwitchCase { value, body, fall_through: true });
        }
        self.function.in_switch = outer;
        if !seen.contains(&SwitchValue::Default) {
            cases.push(SwitchCase {
                value: SwitchValue::Default,
                body: Block::new(),
                fall_through: false,
            });
        }
        if let Some(last) = cases.last_mut() {
            last.fall_through = false;
        }
        let selector = self.emit(&selector)?;
        self.function.push(Statement::Switch { selector, cases });
        Ok(())
    }

    fn case_label(&mut self, statement: &StatementData, ty: &Type) -> Result<SwitchValue> {
        let StatementData::CaseLabel(label) = statement else {
            return Err("a `switch` must start with a label".into());
        };
        let ast::CaseLabelData::Case(value) = &label.content else {
            return Ok(SwitchValue::Default);
        };
        let label = self.expression(value)?;
        // Conversions between `int` and `uint` keep the bits.
        let converts = self.parsed.is_enabled(Extension::ImplicitConversions);
        match label.integer().filter(|_| label.ty == *ty || converts) {
            Some(value) if *ty == Type::INT => Ok(SwitchValue::I32(value as i32)),
            Some(value) => Ok(SwitchValue::U32(value as u32)),
            None => Err(format!("a label of this `switch` must be a constant `{ty}`")),
        }
    }

    /// Checks a loop. In naga's form, its body is the test followed by one block with the rest.
    fn iteration(&mut self, iteration: &Iteration) -> Result {
        let (condition, step, statement) = match iteration {
            Iteration::DoWhile(statement, condition) => return self.do_while(statement, condition),
            Iteration::While(condition, statement) => (Some(condition), None, statement),
            Iteration::For(start, rest, statement) => {
                match &start.content {
                    ast::ForInitStatementData::Expression(start) => self.effects(start.as_ref())?,
                    ast::ForInitStatementData::Declaration(start) => self.declaration(start)?,
                }
                (rest.condition.as_ref(), rest.post_expr.as_deref(), statement)
            }
        };
        let (mut body, ()) =
            self.nested(|this| condition.map_or(Ok(()), |test| this.loop_test(test)))?;
        let (continuing, ()) = self.nested(|this| this.effects(step))?;
        // The braces of the body open no scope of their own.
        let rest = self.loop_body(match &statement.content {
            StatementData::Compound(inner) => &inner.statement_list,
            _ => std::slice::from_ref(statement),
        })?;
        body.push(Statement::Block(rest), naga::Span::UNDEFINED);
        self.function.push(Statement::Loop { body, continuing, break_if: None });
        Ok(())
    }

    fn loop_test(&mut self, condition: &ast::ConditionData) -> Result {
        let condition = match condition {
            ast::ConditionData::Expr(condition) => self.condition(condition)?,
            ast::ConditionData::Assignment(specified, name, initializer) => {
                let qualifiers = self.qualifiers(specified.qualifier.as_ref())?;
                let ty = self.specified_type(&specified.ty)?;
                ensure!(ty == Type::BOOL, "a condition must be `bool`, not `{ty}`");
                self.declare_variable(&name.0, ty, &qualifiers, Some(initializer))?;
                self.variable(&name.0)?
            }
        };
        let condition = self.emit(&condition)?;
        let reject = Block::from_vec(vec![Statement::Break]);
        self.function.push(Statement::If { condition, accept: Block::new(), reject });
        Ok(())
    }

    fn loop_body(&mut self, statements: &[ast::Statement]) -> Result<Block> {
        let outer = std::mem::replace(&mut self.function.in_loop, true);
        let (body, ()) = self.nested(|this| this.statements(statements))?;
        self.function.in_loop = outer;
        Ok(body)
    }

    fn do_while(&mut self, statement: &ast::Statement, condition: &ast::Expr) -> Result {
        let body = self.scoped(|this| this.loop_body(std::slice::from_ref(statement)))?;
        let (continuing, finished) = self.nested(|this| {
            let condition = this.condition(condition)?;
            let finished = this.unary(&ast::UnaryOpData::Not, condition)?;
            this.emit(&finished)
        })?;
        self.function.push(Statement::Loop { body, continuing, break_if: Some(finished) });
        Ok(())
    }

    fn jump(&mut self, jump: &ast::JumpStatementData) -> Result {
        let statement = match jump {
            ast::JumpStatementData::Break => {
                let enclosed = self.function.in_loop || self.function.in_switch;
                ensure!(enclosed, "`break` must be inside a loop or a `switch`");
                Statement::Break
            }
            ast::JumpStatementData::Continue => {
                ensure!(self.function.in_loop, "`continue` must be inside a loop");
                Statement::Continue
            }
            ast::JumpStatementData::Discard => {
                ensure!(self.stage == Stage::Fragment, "only a fragment shader can `discard`");
                Statement::Kill
            }
            ast::JumpStatementData::Return(value) => {
                self.function.has_returned = true;
                let expected = &self.function.result.clone().unwrap_or(Type::Void);
                let value = value
                    .as_ref()
                    .map(|value| {
                        self.rvalue(value)
                            .and_then(|value| self.convert_implicitly(value, expected))
                    })
                    .transpose()?;
                let found = value.as_ref().map_or(&Type::Void, |value: &Operand| &value.ty);

                ensure!(found == expected, "this function returns `{expected}`, not `{found}`");
                Statement::Return { value: value.map(|value| self.emit(&value)).transpose()? }
            }
        };
        self.function.push(statement);
        Ok(())
    }
}
