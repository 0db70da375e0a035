//! The attributes `format` and `format_arg`, and the functions that have the first without saying so.

use crate::diagnostic::Diagnostic;
use crate::parse::attribute::{Attributes, bare};
use crate::parse::{Parsed, Parser};
use crate::source::Loc;
use crate::token::TokenKind;
use crate::typed::{GlobalId, Linkage};
use crate::types::{Format, FormatFamily, FormatRoles, Signature, Type, TypeKind};
use crate::warnings::Warning;

/// The functions of ISO C, with the index of each one's format. Those that start with `v` take a `va_list`.
const STANDARD_FUNCTIONS: [(&str, FormatFamily, u32); 7] = [
    ("printf", FormatFamily::Printf, 0),
    ("fprintf", FormatFamily::Printf, 1),
    ("sprintf", FormatFamily::Printf, 1),
    ("snprintf", FormatFamily::Printf, 2),
    ("scanf", FormatFamily::Scanf, 0),
    ("fscanf", FormatFamily::Scanf, 1),
    ("sscanf", FormatFamily::Scanf, 1),
];

/// The starts of the kinds of format that gcc knows and that are not checked here.
const UNCHECKED_FAMILIES: [&str; 5] = ["strftime", "strfmon", "gcc_", "asm_fprintf", "NSString"];

impl Parser<'_> {
    /// Only warnings depend on these attributes, and an earlier release did not read their arguments.
    pub(in crate::parse) fn reads_format_attributes(&self) -> bool {
        self.pp.cx.gives_warnings() && !self.pp.options.lenient
    }

    /// `( word , position , position )`, after the `format` at `loc`
    pub(in crate::parse) fn format_attribute(&mut self, attributes: &mut Attributes, loc: Loc) -> Parsed<()> {
        const USAGE: &str = "it takes a kind and two positions, as in `format(printf, 1, 2)`";
        if !self.at(TokenKind::LeftParen) || !self.peek().is_word() {
            self.ignore_attribute(loc, USAGE);
            return Ok(());
        }
        self.advance();
        let word = self.advance();
        let mut positions = Vec::new();
        while self.eat(TokenKind::Comma) {
            positions.push(self.nested(Self::position)?);
        }
        self.expect(TokenKind::RightParen)?;
        let [Some(string @ 1..), Some(first)] = positions[..] else {
            self.ignore_attribute(loc, USAGE);
            return Ok(());
        };
        let name = self.text(word.name);
        let family = match bare(&name).trim_start_matches("gnu_") {
            "printf" => FormatFamily::Printf,
            "scanf" => FormatFamily::Scanf,
            other => {
                if !UNCHECKED_FAMILIES.iter().any(|start| other.starts_with(start)) {
                    self.warn(Warning::Format, word.loc, format!("`{name}` is no kind of format, so this is ignored"));
                }
                return Ok(());
            }
        };
        attributes.format_roles.format = Some(Format { family, string: string - 1, first: first.checked_sub(1) });
        attributes.format_loc = loc;
        Ok(())
    }

    /// `( position )`, after the `format_arg` at `loc`
    pub(in crate::parse) fn format_arg_attribute(&mut self, attributes: &mut Attributes, loc: Loc) -> Parsed<()> {
        let has_argument = self.at(TokenKind::LeftParen) && self.peek().kind != TokenKind::RightParen;
        let position = if has_argument { self.in_parentheses(Self::position)? } else { None };
        match position {
            Some(position @ 1..=u32::BITS) => {
                attributes.format_roles.passed_on |= 1 << (position - 1);
                attributes.format_loc = loc;
            }
            _ => self.ignore_attribute(loc, "it takes the position of a parameter, as in `format_arg(1)`"),
        }
        Ok(())
    }

    /// `position: assignment-expression`. Gives `None` unless it is a constant that can count parameters.
    fn position(&mut self) -> Parsed<Option<u32>> {
        let value = self.assignment_expression()?;
        Ok(self.integer_constant(value, false).and_then(|number| number.try_into().ok()))
    }

    fn ignore_attribute(&mut self, loc: Loc, reason: &str) {
        self.warn(Warning::Attributes, loc, format!("this attribute is ignored: {reason}"));
    }

    /// `ty`, with the roles that `attributes` give to the parameters of the function that it is or leads to.
    pub(in crate::parse) fn with_format_roles(&mut self, ty: Type, attributes: &Attributes) -> Type {
        let problem = match self.types.kind(ty) {
            TypeKind::Error => return ty,
            TypeKind::Pointer(pointee) => {
                let pointee = self.with_format_roles(pointee, attributes);
                return self.types.pointer_to(pointee).qualified(ty.qualifiers());
            }
            TypeKind::Array(element, length) => {
                let element = self.with_format_roles(element, attributes);
                return self.types.array_of(element, length).qualified(ty.qualifiers());
            }
            _ => match self.types.signature(ty) {
                Some(signature) => self.problem_with_roles(signature, attributes.format_roles),
                None => Some("it belongs to a function, or to a pointer to one"),
            },
        };
        let Some(problem) = problem else { return self.types.with_format_roles(ty, attributes.format_roles) };
        // gcc may give it to the function that this one returns a pointer to.
        let returns_function = self.types.signature(ty).is_some_and(|it| self.types.signature(it.result).is_some());
        let message = format!("this attribute is ignored: {problem}");
        let warning = Diagnostic::warning(Warning::Attributes, attributes.format_loc, message);
        self.pp.cx.report(warning.unknown_to_gcc_if(returns_function));
        ty
    }

    fn problem_with_roles(&self, signature: &Signature, roles: FormatRoles) -> Option<&'static str> {
        let is_string = |ty: &Type| self.types.pointee(*ty).is_some_and(|it| self.types.plain(it) == Type::CHAR);
        let mut strings = roles.format.map(|format| format.string as usize).into_iter().chain(roles.passed_on());
        let first = roles.format.and_then(|format| format.first);
        if !signature.prototyped {
            None
        } else if !strings.all(|index| signature.params.get(index).is_some_and(is_string)) {
            Some("the position of the format is not that of a `char *` parameter")
        } else if first.is_some_and(|first| !signature.variadic || first as usize != signature.params.len()) {
            Some("its last position must be that of the `...`, or 0")
        } else if roles.passed_on != 0 && !is_string(&signature.result) {
            Some("the function does not return a string")
        } else {
            None
        }
    }

    /// The format of a function of ISO C, however it was declared, unless its type shows that it is something else.
    pub(super) fn standard_format(&self, id: GlobalId) -> Option<Format> {
        let global = &self.globals[id];
        let without_v = global.name.strip_prefix('v');
        let stem = without_v.unwrap_or(&global.name);
        let &(_, family, string) = STANDARD_FUNCTIONS.iter().find(|(name, ..)| *name == stem)?;
        let format = Format { family, string, first: without_v.is_none().then_some(string + 1) };
        let signature = self.types.signature(global.ty)?;
        let roles = FormatRoles { format: Some(format), passed_on: 0 };
        let is_standard = global.linkage == Linkage::External
            && signature.result == Type::INT
            && self.problem_with_roles(signature, roles).is_none();
        is_standard.then_some(format)
    }
}
