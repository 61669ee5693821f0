//! The kinds of token, and how each is spelled.

use logos::Logos;

pub(crate) type Token = crate::pratt::Token<Kind>;

/// Declares the kinds that have one spelling, for logos and for messages alike.
macro_rules! kinds {
    (spelled { $($name:ident $text:literal)* } $($others:tt)*) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[logos(skip r"[ \t\r\n]+")]
        #[logos(skip(r"//[^\n]*", allow_greedy = true))]
        pub(crate) enum Kind {
            $(#[token($text)] $name,)*
            $($others)*
        }

        impl Kind {
            /// Every kind that has one spelling.
            pub const SPELLED: &[Kind] = &[$(Kind::$name),*];

            /// Where it is among those.
            pub fn spelled_index(self) -> Option<u8> {
                enum Spelled { $($name,)* }
                match self {
                    $(Kind::$name => Some(Spelled::$name as u8),)*
                    _ => None,
                }
            }

            pub fn spelling(self) -> Option<&'static str> {
                match self {
                    $(Kind::$name => Some($text),)*
                    _ => None,
                }
            }
        }
    };
}

kinds! {
    spelled {
        LeftParen "(" RightParen ")" LeftBrace "{" RightBrace "}" Comma "," Dot "." Semicolon ";"
        Plus "+" Minus "-" Star "*" Slash "/" Bang "!" Equal "="
        EqualEqual "==" BangEqual "!=" Less "<" LessEqual "<=" Greater ">" GreaterEqual ">="
        And "and" Class "class" Else "else" False "false" For "for" Fun "fun" If "if" Nil "nil"
        Or "or" Print "print" Return "return" Super "super" This "this" True "true" Var "var"
        While "while"

        // The rest is not in book Lox.
        LeftBracket "[" RightBracket "]" Question "?" Colon ":"
        Percent "%" StarStar "**" Ampersand "&" Bar "|" Caret "^" Tilde "~"
        LessLess "<<" GreaterGreater ">>"
        PlusEqual "+=" MinusEqual "-=" StarEqual "*=" SlashEqual "/=" PercentEqual "%="
        Arrow "=>" Ellipsis "..." QuestionQuestion "??" QuestionDot "?."
        Break "break" Continue "continue" In "in" Try "try" Catch "catch" Finally "finally"
        Throw "throw" Import "import" As "as"
        Infix "infix" Infixl "infixl" Infixr "infixr" Prefix "prefix" Postfix "postfix"

        // These only start something that the lexer finishes by hand.
        Quote "\"" Backtick "`" CommentStart "/*"
    }

    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"[0-9]+(_[0-9]+)*(\.[0-9]+(_[0-9]+)*)?([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX][0-9a-fA-F]+(_[0-9a-fA-F]+)*")]
    Number,
    /// An operator of some other language.
    #[regex(r"&&|\|\||===|!==")]
    Foreign,
    String,
    /// A backtick string with no `${`.
    Template,
    /// From the backtick to the first `${`.
    TemplateHead,
    /// From a `}` to the next `${`.
    TemplateMiddle,
    /// From the last `}` to the backtick.
    TemplateTail,
    /// The name `is`, as the grammar sees it after an operand. The lexer never gives it.
    Is,
    /// An operator's symbol, in its declaration.
    Symbol,
    /// A use of the declared symbol with this number.
    Declared(u16),
    /// Characters that mean nothing.
    Unknown,
}

impl Kind {
    /// Whether this keyword is one that a program may also use as a name.
    pub fn is_soft_keyword(self) -> bool {
        use Kind::*;
        matches!(self, Break | Continue | In | Try | Catch | Finally | Throw | Import | As)
            || self.is_fixity()
    }

    /// Whether this symbol gives way to a file's own operators.
    pub fn is_soft_symbol(self) -> bool {
        matches!(self, Kind::Arrow | Kind::Ellipsis | Kind::QuestionQuestion | Kind::QuestionDot)
    }

    pub fn is_fixity(self) -> bool {
        matches!(self, Kind::Infix | Kind::Infixl | Kind::Infixr | Kind::Prefix | Kind::Postfix)
    }

    /// Whether this can name a property, a method or a map key.
    pub fn is_member_name(self) -> bool {
        self == Kind::Name || self.is_soft_keyword()
    }

    pub fn is_keyword(self) -> bool {
        self.spelling().is_some_and(|text| text.starts_with(char::is_alphabetic))
    }

    /// Whether this is a prefix or infix operator that binds tighter than `? :`, or a declared one.
    pub fn is_operator(self) -> bool {
        use Kind::*;
        matches!(self, Plus | Minus | Star | Slash | Percent | StarStar | Bang | Tilde)
            || matches!(self, EqualEqual | BangEqual | Less | LessEqual | Greater | GreaterEqual)
            || matches!(self, Ampersand | Bar | Caret | LessLess | GreaterGreater)
            || matches!(self, And | Or | QuestionQuestion | Declared(_))
    }

    /// Whether this is a value all by itself.
    pub fn is_literal(self) -> bool {
        use Kind::*;
        matches!(self, Number | String | Template | True | False | Nil)
    }

    pub fn starts_atom(self) -> bool {
        use Kind::*;
        matches!(self, Name | Number | String | Template | TemplateHead | True | False | Nil)
            || matches!(self, This | Super | Fun | LeftParen | LeftBracket | LeftBrace)
    }

    pub fn ends_operand(self) -> bool {
        use Kind::*;
        matches!(self, Name | Number | String | Template | TemplateTail | True | False | Nil)
            || matches!(self, This | RightParen | RightBracket)
    }

    /// Whether a statement can start after this.
    pub fn parts_statements(self) -> bool {
        matches!(self, Kind::Semicolon | Kind::LeftBrace | Kind::RightBrace)
    }

    /// Whether a member's name comes after this.
    pub fn is_dot(self) -> bool {
        matches!(self, Kind::Dot | Kind::QuestionDot)
    }

    pub fn is_opener(self) -> bool {
        matches!(self, Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace)
    }

    /// Whether this keyword can only start a statement.
    pub fn starts_statement(self) -> bool {
        use Kind::*;
        matches!(self, Class | Var | For | If | While | Print | Return)
            || matches!(self, Break | Continue | Try | Throw | Import)
            || self.is_fixity()
    }

    /// Whether this keyword goes on with the statement before it.
    pub fn continues_statement(self) -> bool {
        matches!(self, Kind::Else | Kind::Catch | Kind::Finally)
    }

    /// The opening bracket that this one closes.
    pub fn opener(self) -> Option<Kind> {
        match self {
            Kind::RightParen => Some(Kind::LeftParen),
            Kind::RightBracket => Some(Kind::LeftBracket),
            Kind::RightBrace => Some(Kind::LeftBrace),
            _ => None,
        }
    }
}
