//! The results as rows of text.

use tandem_driver::bench::Measurement;
use tandem_driver::text::grouped;

pub const HEADINGS: [&str; 8] =
    ["engine", "compile", "run", "spread", "speed-up", "DLX instructions", "MIPS", "peak memory"];
const BAR_WIDTH: f64 = 24.0;

pub fn seconds(time: f64) -> String {
    if time < 1.0 { format!("{:.1} ms", time * 1e3) } else { format!("{time:.2} s") }
}

pub fn slowest(results: &[Measurement]) -> f64 {
    results.iter().map(Measurement::median).fold(0.0, f64::max)
}

/// The spread is half the range of the runs, and the speed-up is over the slowest engine.
pub fn cells(result: &Measurement, all: &[Measurement]) -> [String; HEADINGS.len()] {
    let (median, runs) = (result.median(), &result.run_seconds);
    let instructions = all.iter().find_map(|other| other.dlx_instructions).filter(|_| result.engine.starts_with("dlx"));
    [
        result.engine.clone(),
        seconds(result.compile_seconds),
        seconds(median),
        format!("±{:.0}%", 50.0 * (runs[runs.len() - 1] - runs[0]) / median),
        format!("{:.1}×", slowest(all) / median),
        instructions.map(grouped).unwrap_or_default(),
        instructions.map(|count| grouped((count as f64 / median / 1e6) as u64)).unwrap_or_default(),
        result.peak_bytes.map(|bytes| format!("{} MB", bytes / 1_000_000)).unwrap_or_default(),
    ]
}

pub fn text(results: &[Measurement]) -> String {
    let bar = |result: &Measurement| "█".repeat((BAR_WIDTH * result.median() / slowest(results)).ceil() as usize);
    let rows = results.iter().map(|result| (cells(result, results), bar(result)));
    let rows: Vec<_> = [(HEADINGS.map(str::to_owned), "run time".to_owned())].into_iter().chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row.0[column].chars().count()).max().unwrap_or(0);
    let line = |(cells, bar): &([String; HEADINGS.len()], String)| {
        let figures: String =
            (1..cells.len()).map(|column| format!("  {:>1$}", cells[column], width(column))).collect();
        format!("{:2$}{figures}  {}\n", cells[0], bar, width(0))
    };
    rows.iter().map(line).collect()
}
