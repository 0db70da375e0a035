//! Builtins: telling them by name, and those that concern types and control.

use super::atomic::Atomic;
use super::constant::Constant;
use super::expression::Arguments;
use super::numeric::Numeric;
use super::{Failed, Parsed, Parser, library_names};
use crate::source::Loc;
use crate::token::TokenKind;
use crate::typed::{BinaryOp, Builtin, Definition, Effects, ExprId, ExprKind, UnaryOp};
use crate::types::{IntKind, Type, TypeKind};

/// Reads what follows a builtin's name, which is at the given place.
type Reader<'a> = fn(&mut Parser<'a>, Loc) -> Parsed<ExprId>;

enum Kind<'a, 'n> {
    Special(Reader<'a>),
    Numeric(Numeric),
    Atomic(Atomic),
    Library(&'n str),
}

/// Whether `name` is a builtin that tandem has.
pub(crate) fn is_builtin(name: &str) -> bool {
    kind(name).is_some()
}

fn kind<'a>(name: &str) -> Option<Kind<'a, '_>> {
    let Some(name) = name.strip_prefix("__builtin_") else { return Atomic::named(name).map(Kind::Atomic) };
    let library = || library_names::has_function(name).then_some(Kind::Library(name));
    special(name).map(Kind::Special).or_else(|| Numeric::named(name).map(Kind::Numeric)).or_else(library)
}

fn special<'a>(name: &str) -> Option<Reader<'a>> {
    Some(match name {
        "offsetof" => |this, loc| this.in_parentheses(|this| this.offset_of(loc)),
        "types_compatible_p" => |this, loc| this.in_parentheses(|this| this.types_compatible(loc)),
        "choose_expr" => |this, _| this.in_parentheses(Parser::choose_expression),
        "constant_p" => Parser::is_constant,
        "classify_type" => Parser::classify_type,
        "object_size" | "dynamic_object_size" => Parser::unknown_object_size,
        "strlen" => Parser::string_length,
        "va_start" | "c23_va_start" => Parser::va_start,
        "va_arg" => |this, loc| this.in_parentheses(|this| this.va_arg(loc)),
        "va_copy" => Parser::va_copy,
        "va_end" => Parser::va_end,
        "prefetch" | "__clear_cache" => |this, loc| {
            let (args, nothing) = (this.argument_values(0, loc)?, this.nothing(loc));
            Ok(this.after_effects_of(&args, nothing))
        },
        "expect" | "expect_with_probability" => Parser::expectation,
        "assume_aligned" => |this, loc| {
            let args = this.argument_values(2, loc)?;
            let pointer = this.cast(args[0], Type::VOID_POINTER, loc)?;
            Ok(this.after_effects_of(&args[1..], pointer))
        },
        "unreachable" => {
            |this, loc| this.fixed_arguments(loc).map(|[]| this.node(ExprKind::Unreachable, Type::VOID, loc))
        }
        "alloca" => |this, loc| this.fixed_arguments(loc).and_then(|[size]| this.alloca(size, loc)),
        "trap" => |this, loc| this.primitive(Builtin::Trap, [], Type::VOID, loc),
        "setjmp" => |this, loc| this.primitive(Builtin::SetJmp, [Type::VOID_POINTER], Type::INT, loc),
        "longjmp" => |this, loc| this.primitive(Builtin::LongJmp, [Type::VOID_POINTER, Type::INT], Type::VOID, loc),
        "launch" => |this, loc| this.primitive(Builtin::Launch, [Type::VOID_POINTER], Type::VOID, loc),
        "stack_save" => |this, loc| this.primitive(Builtin::StackSave, [], Type::VOID_POINTER, loc),
        "stack_restore" => |this, loc| this.primitive(Builtin::StackRestore, [Type::VOID_POINTER], Type::VOID, loc),
        "heap_pointer" => |this, loc| this.primitive(Builtin::HeapPointer, [], Type::VOID_POINTER, loc),
        "set_heap_pointer" => {
            |this, loc| this.primitive(Builtin::SetHeapPointer, [Type::VOID_POINTER], Type::VOID, loc)
        }
        "frame_address" => |this, loc| match this.in_parentheses(Parser::constant_expression)? {
            0 => Ok(this.builtin_node(Builtin::FrameAddress, &[], Type::VOID_POINTER, loc)),
            _ => this.unsupported(loc, "the frame addresses of callers"),
        },
        "LINE" => |this, loc| {
            let line = this.pp.cx.sources.resolve(loc).map_or(0, |position| position.line);
            this.fixed_arguments(loc).map(|[]| this.int(line.into(), Type::INT, loc))
        },
        "FILE" => |this, loc| {
            let file = this.pp.cx.sources.resolve(loc).map(|position| position.file).unwrap_or_default();
            let units: Vec<u32> = file.bytes().map(u32::from).collect();
            this.fixed_arguments(loc).map(|[]| this.string_object(&units, IntKind::Char, loc))
        },
        "FUNCTION" => |this, loc| this.fixed_arguments(loc).map(|[]| this.function_name(loc)),
        "bswap128" => Parser::swap_bytes_of_int128,
        "complex" => Parser::make_complex,
        "creal" | "crealf" | "creall" => {
            |this, loc| this.fixed_arguments(loc).and_then(|[z]| this.complex_part(z, 0, loc))
        }
        "cimag" | "cimagf" | "cimagl" => {
            |this, loc| this.fixed_arguments(loc).and_then(|[z]| this.complex_part(z, 1, loc))
        }
        "conj" | "conjf" | "conjl" => |this, loc| match this.fixed_arguments(loc)? {
            [z] if this.types.is_complex(this.ty(z)) => this.unary(Some(UnaryOp::Complement), z, loc),
            [z] => this.call_library("conj", vec![z], loc),
        },
        _ => return None,
    })
}

impl Parser<'_> {
    /// Reads the rest of the use of `name`, if that is a builtin.
    pub(super) fn builtin(&mut self, name: &str, loc: Loc) -> Parsed<Option<ExprId>> {
        match kind(name) {
            Some(Kind::Special(read)) => read(self, loc).map(Some),
            Some(Kind::Numeric(numeric)) => self.numeric_builtin(numeric, loc).map(Some),
            Some(Kind::Atomic(atomic)) => self.atomic_builtin(atomic, loc).map(Some),
            Some(Kind::Library(name)) => Ok(self.library_function(name, loc)),
            None if name.starts_with("__builtin_") => self.fail(loc, format!("the builtin `{name}` is not supported")),
            None => Ok(None),
        }
    }

    /// Exactly `N` arguments, as they are written.
    pub(super) fn fixed_arguments<const N: usize>(&mut self, loc: Loc) -> Parsed<[ExprId; N]> {
        let args = self.arguments()?;
        args[..].try_into().or_else(|_| self.wrong_argument_count(None, N, false, args.len(), loc))
    }

    /// The values of at least `least` arguments.
    pub(super) fn argument_values(&mut self, least: usize, loc: Loc) -> Parsed<Arguments> {
        let args = self.arguments()?;
        if args.len() < least {
            return self.wrong_argument_count(None, least, true, args.len(), loc);
        }
        args.into_iter().map(|arg| self.value(arg)).collect()
    }

    /// `value`, after those of the `ignored` arguments that do something.
    pub(super) fn after_effects_of(&mut self, ignored: &[ExprId], value: ExprId) -> ExprId {
        let setup: Vec<ExprId> =
            ignored.iter().copied().filter(|&arg| self.exprs[arg].effects != Effects::NONE).collect();
        self.after(&setup, value)
    }

    fn primitive<const N: usize>(
        &mut self,
        builtin: Builtin,
        params: [Type; N],
        result: Type,
        loc: Loc,
    ) -> Parsed<ExprId> {
        let mut args = self.fixed_arguments::<N>(loc)?;
        for (arg, param) in args.iter_mut().zip(params) {
            *arg = self.convert_as_if_assigned(*arg, param, "pass")?;
        }
        Ok(self.builtin_node(builtin, &args, result, loc))
    }

    /// `type-name , identifier (. identifier | [ expression ])*`
    fn offset_of(&mut self, loc: Loc) -> Parsed<ExprId> {
        let mut ty = self.type_name()?;
        self.expect(TokenKind::Comma)?;
        let size_t = self.types.size_t();
        let mut offset = self.int(0, size_t, loc);
        let mut is_member = true;
        loop {
            let step = if is_member {
                let name = self.expect_identifier()?;
                let mut bytes = 0;
                for index in self.member_path(ty, name)? {
                    let member = self.types.member(ty, index);
                    if member.bits.is_some() {
                        return self.fail(name.loc, "a bit-field has no offset in bytes");
                    }
                    (ty, bytes) = (member.ty, bytes + member.offset);
                }
                self.int(bytes.into(), size_t, loc)
            } else {
                ty = self
                    .types
                    .element(ty)
                    .map_or_else(|| self.fail(loc, format!("`{}` is not an array", self.show(ty))), Ok)?;
                let index = self.expression()?;
                let index = self.integer_value(index, "an index")?;
                self.expect(TokenKind::RightBracket)?;
                let (index, size) = (self.convert(index, size_t), self.size_expression(ty, loc));
                self.binary(BinaryOp::Mul, index, size, loc)?
            };
            offset = self.binary(BinaryOp::Add, offset, step, loc)?;
            is_member = self.eat(TokenKind::Dot);
            if !is_member && !self.eat(TokenKind::LeftBracket) {
                return Ok(offset);
            }
        }
    }

    /// `type-name , type-name`
    fn types_compatible(&mut self, loc: Loc) -> Parsed<ExprId> {
        let first = self.type_name()?;
        self.expect(TokenKind::Comma)?;
        let second = self.type_name()?;
        Ok(self.int(self.types.compatible_unqualified(first, second).into(), Type::INT, loc))
    }

    /// `constant-expression , assignment-expression , assignment-expression`
    fn choose_expression(&mut self) -> Parsed<ExprId> {
        let holds = self.constant_expression()? != 0;
        let first = self.choice(holds)?;
        let second = self.choice(!holds)?;
        Ok(if holds { first } else { second })
    }

    /// `, assignment-expression`
    fn choice(&mut self, is_chosen: bool) -> Parsed<ExprId> {
        self.expect(TokenKind::Comma)?;
        let start = self.pp.cx.mark();
        let value = self.assignment_expression()?;
        if !is_chosen {
            self.withdraw_since(start);
        }
        Ok(value)
    }

    fn is_constant(&mut self, loc: Loc) -> Parsed<ExprId> {
        let value = self.argument_values(1, loc)?[0];
        let is_constant = match self.evaluate(value, false) {
            Some(Constant::Address(global, offset)) => self.symbols.facts[global].is_string && offset == 0,
            constant => constant.is_some(),
        };
        Ok(self.int(is_constant.into(), Type::INT, loc))
    }

    fn classify_type(&mut self, loc: Loc) -> Parsed<ExprId> {
        let value = self.argument_values(1, loc)?[0];
        let class = match self.types.kind(self.ty(value)) {
            TypeKind::Int(_) | TypeKind::Enum(_) => 1,
            TypeKind::Pointer(_) => 5,
            TypeKind::Float(_) => 8,
            TypeKind::Complex(_) => 9,
            TypeKind::Record(id) => 12 + u64::from(self.types.records[id].is_union),
            _ => 0,
        };
        Ok(self.int(class, Type::INT, loc))
    }

    /// The answer of `__builtin_object_size` for an object that it knows nothing about, which is always allowed.
    fn unknown_object_size(&mut self, loc: Loc) -> Parsed<ExprId> {
        let mode = self.argument_values(2, loc)?[1];
        let (wants_least, size_t) =
            (self.integer_constant(mode, true).is_some_and(|mode| mode & 2 != 0), self.types.size_t());
        Ok(self.int(if wants_least { 0 } else { self.types.wrap(u64::MAX, size_t) }, size_t, loc))
    }

    fn string_length(&mut self, loc: Loc) -> Parsed<ExprId> {
        let [string] = self.fixed_arguments(loc)?;
        if let ExprKind::Global(id) = self.exprs[string].kind
            && self.symbols.facts[id].is_string
            && let Definition::Object(object) = &self.globals[id].definition
        {
            let length = memchr::memchr(0, &object.bytes).ok_or(Failed)?;
            return Ok(self.int(length as u64, self.types.size_t(), loc));
        }
        self.call_library("strlen", vec![string], loc)
    }

    fn expectation(&mut self, loc: Loc) -> Parsed<ExprId> {
        let args = self.argument_values(2, loc)?;
        let mut value = self.convert_as_if_assigned(args[0], Type::LONG, "pass")?;
        self.check_conversion(args[0], Type::LONG, None);
        if let Some(expected) = self.integer_constant(args[1], true) {
            value = self.node(ExprKind::Expect(value, expected != 0), Type::LONG, loc);
        }
        Ok(self.after_effects_of(&args[1..], value))
    }

    fn make_complex(&mut self, loc: Loc) -> Parsed<ExprId> {
        let args = self.argument_values(2, loc)?;
        let ty = self.ty(args[0]);
        if !self.types.is_float(ty) || self.ty(args[1]) != ty {
            return self.fail(loc, "the parts of a complex number must have one floating type");
        }
        Ok(self.complex(args[0], args[1], ty, loc))
    }
}
