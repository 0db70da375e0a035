//! Initialisers. However they are braced and designated, they become a flat list of parts to set.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Failed, Parsed, Parser};
use crate::limits;
use crate::source::Loc;
use crate::token::TokenKind;
use crate::typed::{Effects, ExprId, ExprKind, InitItem};
use crate::types::{BitField, IntKind, Length, Type, TypeKind};
use crate::warnings::Warning;

/// A whole initialiser.
#[derive(Default)]
pub(super) struct Initializer {
    pub items: Vec<InitItem>,
    /// The end of the furthest part that has been reached.
    pub extent: u32,
    /// Whether the object may be larger than its type, to hold the elements of a flexible array member.
    may_grow: bool,
    /// The member last chosen for the union of this type at this offset.
    chosen: FxHashMap<(u32, Type), u32>,
}

/// A part of the object.
#[derive(Clone, Copy)]
struct Part {
    ty: Type,
    offset: u32,
    bits: Option<BitField>,
    nesting: Nesting,
}

/// Where a part lies in the object, as far as that decides whether a flexible array member there can have elements.
#[derive(Clone, Copy, Default)]
struct Nesting {
    /// The aggregates around it.
    depth: u32,
    is_in_array: bool,
    /// Whether a member of some structure around it comes after it.
    is_followed: bool,
}

/// An aggregate that is being filled, and the index of its next element or member.
#[derive(Clone, Copy)]
struct Cursor {
    aggregate: Part,
    index: u32,
}

/// From the aggregate that the innermost braces belong to, down through those whose braces are left out.
type Path = SmallVec<[Cursor; 4]>;

/// A range designator: what is given for its last element is repeated for `count` before it.
struct Repeat {
    count: u32,
    stride: u32,
}

impl Initializer {
    fn push(&mut self, part: Part, value: Option<ExprId>, size: u32) {
        self.items.push(InitItem { offset: part.offset, ty: part.ty, bits: part.bits, value });
        self.extent = self.extent.max(part.offset + size);
    }
}

impl Parser<'_> {
    /// The initialiser of an automatic object, and the object's type with any missing length filled in.
    pub(super) fn automatic_initializer(&mut self, ty: Type) -> Parsed<(Type, Vec<InitItem>)> {
        self.initializer(ty, false).map(|(ty, initializer)| (ty, initializer.items))
    }

    /// `initializer: assignment-expression | braced-initializer`
    pub(super) fn initializer(&mut self, ty: Type, may_grow: bool) -> Parsed<(Type, Initializer)> {
        let loc = self.token.loc;
        self.usable(ty)?;
        if !self.types.is_complete(ty) && !self.types.is_array(ty) || self.types.is_variable_length(ty) {
            return self.fail(loc, format!("an object of type `{}` cannot be initialised", self.show(ty)));
        }
        let mut initializer = Initializer { may_grow, ..Initializer::default() };
        let whole = Part { ty, offset: 0, bits: None, nesting: Nesting::default() };
        let length = if self.at(TokenKind::LeftBrace) {
            self.braced_initializer(whole, &mut initializer)?
        } else {
            let value = self.assignment_expression()?;
            if self.types.is_array(ty) && !self.initializes_whole(ty, value) {
                return self.fail(loc, format!("an array of type `{}` needs an initialiser in braces", self.show(ty)));
            }
            self.set_part(whole, value, &mut initializer)?
        };
        let ty = match self.types.kind(ty) {
            TypeKind::Array(element, Length::Unknown) => {
                self.array_type(element, Length::Fixed(length), loc)?.qualified(ty.qualifiers())
            }
            _ => ty,
        };
        Ok((ty, initializer))
    }

    /// `braced-initializer: { (designation? initializer ,)* }`. Gives the number of elements reached.
    fn braced_initializer(&mut self, whole: Part, initializer: &mut Initializer) -> Parsed<u32> {
        let brace = self.advance();
        if self.is_flexible(whole) {
            self.require_growth(initializer, brace.loc)?;
        }
        if whole.offset < initializer.extent {
            initializer.push(whole, None, 0);
        }
        let mut path = Path::from_slice(&[Cursor { aggregate: whole, index: 0 }]);
        let mut length = 0;
        while !self.at(TokenKind::RightBrace) {
            let designation = self.designation(&mut path, initializer)?;
            let is_designated = designation.is_some();
            let (first, loc) = (initializer.items.len(), self.token.loc);
            length = length.max(self.nested(|this| this.element(&mut path, is_designated, initializer))?);
            for repeat in designation.iter().flatten().rev() {
                self.repeat(repeat, first, initializer, loc)?;
            }
            if !self.eat(TokenKind::Comma) {
                break;
            }
        }
        self.expect(TokenKind::RightBrace)?;
        Ok(length)
    }

    /// Reads the initialiser for the part at `path`, and moves on. Gives the elements of the outermost reached.
    fn element(&mut self, path: &mut Path, is_designated: bool, initializer: &mut Initializer) -> Parsed<u32> {
        let loc = self.token.loc;
        while path.len() > 1 && self.is_exhausted(path[path.len() - 1]) {
            path.pop();
            self.step(path);
        }
        let value = if self.at(TokenKind::LeftBrace) { None } else { Some(self.assignment_expression()?) };
        if let (Some(value), &[Cursor { aggregate, index: 0 }]) = (value, &path[..])
            && !is_designated
            && self.types.is_array(aggregate.ty)
            && self.initializes_whole(aggregate.ty, value)
        {
            path[0].index = u32::MAX;
            return self.set_part(aggregate, value, initializer);
        }
        loop {
            let cursor = path[path.len() - 1];
            if self.is_exhausted(cursor) {
                if cursor.index == u32::MAX && self.types.is_array(cursor.aggregate.ty) {
                    self.forbid_and_fail(loc, "nothing can follow the string that initialises a whole array")?;
                }
                self.undefined_in_iso_c(loc, "6.7.9p2", "there are too many initialisers");
                self.warn(
                    Warning::Unnamed,
                    loc,
                    format!("there are too many initialisers for `{}`", self.show(cursor.aggregate.ty)),
                );
                if value.is_none() {
                    self.skip_braces()?;
                }
                return Ok(0);
            }
            let part = self.part_at(cursor, initializer, loc)?;
            match value {
                Some(value) if !self.initializes_whole(part.ty, value) => {
                    path.push(Cursor { aggregate: part, index: 0 })
                }
                _ => {
                    match value {
                        Some(value) => self.set_part(part, value, initializer)?,
                        None => self.braced_initializer(part, initializer)?,
                    };
                    let length = path[0].index + 1;
                    self.step(path);
                    return Ok(length);
                }
            }
        }
    }

    fn skip_braces(&mut self) -> Parsed<()> {
        let outside = self.open;
        self.advance();
        while self.open != outside {
            if self.at(TokenKind::End) {
                return self.expected("`}`");
            }
            self.advance();
        }
        Ok(())
    }

    fn step(&self, path: &mut Path) {
        if let Some(cursor) = path.last_mut() {
            let is_union = self.types.record(cursor.aggregate.ty).is_some_and(|record| record.is_union);
            cursor.index = if is_union { u32::MAX } else { cursor.index.saturating_add(1) };
        }
    }

    fn is_exhausted(&self, cursor: Cursor) -> bool {
        cursor.index
            >= match self.types.kind(cursor.aggregate.ty) {
                TypeKind::Array(_, Length::Fixed(length)) => length,
                TypeKind::Array(..) => u32::MAX,
                TypeKind::Record(id) => self.types.records[id].members.len() as u32,
                _ => 1,
            }
    }

    /// The part that a cursor, which is not exhausted, is at. A scalar in braces is its own only part.
    fn part_at(
        &mut self,
        Cursor { aggregate, index }: Cursor,
        initializer: &mut Initializer,
        loc: Loc,
    ) -> Parsed<Part> {
        let mut nesting = Nesting { depth: aggregate.nesting.depth + 1, ..aggregate.nesting };
        let (ty, offset, bits) = match self.types.kind(aggregate.ty) {
            TypeKind::Array(element, _) => {
                nesting.is_in_array = true;
                (element, u64::from(index) * u64::from(self.types.size_of(element)), None)
            }
            TypeKind::Record(id) => {
                let record = &self.types.records[id];
                let key = (aggregate.offset, aggregate.ty);
                if record.is_union && initializer.chosen.insert(key, index).is_some_and(|earlier| earlier != index) {
                    initializer.push(aggregate, None, 0);
                }
                nesting.is_followed |= !record.is_union && index as usize + 1 < record.members.len();
                let member = record.members[index as usize];
                (member.ty, member.offset.into(), member.bits)
            }
            _ => return Ok(aggregate),
        };
        let offset = u64::from(aggregate.offset) + offset;
        let size = u64::from(self.types.size_of(ty));
        if offset + size > limits::OBJECT_SIZE {
            return self.fail(loc, format!("this passes the limit of {} bytes in an object", limits::OBJECT_SIZE));
        }
        if self.is_flexible(aggregate) {
            self.require_room(aggregate, false, initializer, loc)?;
            initializer.extent = initializer.extent.max((offset + size) as u32);
        }
        Ok(Part { ty: self.usable(ty)?, offset: offset as u32, bits, nesting })
    }

    fn is_flexible(&self, part: Part) -> bool {
        part.nesting.depth > 0 && matches!(self.types.kind(part.ty), TypeKind::Array(_, Length::Unknown))
    }

    fn require_growth(&mut self, initializer: &Initializer, loc: Loc) -> Parsed<()> {
        if initializer.may_grow {
            return Ok(());
        }
        self.forbid_and_fail(loc, "only a static variable can have an initialiser for its flexible array member")
    }

    /// Refuses elements for a flexible array member that has no room for them. Like gcc, it lets a string go deeper
    /// into the object than a list.
    fn require_room(&mut self, member: Part, is_string: bool, initializer: &Initializer, loc: Loc) -> Parsed<()> {
        const NESTED: &str = "a flexible array member cannot be initialised inside an array or another structure";
        self.require_growth(initializer, loc)?;
        if member.nesting.is_in_array {
            return self.fail(loc, NESTED);
        }
        if member.nesting.depth > 1 && !is_string {
            return self.forbid_and_fail(loc, NESTED);
        }
        if member.nesting.is_followed {
            self.warn(Warning::FlexibleArrayOverlap, loc, "this flexible array member overlaps the members after it");
        }
        Ok(())
    }

    /// Whether `value` is for all of an object of type `ty`, rather than for its first part.
    fn initializes_whole(&self, ty: Type, value: ExprId) -> bool {
        match (self.types.kind(ty), self.exprs[value].kind) {
            (TypeKind::Array(element, _), ExprKind::Global(id)) if self.symbols.facts[id].is_string => {
                self.types.is_integer(element)
            }
            (TypeKind::Array(..), ExprKind::Global(id)) => {
                self.symbols.facts[id].is_compound_literal && self.types.compatible_unqualified(ty, self.ty(value))
            }
            (TypeKind::Array(..), _) => false,
            (TypeKind::Record(_), _) => self.types.compatible_unqualified(ty, self.ty(value)),
            _ => true,
        }
    }

    /// Gives the number of elements, if the part is an array.
    fn set_part(&mut self, mut part: Part, value: ExprId, initializer: &mut Initializer) -> Parsed<u32> {
        let loc = self.exprs[value].loc;
        let (TypeKind::Array(element, room), TypeKind::Array(unit, Length::Fixed(given))) =
            (self.types.kind(part.ty), self.types.kind(self.ty(value)))
        else {
            self.check_conversion(value, part.ty, part.bits.map(|bits| bits.width));
            let value = self.convert_as_if_assigned(value, part.ty, "initialise")?;
            initializer.push(part, Some(value), part.bits.map_or(self.types.size_of(part.ty), |bits| bits.size.into()));
            return Ok(1);
        };
        self.require_suitable_units(element, unit, loc)?;
        if self.is_flexible(part) {
            self.require_room(part, true, initializer, loc)?;
        }
        if part.offset < initializer.extent {
            initializer.push(part, None, 0);
        }
        let length = if let Length::Fixed(room) = room { room.min(given) } else { given };
        if length + 1 < given {
            self.warn(Warning::Unnamed, loc, format!("this string is too long for `{}`", self.show(part.ty)));
        }
        part.ty = self.types.array_of(element, Length::Fixed(length));
        let value = self.node(ExprKind::Load(value), part.ty, loc);
        initializer.push(part, Some(value), self.types.size_of(part.ty));
        Ok(length)
    }

    /// Refuses a string of `unit`s for an array of `element`s of another kind.
    fn require_suitable_units(&mut self, element: Type, unit: Type, loc: Loc) -> Parsed<()> {
        let size = self.types.size_of(element);
        let has_same_size = size == self.types.size_of(unit);
        let is_alike = match size {
            _ if self.types.compatible_unqualified(element, unit) => true,
            1 => self.types.int_kind(element) != Some(IntKind::Bool),
            _ => self.types.is_signed(element) == self.types.is_signed(unit),
        };
        if has_same_size && is_alike {
            return Ok(());
        }
        let message =
            format!("a string of `{}` cannot initialise an array of `{}`", self.show(unit), self.show(element));
        if has_same_size { self.forbid_and_fail(loc, message) } else { self.fail(loc, message) }
    }

    /// `designation: ([ constant-expression (... constant-expression)? ] | . identifier)+ = | identifier :`, if one is
    /// next. Gives its ranges.
    fn designation(&mut self, path: &mut Path, initializer: &mut Initializer) -> Parsed<Option<Vec<Repeat>>> {
        let mut repeats = Vec::new();
        if self.at(TokenKind::Identifier) && self.peek().kind == TokenKind::Colon {
            path.truncate(1);
            self.member_designator(path, initializer)?;
            self.advance();
            return Ok(Some(repeats));
        }
        let mut designators = 0;
        while self.at(TokenKind::Dot) || self.at(TokenKind::LeftBracket) {
            let token = self.advance();
            if designators == 0 {
                path.truncate(1);
            } else {
                let aggregate = self.part_at(path[path.len() - 1], initializer, token.loc)?;
                path.push(Cursor { aggregate, index: 0 });
            }
            designators += 1;
            if token.kind == TokenKind::Dot {
                self.member_designator(path, initializer)?;
            } else {
                repeats.extend(self.index_designator(path.last_mut().ok_or(Failed)?, token.loc)?);
            }
        }
        if designators == 0 {
            return Ok(None);
        }
        // GNU C lets a lone index go without its `=`.
        let is_lone_index = designators == 1 && self.previous.kind == TokenKind::RightBracket;
        if !self.eat(TokenKind::Equal) && !is_lone_index {
            self.forbid_and_fail(self.token.loc, "expected `=` after this designator")?;
        }
        Ok(Some(repeats))
    }

    fn member_designator(&mut self, path: &mut Path, initializer: &mut Initializer) -> Parsed<()> {
        let name = self.expect_identifier()?;
        let mut cursor = path.pop().ok_or(Failed)?;
        for (depth, index) in self.member_path(cursor.aggregate.ty, name)?.into_iter().enumerate() {
            if depth > 0 {
                cursor.aggregate = self.part_at(cursor, initializer, name.loc)?;
            }
            cursor.index = index;
            path.push(cursor);
        }
        Ok(())
    }

    fn index_designator(&mut self, cursor: &mut Cursor, loc: Loc) -> Parsed<Option<Repeat>> {
        let low = self.constant_expression()?;
        let high = if self.eat(TokenKind::Ellipsis) { self.constant_expression()? } else { low };
        self.expect(TokenKind::RightBracket)?;
        let ty = cursor.aggregate.ty;
        let Some(element) = self.types.element(ty) else {
            return self.fail(loc, format!("`{}` is not an array", self.show(ty)));
        };
        cursor.index = u32::try_from(high).unwrap_or(u32::MAX);
        if low < 0 || high < low || self.is_exhausted(*cursor) {
            return self.fail(loc, format!("this designates no element of `{}`", self.show(ty)));
        }
        Ok((high > low).then(|| Repeat { count: (high - low) as u32, stride: self.types.size_of(element) }))
    }

    /// Copies the items from `first` on to the earlier elements of a range. Their effects happen once.
    fn repeat(&mut self, repeat: &Repeat, first: usize, initializer: &mut Initializer, loc: Loc) -> Parsed<()> {
        let mut copies = initializer.items[first..].to_vec();
        let added = copies.len().max(1) * repeat.count as usize;
        self.repeated_items += added;
        self.within_limit(self.repeated_items, limits::INITIALIZER_ITEMS, "items in the ranges of initialisers", loc)?;
        if !self.in_static_initializer {
            self.within_limit(first + added, limits::LOCAL_INITIALIZER_ITEMS, "items in a local's initialiser", loc)?;
        }
        for (item, copy) in initializer.items[first..].iter_mut().zip(&mut copies) {
            if let Some(value) = item.value.filter(|&value| self.exprs[value].effects != Effects::NONE) {
                let mut setup = Vec::new();
                let shared = self.share(value, &mut setup);
                (item.value, copy.value) = (Some(self.after(&setup, shared)), Some(shared));
            }
        }
        for distance in (1..=repeat.count).map(|elements| elements * repeat.stride) {
            let moved =
                copies.iter().filter_map(|item| Some(InitItem { offset: item.offset.checked_sub(distance)?, ..*item }));
            initializer.items.extend(moved);
        }
        Ok(())
    }
}
