//! Text to tokens. Comments and `<mdoc>` blocks are dropped here.

use faust2_dsp::{ControlKind, GroupKind};

use super::{Composition, Iteration, slips};
use crate::diagnostic::{Fault, Result};
use crate::number::Number;
use crate::primitive::{self, Binary, Primitive};
use crate::source::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    Number(Number),
    Name,
    /// The span includes the quotes.
    Text,
    /// A primitive that is spelt with letters.
    Function(Primitive),
    /// A primitive that can stand between its operands.
    Operator(Primitive),
    Compose(Composition),
    Widget(ControlKind),
    Group(GroupKind),
    Iteration(Iteration),
    /// Any other keyword or punctuation, as it is spelt.
    Word(&'static str),
    End,
}

const fn operator(binary: Binary) -> Token {
    Token::Operator(Primitive::Binary(binary))
}

const WORDS: &[&str] = &[
    "with",
    "letrec",
    "where",
    "case",
    "import",
    "declare",
    "library",
    "component",
    "environment",
    "waveform",
    "route",
    "inputs",
    "outputs",
    "soundfile",
    "ffunction",
    "fconstant",
    "fvariable",
    "singleprecision",
    "doubleprecision",
    "quadprecision",
    "fixedpointprecision",
];

const KEYWORDS: &[(&str, Token)] = &[
    ("button", Token::Widget(ControlKind::Button)),
    ("checkbox", Token::Widget(ControlKind::Checkbox)),
    ("hslider", Token::Widget(ControlKind::HSlider)),
    ("vslider", Token::Widget(ControlKind::VSlider)),
    ("nentry", Token::Widget(ControlKind::NumEntry)),
    ("hbargraph", Token::Widget(ControlKind::HBargraph)),
    ("vbargraph", Token::Widget(ControlKind::VBargraph)),
    ("vgroup", Token::Group(GroupKind::Vertical)),
    ("hgroup", Token::Group(GroupKind::Horizontal)),
    ("tgroup", Token::Group(GroupKind::Tabs)),
    ("par", Token::Iteration(Iteration::Par)),
    ("seq", Token::Iteration(Iteration::Seq)),
    ("sum", Token::Iteration(Iteration::Sum)),
    ("prod", Token::Iteration(Iteration::Prod)),
    ("xor", operator(Binary::Xor)),
];

/// Longer spellings come before those that they start with.
const SIGNS: &[(&str, Token)] = &[
    (",", Token::Compose(Composition::Parallel)),
    ("(", Token::Word("(")),
    (")", Token::Word(")")),
    (";", Token::Word(";")),
    (".", Token::Word(".")),
    ("<:", Token::Compose(Composition::Split)),
    (":>", Token::Compose(Composition::Merge)),
    ("+>", Token::Compose(Composition::Merge)),
    (":", Token::Compose(Composition::Sequence)),
    ("~", Token::Compose(Composition::Recursion)),
    ("<<", operator(Binary::ShiftLeft)),
    (">>", operator(Binary::ShiftRight)),
    ("<=", operator(Binary::LessEqual)),
    (">=", operator(Binary::GreaterEqual)),
    ("==", operator(Binary::Equal)),
    ("!=", operator(Binary::NotEqual)),
    ("=>", Token::Word("=>")),
    ("->", Token::Word("->")),
    ("<", operator(Binary::Less)),
    (">", operator(Binary::Greater)),
    ("+", operator(Binary::Add)),
    ("-", operator(Binary::Sub)),
    ("*", operator(Binary::Mul)),
    ("/", operator(Binary::Div)),
    ("%", operator(Binary::Rem)),
    ("^", operator(Binary::Pow)),
    ("&", operator(Binary::And)),
    ("|", operator(Binary::Or)),
    ("@", Token::Operator(Primitive::Delay)),
    ("=", Token::Word("=")),
    ("_", Token::Word("_")),
    ("!", Token::Word("!")),
    ("'", Token::Word("'")),
    ("\\", Token::Word("\\")),
    ("{", Token::Word("{")),
    ("}", Token::Word("}")),
    ("[", Token::Word("[")),
    ("]", Token::Word("]")),
];

/// Every word that the language reserves.
pub(crate) fn keywords<'a>() -> impl Iterator<Item = &'a str> {
    let primitives = primitive::NAMED.iter().map(|(name, _)| *name);
    KEYWORDS.iter().map(|(name, _)| *name).chain(WORDS.iter().copied()).chain(primitives)
}

/// How a primitive is written.
pub(crate) fn spelling(primitive: Primitive) -> &'static str {
    let token = Token::Operator(primitive);
    let functions = primitive::NAMED.iter().chain([&primitive::ROUND]);
    let functions = functions.map(|(name, primitive)| (*name, Token::Operator(*primitive)));
    let mut all = SIGNS.iter().chain(KEYWORDS).copied().chain(functions);
    all.find(|(_, other)| *other == token).map_or("?", |(text, _)| text)
}

/// The tokens of a file, the last of which is [`Token::End`].
pub(super) fn tokens(text: &str, file: FileId) -> Result<Vec<(Token, Span)>> {
    let span = |start: usize, length: usize| Span {
        file,
        start: start as u32,
        end: (start + length) as u32,
    };
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let place = |fault: Fault| fault.at(span(at, first.len_utf8()));
        let blank = blank_length(rest, first).map_err(place)?;
        if blank > 0 {
            at += blank;
            continue;
        }
        let (token, length) = token(rest, first).map_err(place)?;
        tokens.push((token, span(at, length)));
        at += length;
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end as usize);
    tokens.push((Token::End, span(end, 0)));
    Ok(tokens)
}

fn blank_length(rest: &str, first: char) -> Result<usize> {
    // Pasted text brings byte-order marks and zero-width spaces, and DOS ends files with Ctrl-Z.
    if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}' | '\u{1a}') {
        return Ok(first.len_utf8());
    }
    if rest.starts_with("//") {
        return Ok(rest.find('\n').unwrap_or(rest.len()));
    }
    for (open, close) in [("/*", "*/"), ("<mdoc>", "</mdoc>")] {
        if let Some(inside) = rest.strip_prefix(open) {
            let unclosed = || Fault::new(format!("this `{open}` has no `{close}`"));
            return Ok(open.len() + inside.find(close).ok_or_else(unclosed)? + close.len());
        }
    }
    Ok(0)
}

fn token(rest: &str, first: char) -> Result<(Token, usize)> {
    if first == '"' {
        let length =
            rest[1..].find('"').ok_or_else(|| Fault::new("this text has no closing `\"`"))?;
        return Ok((Token::Text, length + 2));
    }
    if let Some(number) = number(rest) {
        return Ok(number);
    }
    if let Some(length) = name_length(rest) {
        return Ok((word(&rest[..length]), length));
    }
    if let Some((sign, token)) = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
        return Ok((*token, sign.len()));
    }
    let fault = Fault::new(format!("`{}` has no meaning in Faust", first.escape_debug()));
    Err(match first {
        '“' | '”' | '„' | '«' | '»' => fault.hint("use straight quotes: `\"`"),
        '‘' | '’' => fault.hint("a delay of one sample is a straight `'`"),
        '−' | '–' | '—' => fault.hint("use the plain minus sign: `-`"),
        '?' => fault.hint(slips::CHOICE),
        '#' => fault.hint("comments start with `//`"),
        _ if first.is_alphabetic() => fault.hint("names take ASCII letters, digits and `_`"),
        _ if first.is_control() => fault.hint("is this a Faust source file?"),
        _ => fault,
    })
}

fn word(text: &str) -> Token {
    let keyword = || KEYWORDS.iter().find(|(name, _)| *name == text).map(|(_, token)| *token);
    let primitive = primitive::NAMED.iter().find(|(name, _)| *name == text);
    (primitive.map(|(_, primitive)| Token::Function(*primitive)))
        .or_else(keyword)
        .or_else(|| WORDS.iter().find(|word| **word == text).map(|word| Token::Word(word)))
        .unwrap_or(Token::Name)
}

/// A name is underscores, a letter, then letters, digits and underscores; `::` joins several.
fn name_length(rest: &str) -> Option<usize> {
    let part = |text: &str| {
        let starts_well =
            text.trim_start_matches('_').starts_with(|c: char| c.is_ascii_alphabetic());
        starts_well
            .then(|| text.bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'_').count())
    };
    let mut length = part(rest)?;
    while let Some(more) = rest[length..].strip_prefix("::").and_then(part) {
        length += 2 + more;
    }
    Some(length)
}

fn number(rest: &str) -> Option<(Token, usize)> {
    let bytes = rest.as_bytes();
    let digits = |from: usize| bytes[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let whole = digits(0);
    let mut length = whole;
    if bytes.get(length) == Some(&b'.') {
        length += 1 + digits(length + 1);
    }
    if whole == 0 && length <= 1 {
        return None;
    }
    if matches!(bytes.get(length), Some(b'e' | b'E')) {
        let sign = usize::from(matches!(bytes.get(length + 1), Some(b'+' | b'-')));
        let exponent = digits(length + 1 + sign);
        length += if exponent > 0 { 1 + sign + exponent } else { 0 };
    }
    let suffix = usize::from(bytes.get(length) == Some(&b'f'));
    let number = if length + suffix == whole {
        let append =
            |value: i32, digit: &u8| value.wrapping_mul(10).wrapping_add((digit - b'0').into());
        Number::Int(bytes[..whole].iter().fold(0, append))
    } else {
        Number::Real(rest[..length].parse().ok()?)
    };
    Some((Token::Number(number), length + suffix))
}
