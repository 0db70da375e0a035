//! Reads a trace from its start. Nothing is given out before its block's checksum has been checked.

use std::io::Read;

use serde::de::DeserializeOwned;
use smallvec::SmallVec;

use super::blocks::{Chain, Unreadable};
use super::varint::{take, take_bytes, take_signed};
use super::{End, FORMAT_VERSION, Header, MAGIC, TraceError, tag};
use crate::calls::{CallKind, CallTable, Param};
use crate::event::{Event, Reply};
use crate::outcome::Frame;

pub enum Entry {
    /// Its site is one for `Reader::site`.
    Event(Event),
    End(End),
}

pub struct Reader<R> {
    file: R,
    chain: Chain,
    header: Header,
    calls: CallTable,
    sites: Vec<Frame>,
    records: Vec<u8>,
    /// How much of `records` has been read.
    position: usize,
    /// Where the current block starts and ends in the file.
    block: [u64; 2],
    events: u64,
}

fn take_json<T: DeserializeOwned>(rest: &mut &[u8]) -> Option<T> {
    serde_json::from_slice(take_bytes(rest)?).ok()
}

impl<R: Read> Reader<R> {
    pub fn new(mut file: R) -> Result<Self, TraceError> {
        let mut start = Vec::new();
        file.by_ref().take(MAGIC.len() as u64 + 4).read_to_end(&mut start)?;
        let version = start.strip_prefix(MAGIC).and_then(|version| version.try_into().ok()).map(u32::from_le_bytes);
        match version.ok_or(TraceError::Foreign)? {
            version if version > FORMAT_VERSION => return Err(TraceError::TooNew(version)),
            _ => {}
        }
        let (header, calls, sites, records) = Default::default();
        let (chain, block) = (Chain::after(&start), [start.len() as u64; 2]);
        let mut reader = Self { file, chain, header, calls, sites, records, position: 0, block, events: 0 };
        reader.next_block()?;
        let mut rest = reader.records.strip_prefix(&[tag::HEADER]).unwrap_or_default();
        reader.header = take_json(&mut rest).ok_or_else(|| reader.damaged())?;
        reader.calls = CallTable::with(&reader.header.externals).map_err(|_| reader.damaged())?;
        reader.position = reader.records.len() - rest.len();
        Ok(reader)
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    pub fn site(&self, event: &Event) -> Option<&Frame> {
        self.sites.get((event.site as usize).checked_sub(1)?)
    }

    /// The number of events so far.
    pub fn events(&self) -> u64 {
        self.events
    }

    fn damaged(&self) -> TraceError {
        TraceError::Damaged { events: self.events, offset: self.block[0] }
    }

    fn next_block(&mut self) -> Result<(), TraceError> {
        (self.block[0], self.position) = (self.block[1], 0);
        let read = self.chain.read(&mut self.file, &mut self.records).inspect_err(|_| self.records.clear());
        self.block[1] += read.map_err(|problem| match problem {
            Unreadable::Ended => TraceError::CutShort { events: self.events },
            Unreadable::Damaged => self.damaged(),
            Unreadable::Io(error) => error.into(),
        })?;
        Ok(())
    }

    /// The next entry. Nothing follows the end or an error.
    pub fn read(&mut self) -> Result<Entry, TraceError> {
        loop {
            let Some((&tag, mut rest)) = self.records[self.position..].split_first() else {
                self.next_block()?;
                continue;
            };
            let entry = match tag {
                tag::EVENT => self.take_event(&mut rest).map(|event| Some(Entry::Event(event))),
                tag::END => take_json(&mut rest).map(|end| Some(Entry::End(end))),
                tag::SITE => take_json(&mut rest).map(|site| self.sites.push(site)).map(|()| None),
                _ => None,
            };
            self.position = self.records.len() - rest.len();
            if let Some(entry) = entry.ok_or_else(|| self.damaged())? {
                self.events += u64::from(matches!(entry, Entry::Event(_)));
                return Ok(entry);
            }
        }
    }

    fn take_event(&self, rest: &mut &[u8]) -> Option<Event> {
        let word = |rest: &mut &[u8]| u32::try_from(take(rest)?).ok();
        let call = self.calls.get(word(rest)?).filter(|call| !matches!(call.kind, CallKind::Service(_)))?;
        let (scalars, inputs, reply) = (SmallVec::new(), Default::default(), Reply::default());
        let mut event = Event { call: call.clone(), site: word(rest)?, scalars, inputs, capacity: 0, reply };
        let mut inputs = event.inputs.iter_mut();
        for param in call.params.iter() {
            match param {
                Param::Scalar(_) => event.scalars.push(take_signed(rest)?),
                Param::Bytes | Param::String => *inputs.next()? = take_bytes(rest)?.to_vec(),
                Param::Output => (event.capacity, event.reply.output) = (word(rest)?, take_bytes(rest)?.to_vec()),
            }
        }
        event.reply.result = take_signed(rest)?;
        Some(event)
    }
}
