//! Reads a format of `printf` or `scanf` as the list of the arguments that it wants.

use crate::target::Target;
use crate::types::{FloatKind, FormatFamily, IntKind};

/// The length modifiers. One that starts another comes after it.
const LENGTHS: [&str; 10] = ["hh", "h", "ll", "l", "L", "q", "j", "z", "Z", "t"];

/// The conversions, with what each can have beside a length: flags, `w` for a width and `.` for a precision.
const PRINTF_CONVERSIONS: [(&str, &str); 9] = [
    ("di", "-+ 0'Iw."),
    ("u", "-0'Iw."),
    ("oxXbB", "-0#w."),
    ("fFgG", "-+ 0#'Iw."),
    ("eE", "-+ 0#Iw."),
    ("aA", "-+ 0#w."),
    ("cCp", "-w"),
    ("sSm", "-w."),
    ("n", ""),
];
const SCANF_CONVERSIONS: [(&str, &str); 5] =
    [("diu", "*'Iw"), ("oxXbp", "*w"), ("aAeEfFgG", "*'w"), ("cCsS[", "*mw"), ("n", "")];

/// A type, apart from any pointers to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Base {
    Int(IntKind),
    Float(FloatKind),
    WideChar,
    /// What `%p` points to: anything.
    Void,
}

/// An argument that a format takes.
pub(super) struct Wanted<'a> {
    /// The text from the `%` to the conversion.
    pub directive: &'a [u8],
    /// Whether it is the number for a `*`.
    pub is_star: bool,
    /// Among the arguments after the format.
    pub index: usize,
    pub base: Base,
    /// How many pointers lead to the base.
    pub pointers: u32,
    pub is_written: bool,
}

/// What a format says.
#[derive(Default)]
pub(super) struct Reading<'a> {
    pub wanted: Vec<Wanted<'a>>,
    pub problems: Vec<String>,
    /// Whether a problem left it unknown what the rest of the format takes.
    pub is_cut_short: bool,
    /// Whether the directives number their arguments, as `%2$d` does, once one has taken any.
    pub is_numbered: Option<bool>,
}

/// The dialect of formats.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub family: FormatFamily,
    pub target: Target,
    /// Whether `scanf` takes `%as` for `%ms`, as it did before C99.
    pub allocates_with_a: bool,
}

struct Reader<'a> {
    dialect: Dialect,
    text: &'a [u8],
    /// The `%` of the current directive.
    start: usize,
    next: usize,
    reading: Reading<'a>,
}

/// The parts of a directive before its conversion.
#[derive(Default)]
struct Modifiers {
    /// As the tables of conversions spell them.
    features: Vec<u8>,
    /// For each `*` of `printf`, the number of its argument, if it has one.
    stars: Vec<Option<usize>>,
    length: &'static str,
}

/// Reads a format, which has no terminator.
pub(super) fn read(text: &[u8], dialect: Dialect) -> Reading<'_> {
    let mut reader = Reader { dialect, text, start: 0, next: 0, reading: Reading::default() };
    while let Some(distance) = memchr::memchr(b'%', &text[reader.next..]) {
        reader.start = reader.next + distance;
        reader.next = reader.start + 1;
        if let Err(problem) = reader.directive() {
            reader.complain(problem);
            reader.reading.is_cut_short = true;
            break;
        }
    }
    reader.reading
}

/// A directive as a message quotes it.
pub(super) fn shown(directive: &[u8]) -> String {
    directive.escape_ascii().to_string().replace("\\'", "'")
}

impl Reader<'_> {
    fn is_printf(&self) -> bool {
        self.dialect.family == FormatFamily::Printf
    }

    fn complain(&mut self, problem: &str) {
        self.reading.problems.push(format!("`{}` {problem}", shown(&self.text[self.start..self.next])));
    }

    /// Consumes the next byte if it is one of these.
    fn eat(&mut self, choices: &[u8]) -> Option<u8> {
        let byte = *self.text.get(self.next).filter(|byte| choices.contains(byte))?;
        self.next += 1;
        Some(byte)
    }

    fn number(&mut self) -> Option<usize> {
        let digits = std::iter::from_fn(|| self.eat(b"0123456789")).map(|digit| usize::from(digit - b'0'));
        digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
    }

    /// `argument-number: (digits $)?`
    fn argument_number(&mut self) -> Option<usize> {
        let start = self.next;
        let number = self.number().filter(|_| self.eat(b"$").is_some());
        if number.is_none() {
            self.next = start;
        }
        number
    }

    /// `directive: % | argument-number modifiers conversion`, after its `%`
    fn directive(&mut self) -> Result<(), &'static str> {
        if self.eat(b"%").is_some() {
            return Ok(());
        }
        let number = self.argument_number();
        let modifiers = if self.is_printf() { self.printf_modifiers() } else { self.scanf_modifiers()? };
        let conversion = *self.text.get(self.next).ok_or("ends the format without a conversion")?;
        self.next += 1;
        let conversions = if self.is_printf() { &PRINTF_CONVERSIONS[..] } else { &SCANF_CONVERSIONS[..] };
        let known = conversions.iter().find(|(letters, _)| letters.as_bytes().contains(&conversion));
        let (_, allowed) = known.ok_or("is not a known conversion")?;
        if conversion == b'[' {
            self.skip_set()?;
        }
        let base = self.base(conversion, modifiers.length).ok_or("has a length that its conversion cannot take")?;
        if let Some(problem) = modifiers.problem(conversion, allowed, self.is_printf()) {
            self.complain(&problem);
        }

        for &star in &modifiers.stars {
            self.want(star, Base::Int(IntKind::Int), 0, false)?.is_star = true;
        }
        let has = |feature| modifiers.features.contains(&feature);
        match (self.is_printf(), conversion) {
            (true, b'm') => return Ok(()),
            (false, _) if has(b'*') => return Ok(()),
            (true, b'n') => self.want(number, base, 1, true)?,
            (true, b's' | b'S' | b'p') => self.want(number, base, 1, false)?,
            (true, _) => self.want(number, promoted(base), 0, false)?,
            (false, _) => {
                let stores_pointer = conversion == b'p' || has(b'm') && allowed.contains('m');
                self.want(number, base, 1 + u32::from(stores_pointer), true)?
            }
        };
        Ok(())
    }

    /// `modifiers: flag* amount? (. amount?)? length`
    fn printf_modifiers(&mut self) -> Modifiers {
        let features = std::iter::from_fn(|| self.eat(b"-+ #0'I")).collect();
        let mut modifiers = Modifiers { features, ..Modifiers::default() };
        if self.amount(&mut modifiers) {
            modifiers.features.push(b'w');
        }
        if let Some(dot) = self.eat(b".") {
            modifiers.features.push(dot);
            self.amount(&mut modifiers);
        }
        Modifiers { length: self.length(), ..modifiers }
    }

    /// `amount: digits | * argument-number`. Returns whether there is one.
    fn amount(&mut self, modifiers: &mut Modifiers) -> bool {
        if self.eat(b"*").is_none() {
            return self.number().is_some();
        }
        modifiers.stars.push(self.argument_number());
        true
    }

    /// `modifiers: flag* digits? m? length`
    fn scanf_modifiers(&mut self) -> Result<Modifiers, &'static str> {
        let mut features: Vec<u8> = std::iter::from_fn(|| self.eat(b"*'I")).collect();
        match self.number() {
            Some(0) => return Err("has a width of zero"),
            Some(_) => features.push(b'w'),
            None => {}
        }
        let is_old_m =
            self.dialect.allocates_with_a && matches!(self.text[self.next..], [b'a', b's' | b'S' | b'[', ..]);
        if self.eat(if is_old_m { b"a" } else { b"m" }).is_some() {
            features.push(b'm');
        }
        Ok(Modifiers { features, stars: Vec::new(), length: self.length() })
    }

    fn length(&mut self) -> &'static str {
        let rest = &self.text[self.next..];
        let length = LENGTHS.into_iter().find(|length| rest.starts_with(length.as_bytes())).unwrap_or_default();
        self.next += length.len();
        length
    }

    /// `set: ^? ]? character* ]`, after its `[`
    fn skip_set(&mut self) -> Result<(), &'static str> {
        self.eat(b"^");
        self.eat(b"]");
        self.next += memchr::memchr(b']', &self.text[self.next..]).ok_or("has no `]` to end its set")? + 1;
        Ok(())
    }

    /// The type that a conversion is about, if it can have this length.
    fn base(&self, conversion: u8, length: &str) -> Option<Base> {
        let target = self.dialect.target;
        let is_float = b"aAeEfFgG".contains(&conversion);
        Some(match (conversion, length) {
            (b'c' | b's' | b'[', "") => Base::Int(IntKind::Char),
            (b'c' | b's' | b'[', "l") | (b'C' | b'S', "") => Base::WideChar,
            (b'p' | b'm', "") => Base::Void,
            (_, "") if is_float => Base::Float(FloatKind::Float),
            (_, "l") if is_float => Base::Float(FloatKind::Double),
            (_, "L") if is_float => Base::Float(FloatKind::LongDouble),
            _ if !b"diouxXbBn".contains(&conversion) => return None,
            _ => {
                let signed = match length {
                    "" => IntKind::Int,
                    "hh" => IntKind::SignedChar,
                    "h" => IntKind::Short,
                    "l" => IntKind::Long,
                    "j" => IntKind::of_64_bits(target),
                    "z" | "Z" | "t" => IntKind::pointer_sized(target),
                    _ => IntKind::LongLong,
                };
                Base::Int(if b"din".contains(&conversion) { signed } else { signed.to_unsigned() })
            }
        })
    }
}

impl<'a> Reader<'a> {
    /// Takes the argument with this number, or else the next.
    fn want(
        &mut self,
        number: Option<usize>,
        base: Base,
        pointers: u32,
        is_written: bool,
    ) -> Result<&mut Wanted<'a>, &'static str> {
        if *self.reading.is_numbered.get_or_insert(number.is_some()) != number.is_some() {
            return Err("is in a format that numbers some of its arguments with `$`, but not all");
        }
        let count = self.reading.wanted.len();
        let index = number.map_or(Some(count), |number| number.checked_sub(1));
        let index = index.ok_or("names argument 0, but they count from 1")?;
        let directive = &self.text[self.start..self.next];
        self.reading.wanted.push(Wanted { directive, is_star: false, index, base, pointers, is_written });
        Ok(&mut self.reading.wanted[count])
    }
}

/// The type in which a value is passed through `...`.
fn promoted(base: Base) -> Base {
    match base {
        Base::Int(kind) => Base::Int(kind.max(IntKind::Int)),
        Base::Float(kind) => Base::Float(kind.max(FloatKind::Double)),
        Base::WideChar => Base::Int(IntKind::UnsignedInt),
        Base::Void => Base::Void,
    }
}

impl Modifiers {
    /// What has no effect here, if anything.
    fn problem(&self, conversion: u8, allowed: &str, is_printf: bool) -> Option<String> {
        let has = |feature| self.features.contains(&feature);
        let name = |feature| match feature {
            b'w' => "a width".into(),
            b'.' => "a precision".into(),
            flag => format!("the flag `{}`", char::from(flag)),
        };
        for (index, &feature) in self.features.iter().enumerate() {
            if !allowed.as_bytes().contains(&feature) {
                return Some(format!("has {}, which its conversion cannot take", name(feature)));
            }
            if self.features[..index].contains(&feature) {
                return Some(format!("repeats {}", name(feature)));
            }
        }
        if !is_printf {
            let is_idle = has(b'*') && (has(b'm') || !self.length.is_empty());
            return is_idle.then(|| "stores nothing, but says how to store it".into());
        }
        let is_integer = b"diouxXbB".contains(&conversion);
        let overriding = [(b' ', b'+', true), (b'0', b'-', true), (b'0', b'.', is_integer)];
        let (weak, strong, _) =
            overriding.into_iter().find(|&(weak, strong, holds)| holds && has(weak) && has(strong))?;
        Some(format!("has {}, which is ignored beside {}", name(weak), name(strong)))
    }
}
