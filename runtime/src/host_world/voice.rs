//! Where tandem's own messages about a run go, and how they name an option.

use std::path::{Path, PathBuf};

use super::{Capture, HostOptions};

/// How a run was started, which decides how the user can give it an option.
#[derive(Clone, Debug, Default)]
pub enum Start {
    /// Through the Rust API.
    #[default]
    Library,
    Command,
    /// As this executable from `tandem cc`.
    Built(PathBuf),
}

impl Start {
    pub(super) fn executable(&self) -> Option<&Path> {
        if let Self::Built(path) = self { Some(path) } else { None }
    }

    /// Rewrites each of the command's options that a message has between backquotes.
    pub fn fit(&self, message: &str) -> String {
        let is_quoted = [false, true].into_iter().cycle();
        let fit = |(piece, is_quoted): (&str, bool)| match self {
            _ if !is_quoted || !piece.starts_with("--") => piece.to_owned(),
            Self::Command => piece.to_owned(),
            Self::Built(_) if piece.contains(' ') => format!("TANDEM_RUN_FLAGS='{piece}'"),
            Self::Built(_) => format!("TANDEM_RUN_FLAGS={piece}"),
            Self::Library => match piece.split(' ').next().unwrap_or_default().trim_start_matches('-') {
                name @ ("dir" | "env" | "trusted" | "allow-run") => format!("Sandbox::{}", name.replace('-', "_")),
                _ => piece.to_owned(),
            },
        };
        message.split('`').zip(is_quoted).map(fit).collect::<Vec<_>>().join("`")
    }
}

/// Speaks to the listener, or else to the standard error if that is captured.
#[derive(Clone)]
pub struct Voice {
    listener: Option<fn(&str)>,
    captured_errors: Option<Capture>,
    start: Start,
}

impl Voice {
    pub fn of(options: &HostOptions) -> Self {
        Self { listener: options.listener, captured_errors: options.stderr.clone(), start: options.start.clone() }
    }

    pub fn say(&self, message: &str) {
        let message = self.start.fit(message);
        match (self.listener, &self.captured_errors) {
            (Some(listener), _) => listener(&message),
            (None, Some(errors)) => errors.append(format!("{message}\n").as_bytes()),
            (None, None) => {}
        }
    }
}
