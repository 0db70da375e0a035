//! An event as a Rust closure sees it, and the closure's answer.

use std::fmt;

use tandem_runtime::{Argument, IntegerType, Reply, Request};

/// What a program asks of its world. It displays as a C call: `write(1, "total 42\n")`.
///
/// The library's calls are listed in the manual's page on traces.
pub struct Call<'a>(pub(crate) &'a Request<'a>);

impl<'a> Call<'a> {
    /// The name, as traces show it.
    pub fn name(&self) -> &'a str {
        &self.0.call.name
    }

    /// An integer or pointer argument, sign-extended. For an output buffer it is the capacity.
    pub fn int(&self, index: usize) -> Option<i64> {
        match self.0.arguments().nth(index)? {
            Argument::Int(number) => Some(number),
            Argument::Capacity(capacity) => Some(capacity.into()),
            _ => None,
        }
    }

    /// A floating-point argument.
    pub fn float(&self, index: usize) -> Option<f64> {
        if let Argument::Float(number) = self.0.arguments().nth(index)? { Some(number) } else { None }
    }

    /// An argument that is a string or a buffer.
    pub fn bytes(&self, index: usize) -> Option<&'a [u8]> {
        if let Argument::Bytes(bytes) = self.0.arguments().nth(index)? { Some(bytes) } else { None }
    }
}

impl fmt::Display for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The result of a call. A number is converted to the call's own type.
#[derive(Clone, Debug)]
pub struct Answer {
    int: i64,
    float: f64,
    bytes: Vec<u8>,
}

impl Answer {
    /// An integer. The library's calls fail with a negated Linux error number.
    pub fn int(number: i64) -> Self {
        Self { int: number, float: number as f64, bytes: Vec::new() }
    }

    /// A floating-point number.
    pub fn float(number: f64) -> Self {
        Self { int: number as i64, float: number, bytes: Vec::new() }
    }

    /// Bytes for the call's output buffer, with their count as the result, as `read` gives.
    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        Self { bytes: bytes.clone(), ..Self::int(bytes.len() as i64) }
    }

    /// `integer` is the C type of the call's result, where that is an integer type and is known.
    pub(crate) fn for_request(self, request: &Request<'_>, integer: Option<&IntegerType>) -> Reply {
        let result = match request.call.result {
            Some(ty) if ty.is_float() => ty.float_bits(self.float) as i64,
            _ => integer.map_or(self.int, |ty| ty.convert(self.int)),
        };
        Reply { result, output: self.bytes }
    }
}
