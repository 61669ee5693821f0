//! The tree as Lox source, with no more parentheses than it needs.

use crate::tree::{Expr, Function, Place, Stmt, Token};

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// A statement on each line.
    Readable,
    /// Each name and operator starts a line, so that a caught error's `line` says exactly where
    /// it was raised.
    Tall,
}

/// The text of each top-level statement. Joined, they are the program.
pub fn print(program: &[Stmt], layout: Layout) -> Vec<String> {
    let mut printer = Printer { text: String::new(), layout, line: 1, indent: 0 };
    let print_one = |statement| {
        printer.statement(statement);
        printer.new_line();
        std::mem::take(&mut printer.text)
    };
    program.iter().map(print_one).collect()
}

const ANY: u8 = 0;
/// What may stand in a list of arguments.
const ITEM: u8 = 20;
const SUFFIX: u8 = 160;

fn level(expr: &Expr) -> u8 {
    match expr {
        Expr::Assign(..) => ITEM,
        Expr::Conditional(..) => 30,
        Expr::Unary(..) => 140,
        Expr::Binary(_, operator, _) => match operator.text.as_str() {
            "," => 10,
            "or" => 40,
            "and" => 50,
            "==" | "!=" => 60,
            "<" | "<=" | ">" | ">=" => 70,
            "|" => 80,
            "^" => 90,
            "&" => 100,
            "<<" | ">>" => 110,
            "+" | "-" => 120,
            "*" | "/" | "%" => 130,
            "**" => 150,
            other => unreachable!("{other} is not an operator"),
        },
        _ => SUFFIX,
    }
}

struct Printer {
    text: String,
    layout: Layout,
    line: usize,
    indent: usize,
}

impl Printer {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn new_line(&mut self) -> &mut Self {
        self.line += 1;
        self.put(&format!("\n{}", "  ".repeat(self.indent)))
    }

    fn this_line(&self) -> &str {
        self.text.rsplit('\n').next().unwrap_or_default()
    }

    fn mark(&mut self, token: &Token) -> &mut Self {
        if self.layout == Layout::Tall && !self.this_line().trim().is_empty() {
            self.new_line();
        }
        token.place.set(Place { line: self.line, column: self.this_line().chars().count() + 1 });
        self.put(&token.text)
    }

    fn braces<T>(&mut self, members: &[T], print: fn(&mut Self, &T)) -> &mut Self {
        self.put("{").indent += 1;
        members.iter().for_each(|member| print(self.new_line(), member));
        self.indent -= 1;
        self.new_line().put("}")
    }

    fn block(&mut self, block: &[Stmt]) -> &mut Self {
        self.braces(block, Self::statement)
    }

    fn function(&mut self, Function { name, parameters, body }: &Function) -> &mut Self {
        self.put(&format!("{name}({}) ", parameters.join(", "))).block(body)
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Expr(expr) => self.expr(expr, ANY).put(";"),
            Stmt::Print(expr) => self.put("print ").expr(expr, ANY).put(";"),
            Stmt::Var(name, Expr::Nil) => self.put(&format!("var {name};")),
            Stmt::Var(name, value) => {
                self.put(&format!("var {name} = ")).expr(value, ITEM).put(";")
            }
            Stmt::Fun(function) => self.put("fun ").function(function),
            Stmt::Class { name, superclass, methods } => {
                self.put("class ").put(name);
                if let Some(superclass) = superclass {
                    self.put(" < ").mark(superclass);
                }
                self.put(" ").braces(methods, |this, method| _ = this.function(method))
            }
            Stmt::Block(block) => self.block(block),
            Stmt::If(condition, then, otherwise) => {
                self.put("if (").expr(condition, ANY).put(") ").block(then);
                match &otherwise[..] {
                    [] => self,
                    [next @ Stmt::If(..)] => {
                        self.put(" else ").statement(next);
                        self
                    }
                    _ => self.put(" else ").block(otherwise),
                }
            }
            Stmt::While(condition, body) => {
                self.put("while (").expr(condition, ANY).put(") ").block(body)
            }
            Stmt::For { name, start, condition, step, body } => {
                self.put(&format!("for (var {name} = ")).expr(start, ITEM).put("; ");
                self.expr(condition, ANY).put("; ").expr(step, ANY).put(") ").block(body)
            }
            Stmt::ForIn { name, at, items, body } => {
                self.put(&format!("for (var {name} in ")).mark(at).expr(items, ANY);
                self.put(") ").block(body)
            }
            Stmt::Break => self.put("break;"),
            Stmt::Continue => self.put("continue;"),
            Stmt::Return(Expr::Nil) => self.put("return;"),
            Stmt::Return(value) => self.put("return ").expr(value, ANY).put(";"),
            Stmt::Throw(keyword, value) => self.mark(keyword).put(" ").expr(value, ANY).put(";"),
            Stmt::Try { body, catch, finally } => {
                self.put("try ").block(body);
                if let Some((name, block)) = catch {
                    self.put(&format!(" catch ({name}) ")).block(block);
                }
                match finally {
                    Some(block) => self.put(" finally ").block(block),
                    None => self,
                }
            }
        };
    }

    fn items(&mut self, items: &[Expr]) -> &mut Self {
        for (position, item) in items.iter().enumerate() {
            self.put(if position > 0 { ", " } else { "" }).expr(item, ITEM);
        }
        self
    }

    /// Prints `expr` in a place that takes nothing looser than `loosest`.
    fn expr(&mut self, expr: &Expr, loosest: u8) -> &mut Self {
        let own = level(expr);
        if own < loosest {
            return self.put("(").expr(expr, ANY).put(")");
        }
        match expr {
            Expr::Nil => self.put("nil"),
            Expr::Bool(value) => self.put(&value.to_string()),
            Expr::Number(value) => self.put(ryu_js::Buffer::new().format(*value)),
            Expr::Text(text) => self.put("\"").put(text).put("\""),
            Expr::Template(parts) => {
                self.put("`");
                for part in parts {
                    match part {
                        Expr::Text(text) => self.put(text),
                        _ => self.put("${").expr(part, ANY).put("}"),
                    };
                }
                self.put("`")
            }
            Expr::List(items) => self.put("[").items(items).put("]"),
            Expr::Map(_) if self.this_line().trim().is_empty() => {
                self.put("(").expr(expr, ANY).put(")")
            }
            Expr::Map(entries) => {
                self.put("{");
                for (key, value) in entries {
                    self.expr(key, ANY).put(": ").expr(value, ITEM).put(", ");
                }
                self.put("}")
            }
            Expr::Function(function) => self.put("fun ").function(function),
            Expr::Variable(name) => self.mark(name),
            Expr::Super(name) => self.put("super.").mark(name),
            Expr::Group(inner) => self.put("(").expr(inner, ANY).put(")"),
            Expr::Get(object, name) => self.expr(object, SUFFIX).put(".").mark(name),
            Expr::Index(object, bracket, index) => {
                self.expr(object, SUFFIX).mark(bracket).expr(index, ANY).put("]")
            }
            Expr::Call(callee, paren, arguments) => {
                self.expr(callee, SUFFIX).mark(paren).items(arguments).put(")")
            }
            Expr::Unary(operator, operand) => self.mark(operator).expr(operand, own),
            Expr::Binary(left, operator, right) | Expr::Assign(left, operator, right) => {
                let groups_right = own == ITEM || operator.text == "**";
                self.expr(left, own + u8::from(groups_right)).put(" ").mark(operator).put(" ");
                self.expr(right, own + u8::from(!groups_right))
            }
            Expr::Conditional(condition, then, otherwise) => {
                self.expr(condition, own + 1).put(" ? ").expr(then, ANY);
                self.put(" : ").expr(otherwise, own)
            }
        }
    }
}
