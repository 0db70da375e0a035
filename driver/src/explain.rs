//! An outcome as a message, with its backtrace.

use tandem_runtime::{Frame, Outcome, list_threads};

/// The most lines of a backtrace that are shown.
const MAX_CALLERS: usize = 16;

/// The innermost frame of an outcome that is in the user's own code, or else the innermost of all.
pub fn place_of(outcome: &Outcome) -> Option<&Frame> {
    let frames = outcome.backtrace();
    frames.iter().find(|frame| !frame.is_in_library()).or(frames.first())
}

/// The place in the user's code comes first, with the library function that it called.
pub fn describe(outcome: &Outcome) -> String {
    let frames = outcome.backtrace();
    let innermost = frames.iter().position(|frame| !frame.is_in_library()).unwrap_or(0);
    let past_outermost = frames.iter().rposition(|frame| !frame.is_in_library()).map_or(frames.len(), |last| last + 1);

    let mut lines = vec![match outcome {
        Outcome::Undefined { report, .. } => format!("{report}\nnote: the calls in progress"),
        Outcome::Deadlock { threads } => format!("error: {outcome}{}", list_threads(threads)),
        _ => format!("error: {outcome}"),
    }];
    if let Some(frame) = frames.get(innermost) {
        let called = innermost.checked_sub(1).map(|inner| format!(", calling {}", frames[inner].function));
        lines.push(format!("  --> {frame}{}", called.unwrap_or_default()));
    }
    let callers = frames.get(innermost + 1..past_outermost).unwrap_or_default();
    let mut repeats = callers.chunk_by(|x, y| x == y);
    for repeat in repeats.by_ref().take(MAX_CALLERS) {
        let times = if repeat.len() > 1 { format!(" ({} times)", repeat.len()) } else { String::new() };
        lines.push(format!("  from {}{times}", repeat[0]));
    }
    if repeats.next().is_some() || frames.len() == Outcome::MAX_FRAMES {
        lines.push("  from further calls".into());
    }
    if outcome.heap_misuse().is_some() {
        lines
            .push("  = help: `tandem run --engine strict` shows the first misuse of the block, and its history".into());
    }
    lines.join("\n")
}
