//! The tree, and its JSON. Nodes are held by index, so no depth can overflow the stack.

use coho::pratt::prelude::*;

use super::lexer::Kind;
use super::literal;

/// A node, a list or `null`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Id {
    Null,
    List(usize),
    Node(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    Name,
    This,
    Literal,
    Unary,
    Binary,
    Ternary,
    Function,
    Statement,
}

pub struct Node {
    pub kind: Kind,
    pub arity: Arity,
    pub span: Span,
    /// `first`, `second` and `third`.
    pub children: Vec<Id>,
    /// These three are JSON text.
    pub value: String,
    pub name: Option<String>,
    pub key: Option<String>,
}

impl Node {
    /// A node whose value is its operator or keyword.
    pub fn new(kind: Kind, arity: Arity, span: Span, children: impl Into<Vec<Id>>) -> Node {
        let (value, children) = (literal::word(kind), children.into());
        Node { kind, arity, span, children, value, name: None, key: None }
    }
}

#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    lists: Vec<Vec<Id>>,
}

/// Indentation stops here, or a long chain of operators would take quadratic space.
const DEEPEST_INDENT: usize = 40;

impl Tree {
    pub fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        Id::Node(self.nodes.len() - 1)
    }

    pub fn list(&mut self, items: Vec<Id>) -> Id {
        self.lists.push(items);
        Id::List(self.lists.len() - 1)
    }

    /// `null` for no statements, the statement itself for one, and otherwise a list.
    pub fn statements(&mut self, all: impl IntoIterator<Item = Id>) -> Id {
        let all: Vec<Id> = all.into_iter().filter(|&id| id != Id::Null).collect();
        match all[..] {
            [] => Id::Null,
            [only] => only,
            _ => self.list(all),
        }
    }

    /// The node of an expression, which is never a list or `null`.
    pub fn expression(&mut self, id: Id) -> &mut Node {
        let Id::Node(index) = id else { unreachable!("every expression is a node") };
        &mut self.nodes[index]
    }

    pub fn json(&self, root: Id) -> String {
        enum Step {
            /// A value, with what goes before it on its line.
            Open(&'static str, Id),
            Close(char),
        }
        let (mut json, mut depth) = (String::new(), 0);
        let new_line = |json: &mut String, depth: usize| {
            json.extend((!json.is_empty()).then_some('\n'));
            json.extend(std::iter::repeat_n("  ", depth.min(DEEPEST_INDENT)));
        };
        let mut steps = vec![Step::Open("", root)];
        while let Some(step) = steps.pop() {
            let (label, id) = match step {
                Step::Open(label, id) => (label, id),
                Step::Close(bracket) => {
                    depth -= 1;
                    new_line(&mut json, depth);
                    json.push(bracket);
                    continue;
                }
            };
            json.extend((depth > 0 && !json.ends_with('[')).then_some(','));
            new_line(&mut json, depth);
            json += label;
            match id {
                Id::Null => json += "null",
                Id::List(index) if self.lists[index].is_empty() => json += "[]",
                Id::List(index) => {
                    json.push('[');
                    depth += 1;
                    steps.push(Step::Close(']'));
                    steps.extend(self.lists[index].iter().rev().map(|&item| Step::Open("", item)));
                }
                Id::Node(index) => {
                    let node = &self.nodes[index];
                    json += &format!("{{ {}", node.fields());
                    if node.children.is_empty() {
                        json += " }";
                        continue;
                    }
                    depth += 1;
                    steps.push(Step::Close('}'));
                    let labels = ["\"first\": ", "\"second\": ", "\"third\": "];
                    let children = labels.into_iter().zip(&node.children).rev();
                    steps.extend(children.map(|(label, &child)| Step::Open(label, child)));
                }
            }
        }
        json
    }
}

impl Node {
    /// The members of its JSON object, but for the children.
    fn fields(&self) -> String {
        let optional = |label, value: &Option<String>| {
            value.as_ref().map_or(String::new(), |value| format!("\"{label}\": {value}, "))
        };
        let (key, name) = (optional("key", &self.key), optional("name", &self.name));
        let arity = format!("{:?}", self.arity).to_lowercase();
        format!("{key}{name}\"value\": {}, \"arity\": \"{arity}\"", self.value)
    }
}
