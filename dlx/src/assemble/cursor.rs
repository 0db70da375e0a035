//! The tokens of one line of assembly.

use super::Problem;

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    rest: &'a str,
    /// The offset in the source of the end of the line.
    end: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(line: &'a str, start: usize) -> Self {
        Self { rest: line.trim_start(), end: start + line.len() }
    }

    pub fn at(&self) -> usize {
        self.end - self.rest.len()
    }

    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest.trim_start();
        taken
    }

    pub fn is_at_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with(';')
    }

    pub fn skip_to_end(&mut self) {
        self.advance(self.rest.len());
    }

    pub fn expected<T>(&self, what: &str) -> Result<T, Problem> {
        Err((self.at(), format!("expected {what}")))
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.rest.starts_with(token) && !self.advance(token.len()).is_empty()
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Problem> {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    /// A name or a number.
    pub fn word(&mut self) -> Option<&'a str> {
        let length =
            self.rest.find(|c: char| !(c.is_ascii_alphanumeric() || "_.$".contains(c))).unwrap_or(self.rest.len());
        (length > 0).then(|| self.advance(length))
    }

    /// `r` or `f`, and the number.
    pub fn register(&mut self, file: char) -> Option<u8> {
        let mut ahead = *self;
        let number = ahead
            .word()?
            .strip_prefix([file, file.to_ascii_uppercase()])?
            .parse()
            .ok()
            .filter(|&number| number < 32)?;
        *self = ahead;
        Some(number)
    }

    pub fn float(&mut self) -> Result<f64, Problem> {
        let length = self.rest.find([',', ';']).unwrap_or(self.rest.len());
        let number =
            self.rest[..length].trim().trim_start_matches('#').parse().or_else(|_| self.expected("a number"))?;
        self.advance(length);
        Ok(number)
    }

    /// Text between two `quote`s, with C's escapes. `\x` takes two digits.
    pub fn quoted(&mut self, quote: char) -> Option<Result<Vec<u8>, Problem>> {
        let mut rest = self.rest.strip_prefix(quote)?.as_bytes();
        let mut bytes = Vec::new();
        let digits = |rest: &mut &[u8], most: usize, radix: u32| {
            let count = rest.iter().take(most).take_while(|&&byte| char::from(byte).is_digit(radix)).count();
            u8::from_str_radix(str::from_utf8(rest.split_off(..count)?).ok()?, radix).ok()
        };
        while let Some(&byte) = rest.split_off_first() {
            let byte = match (byte, rest.first()) {
                _ if char::from(byte) == quote => {
                    self.advance(self.rest.len() - rest.len());
                    return Some(Ok(bytes));
                }
                (b'\\', Some(b'0'..=b'7')) => digits(&mut rest, 3, 8),
                (b'\\', Some(b'x')) => rest.split_off_first().and_then(|_| digits(&mut rest, 2, 16)),
                (b'\\', _) => rest.split_off_first().and_then(|escape| {
                    b"abtnvfr\\'\""
                        .iter()
                        .position(|known| known == escape)
                        .map(|index| b"\x07\x08\t\n\x0B\x0C\r\\'\""[index])
                }),
                _ => Some(byte),
            };
            let Some(byte) = byte else { return Some(Err((self.at(), "this text has an unknown escape".into()))) };
            bytes.push(byte);
        }
        Some(Err((self.at(), "the closing quote is missing".into())))
    }

    pub fn string(&mut self) -> Result<Vec<u8>, Problem> {
        self.quoted('"').unwrap_or_else(|| self.expected("text in double quotes"))
    }
}
