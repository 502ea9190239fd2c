//! calc's expressions: their tokens, their grammar, and what they come to.

mod etex;
mod evaluate;
mod fault;
mod grammar;
mod number;
mod operand;
mod parser;
mod register;
mod shape;
mod stream;
mod tree;

pub(crate) use evaluate::{Operation, ratio};
pub(crate) use fault::{Cause, Fault, Mistake};
pub(crate) use grammar::Grammar;
pub(crate) use parser::{BUILT_IN, Meaning, Names, Parser, Quantity};
pub(crate) use shape::{Shape, is_function, shape};
pub(crate) use stream::{Lexeme, Origin, Paste, Stream, Token, tokenize, tokenize_text};
pub(crate) use tree::{Coefficient, Expr, Factor, Measure, Multiple, Operand, Parsed, Scale, Step, Term};
