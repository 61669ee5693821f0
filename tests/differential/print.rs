//! The tree as Lox source, with no more parentheses than it needs.

use std::fmt::{self, Display, Formatter};

use crate::tree::{Arm, Expr, Field, Function, Pattern, Place, Stmt, Token};

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// A statement on each line.
    Readable,
    /// Each name and operator starts a line, so that a caught error's `line` says exactly where
    /// it was raised.
    Tall,
}

/// The text of a program, and of all that it imports.
#[derive(Clone)]
pub struct Files {
    /// Each top-level statement of the main file.
    pub statements: Vec<String>,
    /// The path and the text of each module.
    pub modules: Vec<(String, String)>,
}

impl Files {
    pub fn main(&self) -> String {
        self.statements.concat()
    }
}

impl Display for Files {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.modules.iter().try_for_each(|(path, text)| writeln!(out, "// {path}\n{text}"))?;
        write!(out, "// main.lox\n{}", self.main())
    }
}

pub fn print(program: &[Stmt], layout: Layout) -> Files {
    let mut printer =
        Printer { text: String::new(), modules: Vec::new(), layout, line: 1, indent: 0 };
    let print_one = |statement| {
        printer.statement(statement);
        printer.new_line();
        std::mem::take(&mut printer.text)
    };
    Files { statements: program.iter().map(print_one).collect(), modules: printer.modules }
}

const ANY: u8 = 0;
/// What may stand in a list of arguments.
const ITEM: u8 = 20;
const CONDITIONAL: u8 = 30;
const SUFFIX: u8 = 160;

fn level(expr: &Expr) -> u8 {
    match expr {
        Expr::Assign(..) | Expr::AssignPattern(..) | Expr::Yield(_) | Expr::YieldFrom(_) => ITEM,
        Expr::Function(function) if has_arrow(function) => ITEM,
        Expr::Conditional(..) => CONDITIONAL,
        // A suffix after it would join the chain.
        Expr::Chain(_) => SUFFIX - 1,
        Expr::Unary(..) => 140,
        Expr::Binary(_, operator, _) => match operator.text.as_str() {
            "," => 10,
            "??" => 35,
            "or" => 40,
            "and" => 50,
            "==" | "!=" => 60,
            "<" | "<=" | ">" | ">=" | "in" | "is" => 70,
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

fn has_arrow(function: &Function) -> bool {
    function.is_arrow && !function.is_generator
}

struct Printer {
    text: String,
    modules: Vec<(String, String)>,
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
        self.text.push('\n');
        (0..self.indent).fold(self, |this, _| this.put("  "))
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

    /// Whether a `{` or a `match` here would start a block or a statement.
    fn is_at_start(&self) -> bool {
        self.this_line().trim().is_empty() || self.text.ends_with("=> ")
    }

    fn separated<T>(&mut self, items: &[T], print: fn(&mut Self, &T)) -> &mut Self {
        for (position, item) in items.iter().enumerate() {
            print(self.put(if position > 0 { ", " } else { "" }), item);
        }
        self
    }

    fn default(&mut self, default: &Option<Expr>) {
        default.iter().for_each(|default| _ = self.put(" = ").expr(default, ITEM));
    }

    fn parameters(&mut self, function: &Function) -> &mut Self {
        self.put("(").separated(&function.parameters, |this, (pattern, default)| {
            this.pattern(pattern).default(default);
        });
        self.put(") ")
    }

    fn function(&mut self, function: &Function) -> &mut Self {
        self.put(if function.is_generator { "*" } else { "" }).put(&function.name);
        self.parameters(function).block(&function.body)
    }

    fn arrow(&mut self, function: &Function) -> &mut Self {
        match &function.parameters[..] {
            [(Pattern::Bind(only), None)] => self.put(only).put(" "),
            _ => self.parameters(function),
        };
        match &function.body[..] {
            [Stmt::Return(value)] => self.put("=> ").expr(value, ITEM),
            body => self.put("=> ").block(body),
        }
    }

    fn pattern(&mut self, pattern: &Pattern) -> &mut Self {
        match pattern {
            Pattern::Wildcard => self.put("_"),
            Pattern::Bind(name) => self.put(name),
            Pattern::Literal(literal) => self.expr(literal, ANY),
            Pattern::Target(target) => self.target(target),
            Pattern::List(items) => {
                self.put("[").separated(items, |this, it| _ = this.pattern(it)).put("]")
            }
            Pattern::Rest(inner) => self.put("...").pattern(inner),
            Pattern::Record(class, fields) => {
                class.iter().for_each(|class| _ = self.mark(class).put(" "));
                self.put("{").separated(fields, Self::field).put("}")
            }
        }
    }

    /// In a pattern, an object that is a literal or a `match` would be read as something else.
    fn target(&mut self, target: &Expr) -> &mut Self {
        let own =
            |object: &Expr| if matches!(object, Expr::Variable(_)) { ANY } else { SUFFIX + 1 };
        match target {
            Expr::Get(object, name) => self.expr(object, own(object)).put(".").mark(name),
            Expr::Index(object, bracket, index) => {
                self.expr(object, own(object)).mark(bracket).expr(index, ANY).put("]")
            }
            _ => self.expr(target, ANY),
        }
    }

    fn field(&mut self, Field { key, pattern, default }: &Field) {
        match pattern {
            Pattern::Bind(name) if name == key => self.put(key),
            _ if key.contains(' ') => self.put(&format!("\"{key}\": ")).pattern(pattern),
            _ => self.put(key).put(": ").pattern(pattern),
        };
        self.default(default);
    }

    fn matching(&mut self, subject: &Expr, arms: &[Arm]) -> &mut Self {
        self.put("match (").expr(subject, ANY).put(") ").braces(arms, |this, arm| {
            this.separated(&arm.patterns, |this, pattern| _ = this.pattern(pattern));
            // An arrow function in it must be in brackets, even in the middle of a `? :`.
            arm.guard.iter().for_each(|guard| _ = this.put(" if ").expr(guard, CONDITIONAL + 1));
            match &arm.value {
                Some(value) => this.put(" => ").expr(value, ITEM).put(","),
                None => this.put(" => ").block(&arm.block),
            };
        })
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Expr(Expr::Match(subject, arms)) => self.matching(subject, arms),
            Stmt::Expr(expr) => self.expr(expr, ANY).put(";"),
            Stmt::Print(expr) => self.put("print ").expr(expr, ANY).put(";"),
            Stmt::Var(name, Expr::Nil) => self.put(&format!("var {name};")),
            Stmt::Var(name, value) => {
                self.put(&format!("var {name} = ")).expr(value, ITEM).put(";")
            }
            Stmt::Destructure(pattern, value) => {
                self.put("var ").pattern(pattern).put(" = ").expr(value, ITEM).put(";")
            }
            Stmt::Fun(function) => self.put("fun ").function(function),
            Stmt::Class { name, superclass, methods, statics } => {
                self.put("class ").put(name);
                if let Some(superclass) = superclass {
                    self.put(" < ").mark(superclass);
                }
                self.put(" {").indent += 1;
                for (name, value) in statics {
                    self.new_line().put(&format!("static {name} = ")).expr(value, ITEM).put(";");
                }
                methods.iter().for_each(|method| _ = self.new_line().function(method));
                self.indent -= 1;
                self.new_line().put("}")
            }
            Stmt::Import(name, code) => {
                let (path, module) = (format!("{name}.lox"), print(code, self.layout));
                self.modules.push((path.clone(), module.main()));
                self.modules.extend(module.modules);
                self.put(&format!("import \"{path}\" as {name};"))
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
            Stmt::ForIn { key, item, at, items, body } => {
                self.put("for (var ");
                key.iter().for_each(|key| _ = self.pattern(key).put(", "));
                self.pattern(item).put(" in ").mark(at).expr(items, ANY);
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
        self.separated(items, |this, item| _ = this.expr(item, ITEM))
    }

    /// Prints `expr` in a place that takes nothing looser than `loosest`.
    fn expr(&mut self, expr: &Expr, loosest: u8) -> &mut Self {
        let own = level(expr);
        let looks_like_statement = match expr {
            Expr::Map(_) | Expr::Match(..) => true,
            Expr::AssignPattern(pattern, _) => matches!(**pattern, Pattern::Record(..)),
            _ => false,
        };
        if own < loosest || (looks_like_statement && self.is_at_start()) {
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
            Expr::Map(entries) => {
                self.put("{");
                for (key, value) in entries {
                    match key {
                        Some(key) => self.expr(key, ANY).put(": "),
                        None => self.put("..."),
                    };
                    self.expr(value, ITEM).put(", ");
                }
                self.put("}")
            }
            Expr::Function(function) if has_arrow(function) => self.arrow(function),
            Expr::Function(function) => self.put("fun ").function(function),
            Expr::Variable(name) => self.mark(name),
            Expr::Super(name) => self.put("super.").mark(name),
            Expr::Group(inner) => self.put("(").expr(inner, ANY).put(")"),
            Expr::Get(object, name) => self.expr(object, SUFFIX).put(".").mark(name),
            Expr::Index(object, bracket, index) => {
                self.expr(object, SUFFIX);
                if matches!(**object, Expr::Optional(_)) {
                    // The operator `?.[` starts at the question mark, which has just been put.
                    let column = self.this_line().chars().count();
                    bracket.place.set(Place { line: self.line, column });
                    self.put(".[");
                } else {
                    self.mark(bracket);
                }
                self.expr(index, ANY).put("]")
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
            Expr::Spread(items) => self.put("...").expr(items, ITEM),
            Expr::Chain(links) => self.expr(links, SUFFIX),
            Expr::Optional(object) => self.expr(object, SUFFIX).put("?"),
            Expr::AssignPattern(pattern, value) => {
                self.pattern(pattern).put(" = ").expr(value, ITEM)
            }
            Expr::Match(subject, arms) => self.matching(subject, arms),
            Expr::Yield(value) => self.put("yield ").expr(value, ITEM),
            Expr::YieldFrom(items) => self.put("yield* ").expr(items, ITEM),
        }
    }
}
