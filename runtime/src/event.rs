//! Events: what a program asks of the world, and what it is told. They hold no guest address, so they are equal
//! on every engine.

use std::fmt::{self, Write};

use smallvec::SmallVec;
use tandem_midend::value::Type;

use crate::calls::{Call, EventKind, MAX_ARGUMENTS, Param};
use crate::outcome::Stop;

/// Byte strings are shown up to this length, unless the format gives a precision.
const SHOWN_BYTES: usize = 64;

/// Whatever answers a program's events: the host, a trace, a script.
pub trait World: Send {
    /// Fills `reply`, which arrives empty. Exit and kill are put to the world too; the run ends after them.
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop>;
}

impl<F: FnMut(&Request<'_>, &mut Reply) -> Result<(), Stop> + Send> World for F {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        self(request, reply)
    }
}

/// The program's half of an event.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub call: &'a Call,
    /// One for each [`Param::Scalar`]: an integer sign-extended, a float as its bits.
    pub scalars: &'a [i64],
    /// One for each [`Param::Bytes`] and [`Param::String`] (without its zero); the rest are empty.
    pub inputs: [&'a [u8]; 2],
    /// The most output that the reply may hold.
    pub capacity: u32,
    /// The engine's own name for the call site. Equality ignores it.
    pub site: u32,
}

/// One argument of a call.
pub enum Argument<'a> {
    Int(i64),
    Float(f64),
    Bytes(&'a [u8]),
    /// The room for the bytes of the answer.
    Capacity(u32),
}

impl Argument<'_> {
    /// A value as [`Request::scalars`] and [`Reply::result`] hold it.
    pub fn scalar(ty: Type, bits: i64) -> Self {
        if ty.is_float() { Self::Float(ty.float(bits as u64)) } else { Self::Int(bits) }
    }
}

impl<'a> Request<'a> {
    /// Whether it only asks if something has happened meanwhile. A world that follows another run leaves the reply
    /// empty, unless that run's next event is this very request.
    pub fn is_look(&self) -> bool {
        self.call.number == EventKind::Look as u32
    }

    /// Whether it makes an event with this reply. A look that finds nothing does not.
    pub fn is_of_record(&self, reply: &Reply) -> bool {
        !self.is_look() || reply.result != 0
    }

    /// The arguments, in the order of the call's parameters.
    pub fn arguments(&self) -> impl Iterator<Item = Argument<'a>> + use<'a> {
        let mut scalars = self.scalars.iter();
        let mut inputs = self.inputs.into_iter();
        let capacity = self.capacity;
        self.call.params.iter().map_while(move |param| match *param {
            Param::Scalar(ty) => scalars.next().map(|&bits| Argument::scalar(ty, bits)),
            Param::Bytes | Param::String => inputs.next().map(Argument::Bytes),
            Param::Output => Some(Argument::Capacity(capacity)),
        })
    }
}

impl PartialEq for Request<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.call, self.scalars, self.inputs, self.capacity)
            == (other.call, other.scalars, other.inputs, other.capacity)
    }
}

impl Eq for Request<'_> {}

/// The world's half of an event.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reply {
    /// An integer, or the bits of a float. The library's events fail with a negated Linux error number.
    pub result: i64,
    pub output: Vec<u8>,
}

/// A request with its reply, kept after the call. Equality ignores the site.
#[derive(Clone, Debug)]
pub struct Event {
    pub call: Call,
    pub scalars: SmallVec<[i64; MAX_ARGUMENTS]>,
    pub inputs: [Vec<u8>; 2],
    pub capacity: u32,
    pub site: u32,
    pub reply: Reply,
}

impl Event {
    pub fn new(request: &Request<'_>, reply: Reply) -> Self {
        let Request { call, scalars, inputs, capacity, site } = *request;
        Self { call: call.clone(), scalars: scalars.into(), inputs: inputs.map(Vec::from), capacity, site, reply }
    }

    pub fn request(&self) -> Request<'_> {
        let Self { call, scalars, inputs: [first, second], .. } = self;
        Request { call, scalars, inputs: [first, second], capacity: self.capacity, site: self.site }
    }
}

impl PartialEq for Event {
    fn eq(&self, other: &Self) -> bool {
        self.request() == other.request() && self.reply == other.reply
    }
}

impl Eq for Event {}

/// As a C call, with an output buffer shown as its capacity: `read(0, [4096])`.
impl fmt::Display for Request<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut scalars, mut inputs) = (self.scalars.iter().copied(), self.inputs.into_iter());
        write!(f, "{}(", self.call.name)?;
        for (index, param) in self.call.params.iter().enumerate() {
            if index > 0 {
                f.write_str(", ")?;
            }
            match *param {
                Param::Scalar(ty) => write_scalar(f, ty, scalars.next().unwrap_or_default())?,
                Param::Bytes | Param::String => write_bytes(f, inputs.next().unwrap_or_default())?,
                Param::Output => write!(f, "[{}]", self.capacity)?,
            }
        }
        f.write_char(')')
    }
}

/// The request, its result and any output: `read(0, [4096]) = 3 "42\n"`.
impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.request().fmt(f)?;
        if let Some(ty) = self.call.result {
            f.write_str(" = ")?;
            write_scalar(f, ty, self.reply.result)?;
        }
        if !self.reply.output.is_empty() {
            f.write_char(' ')?;
            write_bytes(f, &self.reply.output)?;
        }
        Ok(())
    }
}

fn write_scalar(f: &mut fmt::Formatter<'_>, ty: Type, value: i64) -> fmt::Result {
    match ty {
        Type::I32 | Type::I64 => write!(f, "{value}"),
        Type::F32 => write!(f, "{:?}", f32::from_bits(value as u32)),
        Type::F64 => write!(f, "{:?}", f64::from_bits(value as u64)),
    }
}

/// Only printable ASCII comes out, so guest bytes cannot drive a terminal.
fn write_bytes(f: &mut fmt::Formatter<'_>, bytes: &[u8]) -> fmt::Result {
    let shown = f.precision().unwrap_or(SHOWN_BYTES);
    f.write_char('"')?;
    for &byte in bytes.iter().take(shown) {
        match byte {
            b'\'' => f.write_char('\'')?,
            _ => write!(f, "{}", byte.escape_ascii())?,
        }
    }
    f.write_char('"')?;
    if bytes.len() > shown {
        write!(f, "... ({} bytes)", bytes.len())?;
    }
    Ok(())
}
