//! Hints for syntax errors that come from the habits of other languages.

use super::lexer::{self, Token};
use super::parser::Parser;
use crate::diagnostic::nearest;

pub(super) const CHOICE: &str =
    "choose between signals with `ba.if(condition, then, else)` or `select2`";

const LIST: &str = "a list is written `(1, 2, 3)`, and `ba.take(1, list)` is its first item";

impl Parser<'_> {
    /// What was probably meant by the tokens that end with the next one, which does not fit.
    pub(super) fn slip(&self) -> Option<String> {
        let [(_, earlier), (last, previous), (next, found)] =
            [2, 1, 0].map(|back| self.behind(back));
        let is_operand = matches!(next, Token::Name | Token::Number(_) | Token::Widget(_));
        let begins_statement = |before| matches!(before, "" | ";" | "{");
        let hint = match (earlier, previous, found) {
            ("&", "&", _) | ("|", "|", _) => return Some(format!("write `{previous}` once")),
            ("*", "*", _) => "a power is written `x ^ y`",
            (_, ";", "with" | "letrec") => return Some(format!("remove the `;` before `{found}`")),
            (_, before, "int" | "float") if begins_statement(before) => {
                "a definition has no type: write `name = value;`"
            }
            (_, "import", _) | ("import", "(", _) => "write `import(\"stdfaust.lib\");`",
            (_, "[", _) if next != Token::Text => LIST,
            (_, _, "->") => "`:` sends the outputs of one block into the next",
            (_, "(", ")") => "with no arguments, leave out the parentheses",
            (_, _, "{") if previous == ")" => "a function is written `f(x) = x * 2;`",
            (name, "(", _) if next == Token::Text => {
                return nearest(name, lexer::keywords())
                    .map(|near| format!("did you mean `{near}`?"));
            }
            _ if self.expression_so_far().any(|word| word == "if") && is_operand => CHOICE,
            (_, "!", _) if is_operand => {
                "`!` drops a signal; the opposite of a condition is `x == 0`"
            }
            _ if matches!(last, Token::Operator(_)) && is_operand => {
                return Some(format!(
                    "to apply it to a signal that comes in, write `{previous}({found})`"
                ));
            }
            (before, _, "-") if begins_statement(before) => "names take letters, digits and `_`",
            (before, _, _) if begins_statement(before) && last == Token::Name => {
                "a definition is written `name = value;`"
            }
            _ if matches!(last, Token::Number(_)) && next == Token::Name => {
                "is an operator such as `*` missing, or a `;`?"
            }
            _ => return None,
        };
        Some(hint.into())
    }

    /// The words since the last `=` or `;`, from the latest back.
    fn expression_so_far(&self) -> impl Iterator<Item = &str> {
        (1..).map(|back| self.behind(back).1).take_while(|word| !matches!(*word, "" | ";" | "="))
    }
}
