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

/// Where an argument is among the raw tokens, and among the expanded ones once those have been needed.
type Argument = (Range<usize>, Option<Range<usize>>);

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
                return true;
            }
        }
        let Some(start) = self.cx.sources.add_expansion(definition.loc, definition.size, name.loc) else {
            self.cx.limit_passed(name.loc, limits::SOURCE_POSITIONS, "bytes of source, macro expansions included");
            return true;
        };
        let mut output = self.buffer();
        let shift = start.0 - definition.loc.0;
        self.substitute(definition, definition.start..definition.end, shift, &mut arguments, &mut output);
        output.retain(|token| token.kind != TokenKind::Placemarker);
        if let Some(first) = output.first_mut() {
            (first.after_space, first.starts_line) = (name.after_space, name.starts_line);
            self.words[name.name].disabled = true;
            self.pending.push(Token { kind: TokenKind::EndOfMacro, ..name });
            self.pending.extend(output.iter().rev());
        } else if let Some(next) = self.pending.last_mut() {
            next.after_space |= name.after_space;
        }
        self.spend(1, name.loc);
        self.spare_buffers.push(output);
        if definition.params.is_some() {
            self.spare_buffers.extend([arguments.expanded, arguments.raw]);
        }
        true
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
                    self.cx.error(name.loc, message);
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
    fn substitute(
        &mut self,
        definition: Macro,
        mut body: Range<usize>,
        shift: u32,
        arguments: &mut Arguments,
        output: &mut Vec<Token>,
    ) {
        let mut pasting = false;
        while let Some(index) = body.next().filter(|_| !self.cx.stopped) {
            let mut token = self.macro_bodies[index];
            token.loc.0 += shift;
            let start = output.len();
            let stringizing = token.kind == TokenKind::Hash && definition.params.is_some();
            let operand = if stringizing { self.macro_bodies[index + 1] } else { token };
            body.start += usize::from(stringizing);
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
                        }
                        pasting = false;
                    }
                    if stays_raw {
                        output.extend_from_slice(&arguments.raw[arguments.ranges[param].0.clone()]);
                    } else {
                        let range = self.expanded_argument(arguments, param, token.loc);
                        output.extend_from_slice(&arguments.expanded[range]);
                    }
                }
                TokenKind::VaOpt => {
                    let length = parenthesized(&self.macro_bodies[body.clone()]).map_or(0, <[Token]>::len);
                    let inner = body.start + 1..body.start + 1 + length;
                    body.start = inner.end + 1;
                    if !self.expanded_argument(arguments, arguments.ranges.len() - 1, token.loc).is_empty() {
                        self.substitute(definition, inner, shift, arguments, output);
                    }
                }
                _ => output.push(token),
            }
            self.spend(output.len() - start, token.loc);
            if stringizing {
                let string = self.stringize(&output[start..], token.loc);
                output.truncate(start);
                output.push(string);
            } else if output.len() == start {
                output.push(Token::new(TokenKind::Placemarker, Name::EMPTY, token.loc));
            }
            output[start].after_space = token.after_space;
            if std::mem::take(&mut pasting)
                && let Some(pasted) = self.paste(output[start - 1], output[start])
            {
                output[start - 1] = pasted;
                output.remove(start);
            }
        }
    }

    fn expanded_argument(&mut self, arguments: &mut Arguments, param: usize, loc: Loc) -> Range<usize> {
        let Arguments { raw, expanded, ranges, .. } = arguments;
        let (range, known) = &mut ranges[param];
        let known = known.get_or_insert_with(|| {
            let start = expanded.len();
            self.nested(loc, |this| this.expand_all(&raw[range.clone()], expanded));
            start..expanded.len()
        });
        known.clone()
    }

    fn stringize(&mut self, tokens: &[Token], loc: Loc) -> Token {
        let mut text = vec![b'"'];
        for &token in tokens.iter().filter(|token| token.kind != TokenKind::Placemarker) {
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

    fn paste(&mut self, left: Token, right: Token) -> Option<Token> {
        if left.kind == TokenKind::Placemarker {
            return Some(Token { after_space: left.after_space, ..right });
        }
        if right.kind == TokenKind::Placemarker {
            return Some(left);
        }
        let text = [self.spelling(left), self.spelling(right)].concat();
        self.spend(text.len(), left.loc);
        let mut lexer = Lexer::new(text.into(), Loc::NONE, false);
        let token = lexer.next(&mut self.cx.names, true);
        if !lexer.is_finished() || matches!(token.kind, TokenKind::End | TokenKind::OpenComment) {
            let [first, second] = [left, right].map(|token| String::from_utf8_lossy(self.spelling(token)).into_owned());
            self.cx.error(left.loc, format!("pasting `{first}` and `{second}` does not give one token"));
            return None;
        }
        Some(Token { kind: token.kind, name: token.name, painted: false, ..left })
    }
}
