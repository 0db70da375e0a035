//! Pipes and pairs of sockets. They are the host's own, so that a child process can be given an end.
//!
//! No event takes an address, so a socket reaches only its other end.

use std::os::fd::{AsFd, BorrowedFd};

use rustix::fs::OFlags;
use rustix::io::Errno;
use rustix::net::{AddressFamily, RecvFlags, SendFlags, Shutdown, SocketFlags, SocketType, sockopt};
use rustix::pipe::PipeFlags;

use super::streams::Stream;
use super::waiting::would_wait;
use super::{Answer, records};

/// The bits of `socketpair`'s second argument that are not flags.
const TYPE_BITS: i64 = 0xF;

/// More than a socket holds, so that a large buffer costs nothing.
const MAX_MESSAGE: usize = 1 << 20;

fn asks_not_to_block(flags: i64) -> bool {
    records::host_flags(flags).contains(OFlags::NONBLOCK)
}

pub fn pipe(flags: i64) -> Answer<[Stream; 2]> {
    let mut host_flags = PipeFlags::CLOEXEC;
    host_flags.set(PipeFlags::NONBLOCK, asks_not_to_block(flags));
    let (reader, writer) = rustix::pipe::pipe_with(host_flags)?;
    Ok([reader, writer].map(Stream::Channel))
}

pub fn socket_pair(type_and_flags: i64) -> Answer<[Stream; 2]> {
    let ty = match (type_and_flags & TYPE_BITS) as i32 {
        libc::SOCK_STREAM => SocketType::STREAM,
        libc::SOCK_DGRAM => SocketType::DGRAM,
        libc::SOCK_SEQPACKET => SocketType::SEQPACKET,
        _ => return Err(Errno::INVAL.into()),
    };
    let mut flags = SocketFlags::CLOEXEC;
    flags.set(SocketFlags::NONBLOCK, asks_not_to_block(type_and_flags));
    let (first, second) = rustix::net::socketpair(AddressFamily::UNIX, ty, flags, None)?;
    Ok([first, second].map(Stream::Channel))
}

fn socket(stream: &Stream) -> Answer<BorrowedFd<'_>> {
    if let Stream::Channel(end) = stream { Ok(end.as_fd()) } else { Err(Errno::NOTSOCK.into()) }
}

/// The answer to a transfer with these flags of the guest's, which the host made without blocking.
fn transferred(socket: BorrowedFd<'_>, flags: i64, result: rustix::io::Result<usize>) -> Answer {
    let may_wait = || -> Answer<bool> {
        Ok(flags & i64::from(libc::MSG_DONTWAIT) == 0 && !rustix::fs::fcntl_getfl(socket)?.contains(OFlags::NONBLOCK))
    };
    match result {
        Err(Errno::AGAIN) if may_wait()? => Err(would_wait()),
        result => Ok(result? as i64),
    }
}

pub fn send(stream: &Stream, bytes: &[u8], flags: i64) -> Answer {
    let socket = socket(stream)?;
    transferred(socket, flags, rustix::net::send(socket, bytes, SendFlags::DONTWAIT | SendFlags::NOSIGNAL))
}

/// With `MSG_TRUNC`, the result is the length of the whole message.
pub fn receive(stream: &Stream, capacity: usize, flags: i64, output: &mut Vec<u8>) -> Answer {
    let socket = socket(stream)?;
    let host_flags = RecvFlags::from_bits_truncate(flags as u32) & (RecvFlags::PEEK | RecvFlags::TRUNC);
    output.resize(capacity.min(MAX_MESSAGE), 0);
    let received = rustix::net::recv(socket, &mut output[..], host_flags | RecvFlags::DONTWAIT);
    output.truncate(received.map_or(0, |(kept, _)| kept));
    transferred(socket, flags, received.map(|(_, length)| length))
}

pub fn shut_down(stream: &Stream, how: i64) -> Answer {
    const WAYS: [Shutdown; 3] = [Shutdown::Read, Shutdown::Write, Shutdown::Both];
    rustix::net::shutdown(socket(stream)?, *WAYS.get(how as usize).ok_or(Errno::INVAL)?)?;
    Ok(0)
}

/// A negative `value` changes nothing.
pub fn socket_option(stream: &Stream, name: i64, value: i64) -> Answer {
    let socket = socket(stream)?;
    let ty = sockopt::socket_type(socket)?;
    Ok(match (name as i32, usize::try_from(value).ok()) {
        (libc::SO_TYPE, None) => ty.as_raw().into(),
        (libc::SO_ERROR, None) => sockopt::socket_error(socket)?.err().map_or(0, |error| error.raw_os_error().into()),
        (libc::SO_SNDBUF, None) => sockopt::socket_send_buffer_size(socket)? as i64,
        (libc::SO_RCVBUF, None) => sockopt::socket_recv_buffer_size(socket)? as i64,
        (libc::SO_SNDBUF, Some(size)) => sockopt::set_socket_send_buffer_size(socket, size).map(|()| 0)?,
        (libc::SO_RCVBUF, Some(size)) => sockopt::set_socket_recv_buffer_size(socket, size).map(|()| 0)?,
        _ => return Err(Errno::NOPROTOOPT.into()),
    })
}
