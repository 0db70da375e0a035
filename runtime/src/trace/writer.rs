//! Writes a trace as the run goes.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::blocks::Chain;
use super::varint::{put, put_bytes, put_signed};
use super::{End, FORMAT_VERSION, Header, MAGIC, tag};
use crate::calls::Param;
use crate::event::{Reply, Request};
use crate::outcome::Frame;

/// A block is written when its records come to this.
const BLOCK_SIZE: usize = 128 << 10;

pub struct Writer<W> {
    file: W,
    chain: Chain,
    records: Vec<u8>,
    /// The number in the trace of each of the engine's sites. 0 is an unknown place.
    sites: FxHashMap<u32, u32>,
    site_count: u32,
}

impl<W: Write> Writer<W> {
    pub fn new(mut file: W, header: &Header) -> io::Result<Self> {
        let start = [&MAGIC[..], &FORMAT_VERSION.to_le_bytes()].concat();
        file.write_all(&start)?;
        let mut writer =
            Self { file, chain: Chain::after(&start), records: Vec::new(), sites: FxHashMap::default(), site_count: 0 };
        writer.put_json(tag::HEADER, header)?;
        writer.flush()?;
        Ok(writer)
    }

    fn put_json(&mut self, tag: u8, value: &impl Serialize) -> io::Result<()> {
        self.records.push(tag);
        put_bytes(&mut self.records, &serde_json::to_vec(value)?);
        Ok(())
    }

    /// `place` is asked only about a site that has not been met.
    #[inline]
    pub fn event(
        &mut self,
        request: &Request<'_>,
        reply: &Reply,
        place: impl FnOnce(u32) -> Option<Frame>,
    ) -> io::Result<()> {
        let site = match self.sites.get(&request.site) {
            Some(&site) => site,
            None => self.new_site(request.site, place(request.site))?,
        };
        let out = &mut self.records;
        out.push(tag::EVENT);
        put(out, request.call.number.into());
        put(out, site.into());
        let (mut scalars, mut inputs) = (request.scalars.iter().copied(), request.inputs.into_iter());
        for param in request.call.params.iter() {
            match param {
                Param::Scalar(_) => put_signed(out, scalars.next().unwrap_or_default()),
                Param::Bytes | Param::String => put_bytes(out, inputs.next().unwrap_or_default()),
                Param::Output => {
                    put(out, request.capacity.into());
                    put_bytes(out, &reply.output);
                }
            }
        }
        put_signed(out, reply.result);
        if out.len() >= BLOCK_SIZE { self.flush() } else { Ok(()) }
    }

    fn new_site(&mut self, site: u32, place: Option<Frame>) -> io::Result<u32> {
        if let Some(place) = &place {
            self.put_json(tag::SITE, place)?;
            self.site_count += 1;
        }
        Ok(*self.sites.entry(site).or_insert(if place.is_some() { self.site_count } else { 0 }))
    }

    /// Ends the block, so that its events survive whatever happens to the process.
    pub fn flush(&mut self) -> io::Result<()> {
        if !self.records.is_empty() {
            self.chain.write(&mut self.file, &self.records)?;
            self.records.clear();
        }
        Ok(())
    }

    pub fn finish(mut self, end: &End) -> io::Result<W> {
        self.put_json(tag::END, end)?;
        self.flush()?;
        Ok(self.file)
    }
}
