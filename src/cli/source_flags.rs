//! The flags that say how C is read.

use std::path::PathBuf;

use clap::Args;
use tandem_driver::CompileOptions;
use tandem_frontend::globals::Visibility;
use tandem_frontend::{MacroOption, Standard};

use super::layout::Layout;

#[derive(Args)]
pub struct SourceFlags {
    /// Search a folder for headers
    #[arg(short = 'I', value_name = "DIR")]
    pub include_dirs: Vec<PathBuf>,
    /// Show no warnings
    #[arg(short = 'w', overrides_with = "no_warnings")]
    pub no_warnings: bool,
    #[command(flatten)]
    pub layout: Layout,
    #[arg(long = "macro", hide = true, value_parser = macro_option)]
    macros: Vec<MacroOption>,
    #[arg(long, hide = true, overrides_with = "pthread")]
    pthread: bool,
    #[arg(long = "warning", hide = true)]
    warning_flags: Vec<String>,
    #[arg(long, hide = true)]
    include: Vec<PathBuf>,
    #[arg(long, hide = true)]
    imacros: Vec<PathBuf>,
    #[arg(long, hide = true)]
    pub isystem: Vec<PathBuf>,
    #[arg(long, hide = true)]
    idirafter: Vec<PathBuf>,
    #[arg(long, hide = true)]
    iquote: Vec<PathBuf>,
    #[arg(long, hide = true, overrides_with = "nostdinc")]
    nostdinc: bool,
    #[arg(long, hide = true)]
    prefix_map: Vec<String>,
    #[arg(long, hide = true, overrides_with = "std")]
    std: Option<Standard>,
    #[arg(long, hide = true, overrides_with = "gnu_inline")]
    gnu_inline: Option<bool>,
    #[arg(long, hide = true, overrides_with = "hosted")]
    hosted: Option<bool>,
    #[arg(long, hide = true, overrides_with = "visibility", value_parser = visibility)]
    visibility: Option<Visibility>,
}

fn macro_option(text: &str) -> Result<MacroOption, &'static str> {
    match text.split_at_checked(1) {
        Some(("D", definition)) if !definition.is_empty() => Ok(MacroOption::Define(definition.into())),
        Some(("U", name)) if !name.is_empty() => Ok(MacroOption::Undefine(name.into())),
        _ => Err("-D and -U need the name of a macro"),
    }
}

fn visibility(text: &str) -> Result<Visibility, &'static str> {
    Visibility::named(text).ok_or("expected default, protected or hidden")
}

impl SourceFlags {
    /// Obeys them as if they came after the flags that `options` has from elsewhere.
    pub fn apply(&self, options: &mut CompileOptions) {
        options.omits_library_headers |= self.nostdinc;
        options.visibility = self.visibility.unwrap_or(options.visibility);

        let frontend = &mut options.frontend;
        frontend.quote_dirs.extend_from_slice(&self.iquote);
        frontend.include_dirs.extend_from_slice(&self.include_dirs);
        frontend.system_dirs.extend_from_slice(&self.isystem);
        frontend.after_dirs.extend_from_slice(&self.idirafter);
        frontend.macro_files.extend_from_slice(&self.imacros);
        frontend.forced_includes.extend_from_slice(&self.include);
        frontend.macros.extend(self.pthread.then(|| MacroOption::Define("_REENTRANT".into())));
        if self.hosted == Some(false) {
            frontend.warnings.obey("-ffreestanding");
            frontend.macros.push(MacroOption::Undefine("__STDC_HOSTED__".into()));
            frontend.macros.push(MacroOption::Define("__STDC_HOSTED__=0".into()));
        }
        frontend.macros.extend_from_slice(&self.macros);
        let prefixes = self.prefix_map.iter().filter_map(|map| map.rsplit_once('='));
        frontend.file_prefixes.extend(prefixes.map(|(old, new)| (old.to_owned(), new.to_owned())));
        frontend.standard = self.std.unwrap_or(frontend.standard);
        frontend.gnu_inline = self.gnu_inline.unwrap_or(frontend.gnu_inline);
        frontend.suppress_warnings |= self.no_warnings;
        self.warning_flags.iter().for_each(|flag| frontend.warnings.obey(flag));
        self.layout.apply(frontend);
    }
}
