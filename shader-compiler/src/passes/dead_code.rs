//! Removes statements that no output and no effect depends on.
//!
//! ```text
//! a = FMul x y
//! loop { b = var;  var = FAdd b a;  .. }     ->     Color = x
//! Color = x
//! ```

use crate::ir::{Block, Expression, Shader, Statement};

pub fn run(shader: &mut Shader) {
    let mut graph = DependencyGraph::new(shader);
    graph.add_block(&shader.preamble, ROOT);
    graph.add_block(&shader.body, ROOT);
    for (_, value) in &shader.outputs {
        graph.add_edge(ROOT, FIRST_VALUE + value.0);
    }
    let mut sweep = Sweep { next_statement: graph.first_statement, is_live: graph.mark_live() };
    sweep.block(&mut shader.preamble);
    sweep.block(&mut shader.body);
}

/// The nodes are the root, then values, variables, arrays, labels, and statements in order.
type Node = u32;
const ROOT: Node = 0;
const FIRST_VALUE: Node = 1;

/// One entry in the linked list of what a node needs.
#[derive(Clone, Copy)]
struct Edge {
    needed: Node,
    /// The index of the same node's previous edge.
    earlier: Option<u32>,
}

/// The nodes that each node needs, as linked lists of edges.
struct DependencyGraph {
    first_variable: Node,
    first_array: Node,
    first_label: Node,
    first_statement: Node,
    last_edge: Vec<Option<u32>>,
    edges: Vec<Edge>,
}

impl DependencyGraph {
    fn new(shader: &Shader) -> Self {
        let first_variable = FIRST_VALUE + shader.values.len() as Node;
        let first_array = first_variable + shader.variables.len() as Node;
        let first_label = first_array + shader.arrays.len() as Node;
        let first_statement = first_label + shader.label_count;
        let last_edge = vec![None; first_statement as usize];
        let edges = Vec::with_capacity(4 * shader.values.len());
        Self { first_variable, first_array, first_label, first_statement, last_edge, edges }
    }

    fn add_edge(&mut self, user: Node, needed: Node) {
        let earlier = self.last_edge[user as usize].replace(self.edges.len() as u32);
        self.edges.push(Edge { needed, earlier });
    }

    fn add_block(&mut self, block: &Block, parent: Node) {
        for statement in block {
            let node = self.last_edge.len() as Node;
            self.last_edge.push(None);
            self.add_edge(node, parent);
            statement.for_each_operand(|operand| self.add_edge(node, FIRST_VALUE + operand.0));
            statement.results().for_each(|result| self.add_edge(FIRST_VALUE + result.0, node));
            let (user, needed) = match statement {
                Statement::Let(_, Expression::Get(variable)) => {
                    (node, self.first_variable + variable.0)
                }
                Statement::Set(variable, _) => (self.first_variable + variable.0, node),
                Statement::Let(_, Expression::GetElement { array, .. }) => {
                    (node, self.first_array + array.0)
                }
                Statement::SetElement { array, .. } => (self.first_array + array.0, node),
                Statement::Scope { label, .. } | Statement::Loop { label, .. } => {
                    (node, self.first_label + label.0)
                }
                Statement::Break(label) => (self.first_label + label.0, node),
                Statement::If { .. } => (node, ROOT),
                _ if statement.has_effect() => (ROOT, node),
                _ => continue,
            };
            self.add_edge(user, needed);
            statement.blocks().for_each(|inner| self.add_block(inner, node));
        }
    }

    fn mark_live(&self) -> Vec<bool> {
        let mut is_live = vec![false; self.last_edge.len()];
        let mut pending = vec![ROOT];
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut is_live[node as usize], true) {
                continue;
            }
            let mut next = self.last_edge[node as usize];
            while let Some(Edge { needed, earlier }) = next.map(|index| self.edges[index as usize])
            {
                pending.push(needed);
                next = earlier;
            }
        }
        is_live
    }
}

struct Sweep {
    is_live: Vec<bool>,
    next_statement: Node,
}

impl Sweep {
    fn block(&mut self, block: &mut Block) {
        block.retain_mut(|statement| {
            let is_live = self.is_live[self.next_statement as usize];
            self.next_statement += 1;
            statement.blocks_mut().for_each(|inner| self.block(inner));
            if let Statement::Sample(sample) = statement {
                for result in &mut sample.results {
                    result.take_if(|value| !self.is_live[(FIRST_VALUE + value.0) as usize]);
                }
            }
            is_live
        });
    }
}
