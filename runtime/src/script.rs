//! A world that answers the user's own external functions from a file, and leaves the other events to the host.
//!
//! The file is JSON Lines of `call` and `result`, in the order of the calls. A function without a result needs no
//! line. Lines about the library's events are skipped, so the JSON that `tandem trace show` prints is a script too.

use std::collections::VecDeque;

use serde::Deserialize;
use serde_json::Value;
use tandem_midend::value::Type;

use crate::calls::{CallKind, CallTable};
use crate::event::{Reply, Request, World};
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
    pub fn parse(name: &str, text: &str) -> Result<Self, ScriptError> {
        let numbered =
            (1..).zip(text.trim_start_matches('\u{FEFF}').lines()).filter(|(_, line)| !line.trim().is_empty());
        let lines = numbered.map(|(number, line)| {
            let error = |problem: String| ScriptError { name: name.to_owned(), line: number, problem };
            let line: Line =
                serde_json::from_str(line).map_err(|problem| error(problem.to_string().replace(" line 1", "")))?;
            Ok(Line { number, ..line })
        });
        Ok(Self { name: name.to_owned(), lines: lines.collect::<Result<_, _>>()? })
    }

    /// The world in which this script answers the user's functions of `calls`.
    pub fn over<W: World>(mut self, calls: &CallTable, mut host: W) -> impl World + use<W> {
        let is = |name: &str, user: bool| {
            calls.calls().any(|call| call.name == name && matches!(call.kind, CallKind::User) == user)
        };
        self.lines.retain(|line| is(&line.call, true) || !is(&line.call, false));
        move |request: &Request<'_>, reply: &mut Reply| match request.call.kind {
            CallKind::User => self.next(request).map(|result| reply.result = result).map_err(Stop::Refused),
            _ => host.answer(request, reply),
        }
    }

    fn next(&mut self, request: &Request<'_>) -> Result<i64, String> {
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
        let integer = result.as_i64().or(result.as_bool().map(i64::from));
        let bits = match ty {
            Type::F32 | Type::F64 => {
                result.as_f64().or_else(|| result.as_str()?.parse().ok()).map(|x| ty.float_bits(x) as i64)
            }
            Type::I32 => integer.filter(|&n| n >= i32::MIN.into() && n <= u32::MAX.into()).map(|n| (n as i32).into()),
            Type::I64 => integer.or(result.as_u64().map(|n| n as i64)),
        };
        bits.ok_or_else(|| {
            format!("{name}:{number}: the result {result} does not fit the type of `{}`", request.call.name)
        })
    }
}
