//! A world that answers the user's own external functions from a file, and leaves the other events to the host.
//!
//! The file is JSON Lines of `call` and `result`, in the order of the calls. A function without a result needs no
//! line. Lines about the library's events are skipped, so the JSON that `tandem trace show` prints is a script too.

use std::collections::{BTreeMap, VecDeque};

use serde::Deserialize;
use serde_json::Value;
use tandem_midend::value::Type;

use crate::calls::{CallKind, CallTable};
use crate::event::{Reply, Request, World};
use crate::integer_type::IntegerType;
use crate::outcome::Stop;

#[derive(Clone, Debug, Deserialize)]
struct Line {
    #[serde(skip)]
    number: usize,
    call: String,
    #[serde(default)]
    result: Value,
}

#[derive(Clone, Debug, Default)]
pub struct Script {
    name: String,
    lines: VecDeque<Line>,
}

#[derive(Debug, thiserror::Error)]
#[error("{name}:{line}: {problem}; each line is like {{\"call\": \"sensor\", \"result\": 7}}")]
pub struct ScriptError {
    name: String,
    line: usize,
    problem: String,
}

impl Script {
    /// Messages call the file `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, ScriptError> {
        let numbered = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
        let lines = numbered.map(|(number, line)| {
            let error = |problem: String| ScriptError { name: name.to_owned(), line: number, problem };
            let line: Line =
                serde_json::from_str(line).map_err(|problem| error(problem.to_string().replace(" line 1", "")))?;
            Ok(Line { number, ..line })
        });
        Ok(Self { name: name.to_owned(), lines: lines.collect::<Result<_, _>>()? })
    }

    /// Whether it answers nothing.
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The world in which this script answers the user's functions of `calls`. `integers` has the C types of their
    /// results, as far as those are known.
    pub fn over<W: World>(
        mut self,
        calls: &CallTable,
        integers: BTreeMap<String, IntegerType>,
        mut host: W,
    ) -> impl World + use<W> {
        let is = |name: &str, user: bool| {
            calls.calls().any(|call| call.name == name && matches!(call.kind, CallKind::User) == user)
        };
        self.lines.retain(|line| is(&line.call, true) || !is(&line.call, false));
        move |request: &Request<'_>, reply: &mut Reply| {
            if !matches!(request.call.kind, CallKind::User) {
                return host.answer(request, reply);
            }
            reply.result = self.next(request, integers.get(&*request.call.name)).map_err(Stop::Refused)?;
            Ok(())
        }
    }

    fn next(&mut self, request: &Request<'_>, integer: Option<&IntegerType>) -> Result<i64, String> {
        let line = self.lines.pop_front_if(|line| line.call == request.call.name);
        let Some(ty) = request.call.result else { return Ok(0) };
        let name = &self.name;
        let Line { number, result, .. } = line.ok_or_else(|| match self.lines.front() {
            Some(Line { number, call, .. }) => {
                format!("{name}:{number} answers `{}`, but the program calls {request}", call.escape_debug())
            }
            None if name.is_empty() => format!("nothing answers {request}; give its result with `--world FILE`"),
            None => format!("{name} has no answer left for {request}"),
        })?;
        let bits = if ty.is_float() { float_result(&result, ty) } else { integer_result(&result, ty, integer) };
        bits.map_err(|wanted| {
            format!("{name}:{number}: the result {result} does not fit `{}`, which gives {wanted}", request.call.name)
        })
    }
}

/// A string may hold what JSON has no number for, such as `inf`. The error says what would fit.
fn float_result(result: &Value, ty: Type) -> Result<i64, String> {
    let number = result.as_f64().or_else(|| result.as_str()?.parse().ok());
    let overflows = |number: f64| number.is_finite() && ty.float(ty.float_bits(number)).is_infinite();
    match number {
        Some(number) if !overflows(number) => Ok(ty.float_bits(number) as i64),
        _ if ty == Type::F32 => Err(format!("a `float`: a number of at most {:e} in size", f32::MAX)),
        _ => Err("a `double`: a number".into()),
    }
}

/// `true` is 1, and `5.0` is 5 for as long as a `double` holds every integer.
fn whole_number(value: &Value) -> Option<i128> {
    const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let with_point = || value.as_f64().filter(|number| number.fract() == 0.0 && number.abs() < EXACT);
    match value {
        Value::Bool(truth) => Some((*truth).into()),
        Value::Number(number) => number.as_i128().or_else(|| Some(with_point()? as i128)),
        _ => None,
    }
}

/// The error says what would fit.
fn integer_result(result: &Value, ty: Type, integer: Option<&IntegerType>) -> Result<i64, String> {
    let number = whole_number(result);
    // A trace shows every integer of full width as signed, so an unsigned one may be written either way.
    let bits = ty.size() * u8::BITS;
    let either_way = -(1 << (bits - 1))..=(1 << bits) - 1;
    let fitting = match integer {
        Some(integer) if integer.is_signed || integer.bits < bits => integer.values(),
        _ => either_way.clone(),
    };
    if let Some(number) = number.filter(|number| fitting.contains(number)) {
        return Ok(ty.signed(number as u64));
    }
    let name = integer.map_or_else(|| format!("{bits} bits"), |integer| format!("`{}`", integer.name));
    let values = integer.map_or(either_way, IntegerType::values);
    Err(format!("{name}: a whole number from {} to {}", values.start(), values.end()))
}
