//! Gives huge pages to the parts of a guest's memory that it uses densely.
//!
//! They save page faults and misses in the TLB, but one touch of a huge page costs all of its 2 MiB. So memory starts
//! on small pages. A *span* of 2 MiB becomes a huge page once an eighth of its pages are written. Each such span earns
//! a few more ahead of it, for a program that fills memory in order, and those earn more when they are filled.

use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::{mem, ptr};

use crate::mapping::PAGE;

/// The size of a huge page.
pub const SPAN: usize = 2 << 20;
const PAGES_IN_SPAN: usize = SPAN / PAGE;
/// A span is dense with so many written pages.
const DENSE: usize = PAGES_IN_SPAN / 8;
/// Dense spans are looked for only after so many new page faults.
const FAULTS_BETWEEN_LOOKS: usize = 256;
/// How many spans ahead each dense one earns. This bounds what sparse use of them can cost.
const EARNED: usize = 3;
/// A huge page does not tell which parts of it are written, so its contents are sampled at so many places.
const SAMPLES: usize = 16;
const SAMPLE_BYTES: usize = 256;
/// Making a span huge copies it, so one call of [`tend`] does that to no more than these.
const MAX_COPIES: usize = 16;
/// `madvise` makes a range huge at once. Before Linux 6.1 that fails, and the kernel does it in its own time.
const MADV_COLLAPSE: libc::c_int = 25;
/// In an entry of `/proc/self/pagemap`: the page is this process's own, and not the shared page of zeros.
const EXCLUSIVE: u64 = 1 << 56;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Small,
    /// It may be huge, and its small pages have yet to be copied.
    Dense,
    /// Its first touch makes it huge.
    Earned,
    Huge,
}

struct Region {
    start: usize,
    spans: Vec<State>,
}

struct Regions {
    all: Vec<Region>,
    /// The process's count of page faults when dense spans were last looked for.
    faults: usize,
}

static REGIONS: Mutex<Regions> = Mutex::new(Regions { all: Vec::new(), faults: 0 });

/// The kernel's view of this process's memory, which can be read while a guest writes to it.
struct Observer {
    page_map: File,
    contents: File,
}

/// `None` where huge pages are turned off, or the use of pages cannot be seen.
static OBSERVER: LazyLock<Option<Observer>> = LazyLock::new(|| {
    let setting = std::fs::read_to_string("/sys/kernel/mm/transparent_hugepage/enabled").ok()?;
    if setting.contains("[never]") {
        return None;
    }
    Some(Observer { page_map: File::open("/proc/self/pagemap").ok()?, contents: File::open("/proc/self/mem").ok()? })
});

fn regions() -> MutexGuard<'static, Regions> {
    REGIONS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While this lives, [`tend`] looks after some memory. It must be dropped before that is unmapped.
pub struct Tended {
    start: usize,
}

impl Tended {
    /// The whole spans within these addresses, if there are any.
    pub fn new(range: Range<usize>) -> Option<Self> {
        let start = range.start.next_multiple_of(SPAN);
        let count = range.end.saturating_sub(start) / SPAN;
        (count > 0).then(|| {
            regions().all.push(Region { start, spans: vec![State::Small; count] });
            Self { start }
        })
    }
}

impl Drop for Tended {
    fn drop(&mut self) {
        regions().all.retain(|region| region.start != self.start);
    }
}

/// Is to be called every few milliseconds while a guest runs.
pub fn tend() {
    // Another run's watcher is at it.
    let Ok(mut regions) = REGIONS.try_lock() else { return };
    let faults = page_faults();
    if faults >= regions.faults + FAULTS_BETWEEN_LOOKS
        && let Some(observer) = &*OBSERVER
    {
        regions.faults = faults;
        regions.all.iter_mut().for_each(|region| region.find_dense_spans(observer));
    }
    regions.all.iter_mut().for_each(Region::copy_dense_spans);
}

fn page_faults() -> usize {
    // SAFETY: all zeros is a valid `rusage`, and the call only fills it.
    unsafe {
        let mut usage: libc::rusage = mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage.ru_minflt as usize
    }
}

impl Observer {
    /// In the span at this address.
    fn written_pages(&self, address: usize) -> usize {
        const ENTRY: usize = size_of::<u64>();
        let mut entries = [[0; ENTRY]; PAGES_IN_SPAN];
        let offset = address / PAGE * ENTRY;
        if self.page_map.read_exact_at(entries.as_flattened_mut(), offset as u64).is_err() {
            return 0;
        }
        entries.into_iter().filter(|&entry| u64::from_ne_bytes(entry) & EXCLUSIVE != 0).count()
    }

    /// Whether half the samples of the span at this address hold something other than zeros.
    fn looks_filled(&self, address: usize) -> bool {
        let holds_data = |&place: &usize| {
            let mut sample = [0; SAMPLE_BYTES];
            self.contents.read_exact_at(&mut sample, place as u64).is_ok() && sample != [0; SAMPLE_BYTES]
        };
        let places = (address..address + SPAN).step_by(SPAN / SAMPLES);
        places.filter(holds_data).count() >= SAMPLES / 2
    }
}

impl Region {
    fn address(&self, span: usize) -> usize {
        self.start + span * SPAN
    }

    fn advise(&self, span: usize, advice: libc::c_int) {
        // SAFETY: the span is mapped while the region is listed, and neither advice changes its contents.
        unsafe { libc::madvise(ptr::without_provenance_mut(self.address(span)), SPAN, advice) };
    }

    /// For each span, the pages that have been read or written. This is far cheaper than `written_pages`.
    fn touched_pages(&self) -> Vec<usize> {
        let mut pages = vec![0u8; self.spans.len() * PAGES_IN_SPAN];
        // SAFETY: the vector has a byte for each page of the range.
        unsafe { libc::mincore(ptr::without_provenance_mut(self.start), pages.len() * PAGE, pages.as_mut_ptr()) };
        // There are up to a million pages, and a narrow sum takes more of them in each vector instruction.
        let count = |span: &[u8]| span.iter().map(|&page| u16::from(page & 1)).sum::<u16>();
        pages.chunks(PAGES_IN_SPAN).map(count).map(usize::from).collect()
    }

    fn find_dense_spans(&mut self, observer: &Observer) {
        let mut earned = 0;
        for (span, touched) in self.touched_pages().into_iter().enumerate() {
            let address = self.address(span);
            match self.spans[span] {
                State::Small if touched >= DENSE && observer.written_pages(address) >= DENSE => {
                    earned += EARNED;
                    self.spans[span] = State::Dense;
                    self.advise(span, libc::MADV_HUGEPAGE);
                }
                State::Small if touched == 0 && earned > 0 => {
                    earned -= 1;
                    self.spans[span] = State::Earned;
                    self.advise(span, libc::MADV_HUGEPAGE);
                }
                State::Earned if touched >= DENSE && observer.looks_filled(address) => {
                    earned += EARNED;
                    self.spans[span] = State::Huge;
                }
                _ => {}
            }
        }
    }

    fn copy_dense_spans(&mut self) {
        for _ in 0..MAX_COPIES {
            let Some(span) = self.spans.iter().position(|&state| state == State::Dense) else { return };
            self.advise(span, MADV_COLLAPSE);
            self.spans[span] = State::Huge;
        }
    }
}
