//! Holds the arguments of a call against its `printf` or `scanf` format, where the text of that is known.

mod attribute;
mod directives;

use directives::{Base, Dialect, Reading, Wanted, shown};

use super::Parser;
use super::constant::Constant;
use super::layout_flags::short_wchar_warning;
use crate::diagnostic::Diagnostic;
use crate::fold::Scalar;
use crate::literal::Encoding;
use crate::options::Edition;
use crate::source::Loc;
use crate::typed::{BinaryOp, Definition, ExprId, ExprKind, GlobalId, InitItem, LocalId};
use crate::types::{FloatKind, FormatFamily, IntKind, Qualifiers, Type, TypeKind};
use crate::warnings::Warning;

/// One of the strings that a format argument may be.
enum Text {
    /// Without its terminator.
    Known(Vec<u8>),
    Unterminated,
    Unknown,
}

/// A call that has a format.
struct Call<'a> {
    family: FormatFamily,
    /// The place of the format.
    loc: Loc,
    /// What is to be formatted, unless that is in a `va_list`.
    arguments: Option<&'a [ExprId]>,
}

impl Parser<'_> {
    /// Looks at a call at `loc`, with its arguments converted. `named` is the function, if the call names one.
    pub(super) fn check_format(&mut self, callee: ExprId, named: Option<GlobalId>, args: &[ExprId], loc: Loc) {
        let declared = self.types.pointee(self.ty(callee)).and_then(|it| self.types.format_roles(it).format);
        let Some(format) = declared.or_else(|| self.standard_format(named?)) else { return };
        let Some(&string) = args.get(format.string as usize) else { return };
        let arguments = format.first.map(|first| args.get(first as usize..).unwrap_or_default());
        let call = Call { family: format.family, loc: self.exprs[string].loc, arguments };

        let mut texts = Vec::new();
        self.possible_texts(string, 0, &mut texts);
        let mut warnings = Vec::new();
        let unused: Vec<_> = texts.iter().map(|text| self.check_text(text, &call, &mut warnings)).collect();
        // Of two formats, as for a singular and a plural, one may leave out an argument that the other takes.
        let unused_by_all = if unused.contains(&None) { None } else { unused.into_iter().flatten().max() };
        if let Some((arguments, index)) = arguments.zip(unused_by_all) {
            let message = "the format does not use this argument";
            warnings.push(Diagnostic::warning(Warning::FormatExtraArgs, self.exprs[arguments[index]].loc, message));
        }
        if warnings.is_empty() || self.pp.cx.sources.is_system(loc) {
            return;
        }
        let has_prototype =
            named.and_then(|id| self.types.signature(self.globals[id].ty)).is_some_and(|it| it.prototyped);
        let is_builtin_in_gcc = has_prototype && !self.pp.options.warnings.has_no_builtins;
        let is_unknown_to_gcc = declared.is_none() && !is_builtin_in_gcc;
        warnings.dedup();
        for mut warning in warnings {
            warning.loc = self.pp.cx.sources.outside_system_macros(warning.loc);
            self.pp.cx.report_for_token(loc, warning.unknown_to_gcc_if(is_unknown_to_gcc));
        }
    }

    /// Remembers the string that a `const` array in a function holds, since it may be used as a format.
    pub(super) fn note_local_string(&mut self, local: LocalId, items: &[InitItem]) {
        let ty = self.locals[local].ty;
        if let [InitItem { value: Some(value), .. }] = *items
            && ty.is_const()
            && self.is_char_array(ty)
            && let ExprKind::Load(place) = self.exprs[value].kind
            && let ExprKind::Global(string) = self.exprs[place].kind
            && self.symbols.facts[string].is_string
        {
            self.local_strings.insert(local, string);
        }
    }

    fn is_char_array(&self, ty: Type) -> bool {
        !ty.is_volatile() && self.types.element(ty).is_some_and(|element| self.types.plain(element) == Type::CHAR)
    }

    /// Appends what the string `offset` bytes past `pointer` may be.
    fn possible_texts(&mut self, pointer: ExprId, offset: i128, texts: &mut Vec<Text>) {
        match self.exprs[pointer].kind {
            ExprKind::Cast(operand) => self.possible_texts(operand, offset, texts),
            ExprKind::Conditional(condition, then, otherwise) => {
                let truth = self.known_truth(condition);
                for (arm, is_dead) in [(then, truth == Some(false)), (otherwise, truth == Some(true))] {
                    if !is_dead {
                        self.possible_texts(arm, offset, texts);
                    }
                }
            }
            ExprKind::Binary(BinaryOp::PointerAdd, start, count) if self.types.stride(self.ty(start)) == 1 => {
                match self.known_value(count).and_then(|known| known.bits()) {
                    Some(bits) => self.possible_texts(start, offset.saturating_add(bits as i128), texts),
                    None => texts.push(Text::Unknown),
                }
            }
            ExprKind::Call(callee, args) => {
                let roles = self.types.pointee(self.ty(callee)).map(|function| self.types.format_roles(function));
                let indices = roles.unwrap_or_default().passed_on();
                let sources: Vec<ExprId> = indices.filter_map(|index| args.get(index, &self.expr_lists)).collect();
                texts.extend(sources.is_empty().then_some(Text::Unknown));
                sources.into_iter().for_each(|source| self.possible_texts(source, offset, texts));
            }
            ExprKind::AddressOf(place) => match self.exprs[place].kind {
                ExprKind::Deref(inner) if !self.types.is_array(self.ty(place)) => {
                    self.possible_texts(inner, offset, texts);
                }
                _ => texts.push(self.text_of_array(place, offset).unwrap_or(Text::Unknown)),
            },
            _ => texts.push(Text::Unknown),
        }
    }

    /// The string from `offset` on in `array`, if that is a literal or a `const` array with known contents.
    fn text_of_array(&self, array: ExprId, offset: i128) -> Option<Text> {
        let global = match self.exprs[array].kind {
            ExprKind::Global(id) => &self.globals[id],
            ExprKind::Local(local) => &self.globals[*self.local_strings.get(&local)?],
            _ => return None,
        };
        let Definition::Object(object) = &global.definition else { return None };
        if !global.read_only || global.attributes.weak || !self.is_char_array(global.ty) {
            return None;
        }
        let size = self.types.size_of(self.ty(array)) as usize;
        let start = usize::try_from(offset).ok().filter(|&start| start < size)?;
        // The zeros at the end of an object are not stored.
        let stored = object.bytes.get(start..size.min(object.bytes.len())).unwrap_or_default();
        let length = memchr::memchr(0, stored).unwrap_or(stored.len());
        Some(if start + length < size { Text::Known(stored[..length].to_vec()) } else { Text::Unterminated })
    }

    /// Appends the warnings for one format. Gives the first of the arguments at the end that it surely leaves unused.
    fn check_text(&self, text: &Text, call: &Call<'_>, warnings: &mut Vec<Diagnostic>) -> Option<usize> {
        let at_format = |message: String| Diagnostic::warning(Warning::Format, call.loc, message);
        let text = match text {
            Text::Known(text) if !text.is_empty() => text,
            Text::Known(_) | Text::Unknown => return None,
            Text::Unterminated => {
                warnings.push(at_format("this format has no null character at its end".into()));
                return None;
            }
        };
        let allocates_with_a = self.pp.options.standard.edition == Edition::C89;
        let reading =
            directives::read(text, Dialect { family: call.family, target: self.types.target, allocates_with_a });
        warnings.extend(reading.problems.iter().cloned().map(at_format));
        if self.pp.options.layout.short_wchar {
            let wide = reading.wanted.iter().filter(|wanted| wanted.base == Base::WideChar);
            warnings.extend(wide.map(|wanted| short_wchar_warning(&subject(wanted), call.loc)));
        }

        let arguments = call.arguments?;
        for wanted in &reading.wanted {
            let Some(&argument) = arguments.get(wanted.index) else {
                let message = format!("{} takes {}, but has no argument", subject(wanted), self.show_wanted(wanted));
                warnings.push(at_format(message));
                return None;
            };
            warnings.extend(self.check_argument(wanted, argument, call.family));
        }
        if reading.is_cut_short {
            return None;
        }
        self.first_unused(&reading, arguments, call, warnings)
    }

    fn first_unused(
        &self,
        reading: &Reading<'_>,
        arguments: &[ExprId],
        call: &Call<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<usize> {
        let mut is_used = vec![false; arguments.len()];
        reading.wanted.iter().for_each(|wanted| is_used[wanted.index] = true);
        let end = is_used.iter().rposition(|&is_used| is_used).map_or(0, |last| last + 1);
        // To reach a later argument, the function must know the types of those before it. `scanf` takes only pointers.
        let can_be_skipped =
            |index| call.family == FormatFamily::Scanf && self.types.is_pointer(self.ty(arguments[index]));
        if let Some(index) = (0..end).find(|&index| !is_used[index] && !can_be_skipped(index)) {
            let message = "the format skips this argument, but uses a later one";
            warnings.push(Diagnostic::warning(Warning::Format, self.exprs[arguments[index]].loc, message));
        }
        (end < arguments.len()).then_some(end)
    }

    fn check_argument(&self, wanted: &Wanted<'_>, argument: ExprId, family: FormatFamily) -> Option<Diagnostic> {
        let ty = self.ty(argument);
        let warning = |message| Diagnostic::warning(Warning::Format, self.exprs[argument].loc, message);
        let base = (0..wanted.pointers).try_fold(ty, |ty, _| self.types.pointee(ty));
        if base.is_some_and(|base| self.suits(wanted, base)) || self.is_suitable_bit_field(wanted, argument) {
            let problem = wanted.is_written.then(|| self.problem_with_destination(argument)).flatten()?;
            return Some(warning(format!("{} writes through this argument, which {problem}", subject(wanted))));
        }
        let message = format!("{} takes {}, not `{}`", subject(wanted), self.show_wanted(wanted), self.show(ty));
        let wants_long = matches!(wanted.base, Base::Int(IntKind::Long | IntKind::UnsignedLong));
        let is_long_in_gcc = match wanted.pointers {
            0 => self.has_library_long(argument),
            _ => base.is_some_and(|base| self.types.is_library_long(base)),
        };
        let mut warning = warning(message).unknown_to_gcc_if(wants_long && is_long_in_gcc);
        warning.help = base.and_then(|base| self.advice_on_length(wanted, base, family));
        Some(warning)
    }

    /// Whether `ty` will do for the base of `wanted`. An integer of the other sign does.
    fn suits(&self, wanted: &Wanted<'_>, ty: Type) -> bool {
        let wide_char = Encoding::Wide.under(self.pp.options.layout).unit();
        match (wanted.base, self.types.kind(ty)) {
            (Base::Void, _) => true,
            (Base::Float(wanted), TypeKind::Float(kind)) => wanted == kind,
            (Base::Int(wanted), TypeKind::Int(kind)) => wanted.to_unsigned() == kind.to_unsigned(),
            (Base::Int(wanted), TypeKind::Enum(id)) => wanted == self.types.enums[id].underlying,
            (Base::WideChar, TypeKind::Int(kind)) => wide_char.to_unsigned() == kind.to_unsigned(),
            _ => false,
        }
    }

    /// To gcc, a bit-field as wide as its type has that type, and is not promoted to `int`.
    fn is_suitable_bit_field(&self, wanted: &Wanted<'_>, argument: ExprId) -> bool {
        let ExprKind::Cast(field) = self.exprs[argument].kind else { return false };
        let ty = self.ty(field);
        let is_whole = self.bit_width(field).is_some_and(|width| u32::from(width) == self.types.width(ty));
        is_whole && wanted.pointers == 0 && self.suits(wanted, ty)
    }

    fn problem_with_destination(&self, pointer: ExprId) -> Option<&'static str> {
        match self.evaluate(pointer, false) {
            Some(Constant::Scalar(Scalar::Int(0))) => Some("is a null pointer"),
            Some(Constant::Address(global, _)) if self.symbols.facts[global].is_string => Some("is a string literal"),
            _ => {
                let is_const = self.types.pointee(self.ty(pointer))?.qualifiers().contains(Qualifiers::CONST);
                is_const.then_some("points to a `const` object")
            }
        }
    }

    fn show_wanted(&self, wanted: &Wanted<'_>) -> String {
        let base = match wanted.base {
            Base::Int(kind) => kind.spelling(),
            Base::Float(FloatKind::Float) => "float",
            Base::Float(FloatKind::Double) => "double",
            Base::Float(FloatKind::LongDouble) => "long double",
            Base::WideChar => "wchar_t",
            Base::Void => "void",
        };
        let declarator = "*".repeat(wanted.pointers as usize);
        format!("`{}`", format!("{base} {declarator}").trim_end())
    }

    /// Names the directive with the length that suits `ty`, if the length is all that is wrong with it.
    fn advice_on_length(&self, wanted: &Wanted<'_>, ty: Type, family: FormatFamily) -> Option<String> {
        let (&conversion, before) = wanted.directive.split_last().filter(|_| !wanted.is_star)?;
        let length = match (wanted.base, self.types.kind(ty)) {
            (Base::Int(_), TypeKind::Int(kind)) if !b"cCs]".contains(&conversion) => match kind.to_unsigned() {
                IntKind::UnsignedChar => "hh",
                IntKind::UnsignedShort => "h",
                IntKind::UnsignedInt => "",
                IntKind::UnsignedLong => "l",
                IntKind::UnsignedLongLong => "ll",
                _ => return None,
            },
            (Base::Float(_), TypeKind::Float(FloatKind::LongDouble)) => "L",
            (Base::Float(_), TypeKind::Float(FloatKind::Double)) if family == FormatFamily::Scanf => "l",
            (Base::Float(_), TypeKind::Float(_)) => "",
            _ => return None,
        };
        let before = shown(before);
        let start = before.trim_end_matches(|letter| "hlLqjzZt".contains(letter));
        let conversion = char::from(conversion);
        let advice = format!("write `{start}{length}{conversion}`");
        let may_be_size = self.types.plain(ty) == self.types.size_t();
        Some(if may_be_size { format!("{advice} (`{start}z{conversion}` for a `size_t`)") } else { advice })
    }
}

/// What a message calls the part of a format that wants an argument.
fn subject(wanted: &Wanted<'_>) -> String {
    format!("{}`{}`", if wanted.is_star { "the `*` of " } else { "" }, shown(wanted.directive))
}
