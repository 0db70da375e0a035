//! Expressions, with C's operators and precedence.

use super::Problem;
use super::cursor::Cursor;

const MAX_NESTING: u32 = 200;

/// From the loosest to the tightest.
const LEVELS: [&[&str]; 6] = [&["|"], &["^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

enum Term {
    Number(i64),
    Symbol(String),
    Operator(&'static str),
}

/// In postfix order.
pub struct Expr {
    pub at: usize,
    terms: Vec<Term>,
}

impl Expr {
    /// `expression: #? binary`
    pub fn parse(cursor: &mut Cursor<'_>) -> Result<Self, Problem> {
        cursor.eat("#");
        let mut expr = Self { at: cursor.at(), terms: Vec::new() };
        expr.binary(cursor, 0, 0).map(|()| expr)
    }

    /// `binary: operand (operator operand)*`
    fn binary(&mut self, cursor: &mut Cursor<'_>, level: usize, nesting: u32) -> Result<(), Problem> {
        let Some(operators) = LEVELS.get(level) else { return self.operand(cursor, nesting) };
        self.binary(cursor, level + 1, nesting)?;
        while let Some(operator) = operators.iter().find(|operator| cursor.eat(operator)) {
            self.binary(cursor, level + 1, nesting)?;
            self.terms.push(Term::Operator(operator));
        }
        Ok(())
    }

    /// `operand: (- | + | ~) operand | ( binary ) | number | 'c' | name`
    fn operand(&mut self, cursor: &mut Cursor<'_>, nesting: u32) -> Result<(), Problem> {
        let at = cursor.at();
        if nesting > MAX_NESTING {
            return Err((at, format!("the expression is nested more than {MAX_NESTING} deep")));
        }
        if let Some((_, left, operator)) =
            [("-", 0, "-"), ("+", 0, "+"), ("~", -1, "^")].into_iter().find(|sign| cursor.eat(sign.0))
        {
            self.terms.push(Term::Number(left));
            self.operand(cursor, nesting + 1)?;
            self.terms.push(Term::Operator(operator));
            return Ok(());
        }
        if cursor.eat("(") {
            return self.binary(cursor, 0, nesting + 1).and_then(|()| cursor.expect(")"));
        }
        let term = match (cursor.quoted('\'').transpose()?.as_deref(), { *cursor }.word()) {
            (Some(&[byte]), _) => Term::Number(byte.into()),
            (None, Some(word)) if word.starts_with(|c: char| c.is_ascii_digit()) => {
                let lower = cursor.word().unwrap_or_default().to_ascii_lowercase();
                let prefixed = [("0x", 16), ("0b", 2), ("0", 8)]
                    .into_iter()
                    .find_map(|(prefix, radix)| Some((lower.strip_prefix(prefix)?, radix)));
                let (digits, radix) = prefixed.filter(|_| lower != "0").unwrap_or((&lower, 10));
                Term::Number(i64::from_str_radix(digits, radix).map_err(|_| (at, format!("`{word}` is not a number")))?)
            }
            (None, Some(_)) => Term::Symbol(cursor.word().unwrap_or_default().to_owned()),
            _ => return Err((at, "expected a number or a label".into())),
        };
        self.terms.push(term);
        Ok(())
    }

    pub fn symbols(&self) -> impl Iterator<Item = &str> {
        self.terms.iter().filter_map(|term| if let Term::Symbol(name) = term { Some(name.as_str()) } else { None })
    }

    pub fn evaluate(&self, symbol: &dyn Fn(&str) -> Option<u32>) -> Result<i64, Problem> {
        let mut stack: Vec<i64> = Vec::new();
        for term in &self.terms {
            let value = match term {
                Term::Number(number) => *number,
                Term::Symbol(name) => symbol(name)
                    .ok_or_else(|| (self.at, format!("`{name}` is not defined, or its address is not known here")))?
                    .into(),
                Term::Operator(operator) => {
                    let (y, x) = (stack.pop().unwrap_or(0), stack.pop().unwrap_or(0));
                    match *operator {
                        "|" => x | y,
                        "^" => x ^ y,
                        "&" => x & y,
                        "<<" => x.wrapping_shl(y as u32),
                        ">>" => x.wrapping_shr(y as u32),
                        "+" => x.wrapping_add(y),
                        "-" => x.wrapping_sub(y),
                        "*" => x.wrapping_mul(y),
                        _ if y == 0 => return Err((self.at, "division by zero".into())),
                        "/" => x.wrapping_div(y),
                        _ => x.wrapping_rem(y),
                    }
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().unwrap_or(0))
    }
}
