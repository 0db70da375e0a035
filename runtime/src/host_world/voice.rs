//! Where tandem's own messages about a run go.

use super::{Capture, HostOptions};

/// Speaks to the listener, or else to the standard error if that is captured.
#[derive(Clone)]
pub struct Voice {
    listener: Option<fn(&str)>,
    captured_errors: Option<Capture>,
}

impl Voice {
    pub fn of(options: &HostOptions) -> Self {
        Self { listener: options.listener, captured_errors: options.stderr.clone() }
    }

    pub fn say(&self, message: &str) {
        match (self.listener, &self.captured_errors) {
            (Some(listener), _) => listener(message),
            (None, Some(errors)) => errors.append(format!("{message}\n").as_bytes()),
            (None, None) => {}
        }
    }
}
