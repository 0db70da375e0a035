//! The settings of terminals.
//!
//! A request has the number of Linux's `ioctl`. What it takes and gives is a list of 64-bit little-endian numbers.

use std::os::fd::BorrowedFd;

use rustix::io::Errno;
use rustix::termios::{
    self, Action, ControlModes, InputModes, LocalModes, OptionalActions, OutputModes, QueueSelector,
    SpecialCodeIndex as Code, Winsize,
};

use super::streams::Stream;
use super::{Answer, records};

/// The settings are the input, output, control and local modes, and then the special characters.
const GET_SETTINGS: i64 = 0x5401;
const SET_NOW: i64 = 0x5402;
const SET_AFTER_OUTPUT: i64 = 0x5403;
const SET_AND_DROP_INPUT: i64 = 0x5404;
/// With 0 this also sends a break.
const DRAIN: i64 = 0x5409;
const FLOW: i64 = 0x540A;
const FLUSH: i64 = 0x540B;
/// Gives 0 for this process's group, whose number the guest may not know.
const FOREGROUND_GROUP: i64 = 0x540F;
/// The size is the rows, the columns, and the width and height in pixels.
const GET_SIZE: i64 = 0x5413;
const SET_SIZE: i64 = 0x5414;
const UNLOCK_OTHER_END: i64 = 0x4004_5431;
/// These two are no `ioctl`, and give a C string.
const NAME: i64 = 1;
const NAME_OF_OTHER_END: i64 = 2;

/// In the order of their indices.
const SPECIAL_CHARACTERS: [Code; 17] = [
    Code::VINTR,
    Code::VQUIT,
    Code::VERASE,
    Code::VKILL,
    Code::VEOF,
    Code::VTIME,
    Code::VMIN,
    Code::VSWTC,
    Code::VSTART,
    Code::VSTOP,
    Code::VSUSP,
    Code::VEOL,
    Code::VREPRINT,
    Code::VDISCARD,
    Code::VWERASE,
    Code::VLNEXT,
    Code::VEOL2,
];

fn choose<T: Copy>(choices: &[T], index: i64) -> Answer<T> {
    Ok(*choices.get(index as usize).ok_or(Errno::INVAL)?)
}

pub fn control(stream: &Stream, request: i64, input: &[u8], output: &mut Vec<u8>) -> Answer {
    let fd = stream.host().ok_or(Errno::NOTTY)?;
    match (request, &records::numbers(input)[..]) {
        (GET_SETTINGS, []) => get_settings(fd, output)?,
        (SET_NOW, settings) => set_settings(fd, OptionalActions::Now, settings)?,
        (SET_AFTER_OUTPUT, settings) => set_settings(fd, OptionalActions::Drain, settings)?,
        (SET_AND_DROP_INPUT, settings) => set_settings(fd, OptionalActions::Flush, settings)?,
        (DRAIN, [0]) => termios::tcsendbreak(fd)?,
        (DRAIN, [_]) => termios::tcdrain(fd)?,
        (FLOW, &[action]) => {
            termios::tcflow(fd, choose(&[Action::OOff, Action::OOn, Action::IOff, Action::IOn], action)?)?
        }
        (FLUSH, &[queue]) => {
            let queues = [QueueSelector::IFlush, QueueSelector::OFlush, QueueSelector::IOFlush];
            termios::tcflush(fd, choose(&queues, queue)?)?
        }
        (FOREGROUND_GROUP, []) => {
            let group = termios::tcgetpgrp(fd)?;
            return Ok(if group == rustix::process::getpgrp() { 0 } else { group.as_raw_nonzero().get().into() });
        }
        (GET_SIZE, []) => {
            let size = termios::tcgetwinsize(fd)?;
            records::put_numbers(output, &[size.ws_row, size.ws_col, size.ws_xpixel, size.ws_ypixel].map(i64::from));
        }
        (SET_SIZE, &[rows, columns, width, height]) => {
            let [ws_row, ws_col, ws_xpixel, ws_ypixel] = [rows, columns, width, height].map(|number| number as u16);
            termios::tcsetwinsize(fd, Winsize { ws_row, ws_col, ws_xpixel, ws_ypixel })?
        }
        (UNLOCK_OTHER_END, []) => rustix::pty::unlockpt(fd)?,
        (NAME, []) => output.extend(termios::ttyname(fd, Vec::new())?.as_bytes_with_nul()),
        (NAME_OF_OTHER_END, []) => output.extend(rustix::pty::ptsname(fd, Vec::new())?.as_bytes_with_nul()),
        _ => return Err(Errno::INVAL.into()),
    }
    Ok(0)
}

fn get_settings(fd: BorrowedFd<'_>, output: &mut Vec<u8>) -> Answer<()> {
    let settings = termios::tcgetattr(fd)?;
    let modes = [
        settings.input_modes.bits(),
        settings.output_modes.bits(),
        settings.control_modes.bits(),
        settings.local_modes.bits(),
    ];
    records::put_numbers(output, &modes.map(i64::from));
    records::put_numbers(output, &SPECIAL_CHARACTERS.map(|code| settings.special_codes[code].into()));
    Ok(())
}

fn set_settings(fd: BorrowedFd<'_>, when: OptionalActions, numbers: &[i64]) -> Answer<()> {
    let (&[input, output, control, local], characters) = numbers.split_first_chunk().ok_or(Errno::INVAL)?;
    let mut settings = termios::tcgetattr(fd)?;
    settings.input_modes = InputModes::from_bits_retain(input as u32);
    settings.output_modes = OutputModes::from_bits_retain(output as u32);
    settings.control_modes = ControlModes::from_bits_retain(control as u32);
    settings.local_modes = LocalModes::from_bits_retain(local as u32);
    for (code, &character) in SPECIAL_CHARACTERS.into_iter().zip(characters) {
        settings.special_codes[code] = character as u8;
    }
    Ok(termios::tcsetattr(fd, when, &settings)?)
}
