//! Macro expansion: collecting arguments, substituting them, `#` and `##`.

use std::ops::Range;

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::Preprocessor;
use super::define::{Macro, MacroId, parenthesized};
use super::lexer::Lexer;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::names::Name;
use crate::source::Loc;
use crate::token::{Token, TokenKind};

/// Where an argument is among the raw tokens, and its expansion once that has been needed.
type Argument = (Range<usize>, Option<Expanded>);

/// Where an argument is among the expanded tokens.
#[derive(Clone)]
struct Expanded {
    range: Range<usize>,
    ends_in_space: bool,
}

/// One use of a function-like macro.
#[derive(Default)]
struct Arguments {
    raw: Vec<Token>,
    expanded: Vec<Token>,
    ranges: SmallVec<[Argument; 6]>,
    /// The variadic argument was left out altogether.
    omits_variadic: bool,
}

impl Preprocessor<'_> {
    /// Replaces the use of a macro that starts with `name`. Returns false if `name` lacks the arguments to be one.
    pub(super) fn expand(&mut self, id: MacroId, name: Token) -> bool {
        let definition = self.macros[id];
        let mut arguments = Arguments::default();
        if let Some(params) = definition.params {
            let next = self.raw_token();
            if next.kind != TokenKind::LeftParen {
                self.pending.push(next);
                return false;
            }
            (arguments.raw, arguments.expanded) = (self.buffer(), self.buffer());
            if !self.collect_arguments(definition, params, name, &mut arguments) {
                self.replace_by_invalid(name, &arguments.raw);
                return true;
            }
        }
        let Some(start) = self.cx.sources.add_expansion(definition.loc, definition.size, name.loc) else {
            self.cx.limit_passed(name.loc, limits::SOURCE_POSITIONS, "bytes of source, macro expansions included");
            return true;
        };
        let mut output = self.buffer();
        let shift = start.0 - definition.loc.0;
        let body = definition.start..definition.end;
        let ends_in_space = self.substitute(definition, body, shift, &mut arguments, &mut output);
        let ends_in_space = remove_placemarkers(&mut output) || ends_in_space;
        if let Some(first) = output.first_mut() {
            first.after_space |= name.after_space;
            first.starts_line = name.starts_line;
            self.words[name.name].disabled = true;
            self.pending.push(Token { kind: TokenKind::EndOfMacro, after_space: ends_in_space, ..name });
            self.pending.extend(output.iter().rev());
        } else {
            self.leave_space(name.after_space || ends_in_space);
        }
        self.spend(1, name.loc);
        self.spare_buffers.push(output);
        if definition.params.is_some() {
            self.spare_buffers.extend([arguments.expanded, arguments.raw]);
        }
        true
    }

    /// Replaces a use that had an error. The names in its arguments follow, so that the parser, which skips them, knows
    /// that they may have been declared here.
    #[cold]
    fn replace_by_invalid(&mut self, name: Token, arguments: &[Token]) {
        let names = arguments.iter().filter(|token| token.kind == TokenKind::Identifier);
        self.pending.extend(names.map(|&token| Token { painted: true, ..token }));
        self.pending.push(Token { kind: TokenKind::Invalid, ..name });
    }

    fn buffer(&mut self) -> Vec<Token> {
        let mut buffer = self.spare_buffers.pop().unwrap_or_default();
        buffer.clear();
        buffer
    }

    fn spend(&mut self, tokens: usize, loc: Loc) {
        self.expansion_work += tokens;
        if self.expansion_work > limits::MACRO_TOKENS {
            self.cx.limit_passed(loc, limits::MACRO_TOKENS, "tokens in the expansion of one macro");
        }
    }

    /// Reads up to the closing parenthesis. Returns whether the arguments suit the macro.
    fn collect_arguments(&mut self, definition: Macro, params: usize, name: Token, arguments: &mut Arguments) -> bool {
        let Arguments { raw, ranges, .. } = arguments;
        let (mut depth, mut start) = (0u32, 0);
        loop {
            let mut token = self.raw_token();
            match token.kind {
                TokenKind::End => {
                    self.pending.push(token);
                    let message = format!("the arguments of macro `{}` have no `)`", self.cx.names.text(name.name));
                    self.stop(name.loc, message);
                    return false;
                }
                TokenKind::LeftParen => depth += 1,
                TokenKind::RightParen if depth == 0 => break,
                TokenKind::RightParen => depth -= 1,
                TokenKind::Comma if depth == 0 && !(definition.variadic && ranges.len() + 1 == params) => {
                    ranges.push((start..raw.len(), None));
                    start = raw.len();
                    continue;
                }
                TokenKind::Identifier => token.painted |= self.words.get(token.name).is_some_and(|word| word.disabled),
                _ => {}
            }
            token.starts_line = false;
            raw.push(token);
        }
        self.spend(raw.len(), name.loc);
        if !raw.is_empty() || !ranges.is_empty() || params == 1 && !definition.variadic || params > 1 {
            ranges.push((start..raw.len(), None));
        }
        if definition.variadic && ranges.len() + 1 == params {
            ranges.push((0..0, None));
            arguments.omits_variadic = true;
        }
        if ranges.len() != params {
            let (least, wanted) = if definition.variadic { ("at least ", params - 1) } else { ("", params) };
            let (text, plural) = (self.cx.names.text(name.name), if wanted == 1 { "" } else { "s" });
            let message = format!("macro `{text}` takes {least}{wanted} argument{plural}, not {}", ranges.len());
            self.cx.report(Diagnostic::error(name.loc, message).with_note(definition.loc, "it is defined here"));
        }
        ranges.len() == params
    }

    /// Appends the part `body` of a macro with its arguments put in. `shift` moves positions into the expansion.
    /// Returns whether it ends in white space.
    fn substitute(
        &mut self,
        definition: Macro,
        mut body: Range<usize>,
        shift: u32,
        arguments: &mut Arguments,
        output: &mut Vec<Token>,
    ) -> bool {
        let mut pasting = false;
        let mut ends_in_space = false;
        // Whether the last token of the body that gave any output had such an end before it.
        let mut last_was_left_space = false;
        while let Some(index) = body.next().filter(|_| !self.cx.stopped) {
            let mut token = self.macro_bodies[index];
            token.loc.0 += shift;
            let start = output.len();
            let stringizing = token.kind == TokenKind::Hash && definition.params.is_some();
            let operand = if stringizing { self.macro_bodies[index + 1] } else { token };
            body.start += usize::from(stringizing);
            // White space is the body's, and what macros that expanded to nothing have left in an argument.
            let is_left_space = std::mem::take(&mut ends_in_space);
            let mut has_space = is_left_space || token.after_space;
            match operand.kind {
                TokenKind::HashHash => {
                    pasting = true;
                    continue;
                }
                TokenKind::Parameter => {
                    let param = operand.name.index();
                    let next = self.macro_bodies[body.clone()].first();
                    let stays_raw = stringizing || pasting || next.is_some_and(|next| next.kind == TokenKind::HashHash);
                    let is_variadic = definition.variadic && param + 1 == arguments.ranges.len();
                    // GNU C: `, ## __VA_ARGS__` pastes nothing, and drops the comma when there are no such arguments.
                    if pasting && is_variadic && output[start - 1].kind == TokenKind::Comma {
                        if arguments.omits_variadic {
                            output[start - 1] = Token::new(TokenKind::Placemarker, Name::EMPTY, token.loc);
                            output[start - 1].after_space = last_was_left_space;
                        }
                        pasting = false;
                        let raw = &arguments.raw[arguments.ranges[param].0.clone()];
                        has_space = raw.first().is_some_and(|first| first.after_space);
                    }
                    if stays_raw {
                        output.extend_from_slice(&arguments.raw[arguments.ranges[param].0.clone()]);
                    } else {
                        let expanded = self.expanded_argument(arguments, param, token.loc);
                        output.extend_from_slice(&arguments.expanded[expanded.range]);
                        has_space |= output.get(start).is_some_and(|first| first.after_space);
                        ends_in_space = expanded.ends_in_space;
                    }
                }
                TokenKind::VaOpt => {
                    let length = parenthesized(&self.macro_bodies[body.clone()]).map_or(0, <[Token]>::len);
                    let inner = body.start + 1..body.start + 1 + length;
                    body.start = inner.end + 1;
                    if !self.expanded_argument(arguments, arguments.ranges.len() - 1, token.loc).range.is_empty() {
                        ends_in_space = self.substitute(definition, inner, shift, arguments, output) && !stringizing;
                    }
                }
                _ => output.push(token),
            }
            self.spend(output.len() - start, token.loc);
            if stringizing {
                let mut tokens = output.split_off(start);
                remove_placemarkers(&mut tokens);
                output.push(self.stringize(&tokens, token.loc));
            } else if output.len() == start {
                output.push(Token::new(TokenKind::Placemarker, Name::EMPTY, token.loc));
            }
            output[start].after_space = has_space;
            last_was_left_space = is_left_space;
            if std::mem::take(&mut pasting) {
                let right = output.remove(start);
                output[start - 1] = self.paste(output[start - 1], right);
            }
        }
        ends_in_space
    }

    fn expanded_argument(&mut self, arguments: &mut Arguments, param: usize, loc: Loc) -> Expanded {
        let Arguments { raw, expanded, ranges, .. } = arguments;
        let (range, known) = &mut ranges[param];
        let known = known.get_or_insert_with(|| {
            let start = expanded.len();
            let ends_in_space = self.nested(loc, |this| this.expand_all(&raw[range.clone()], expanded));
            Expanded { range: start..expanded.len(), ends_in_space }
        });
        known.clone()
    }

    fn stringize(&mut self, tokens: &[Token], loc: Loc) -> Token {
        let mut text = vec![b'"'];
        for &token in tokens {
            if token.after_space && text.len() > 1 {
                text.push(b' ');
            }
            let is_literal = matches!(token.kind, TokenKind::String | TokenKind::Character);
            for &byte in self.spelling(token) {
                if byte == b'"' || byte == b'\\' && is_literal {
                    text.push(b'\\');
                }
                text.push(byte);
            }
        }
        text.push(b'"');
        self.spend(text.len(), loc);
        self.make_token(TokenKind::String, &text, loc)
    }

    fn paste(&mut self, left: Token, right: Token) -> Token {
        if left.kind == TokenKind::Placemarker {
            return Token { after_space: left.after_space, ..right };
        }
        if right.kind == TokenKind::Placemarker {
            return left;
        }
        let text = [self.spelling(left), self.spelling(right)].concat();
        self.spend(text.len(), left.loc);
        let mut lexer = Lexer::new(text.into(), Loc::NONE, false);
        let token = lexer.next(&mut self.cx.names, true);
        if !lexer.is_finished() || matches!(token.kind, TokenKind::End | TokenKind::OpenComment) {
            let [first, second] = [left, right].map(|token| String::from_utf8_lossy(self.spelling(token)).into_owned());
            self.cx.error(left.loc, format!("pasting `{first}` and `{second}` does not give one token"));
            return Token { kind: TokenKind::Invalid, name: self.cx.names.intern(first.as_bytes()), ..left };
        }
        Token { kind: token.kind, name: token.name, painted: false, ..left }
    }
}

/// Removes the placemarkers, each of which leaves its white space to the next token. Returns whether some is left over.
fn remove_placemarkers(tokens: &mut Vec<Token>) -> bool {
    let mut has_space = false;
    tokens.retain_mut(|token| {
        token.after_space |= has_space;
        let is_placemarker = token.kind == TokenKind::Placemarker;
        has_space = is_placemarker && token.after_space;
        !is_placemarker
    });
    has_space
}
