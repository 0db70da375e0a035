//! The results as one HTML page that needs no other file and no script.

use super::table::{HEADINGS, cells, seconds};
use crate::cli::messages::escape_markup;
use tandem_driver::bench::Measurement;

const STYLE: &str = "\
:root { color-scheme: light dark }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .6rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #8884 }
th:first-child { text-align: left }
.chart th { width: 14rem; font-weight: normal }
.chart td:nth-child(2) { width: 6rem }
.chart div { height: 1rem; min-width: 2px; background: #3274d9 }";

fn chart<'a>(title: &str, bars: impl Iterator<Item = (&'a String, f64)> + Clone, label: fn(f64) -> String) -> String {
    let longest = bars.clone().map(|bar| bar.1).fold(0.0, f64::max);
    let row = |(name, value): (&String, f64)| {
        let (name, label, width) = (escape_markup(name), label(value), 100.0 * value / longest);
        format!("<tr><th>{name}<td>{label}<td><div style=\"width: {width:.1}%\"></div>\n")
    };
    let rows: String = bars.map(row).collect();
    if rows.is_empty() { rows } else { format!("<h2>{title}</h2>\n<table class=\"chart\">\n{rows}</table>\n") }
}

pub fn page(program: &str, results: &[Measurement]) -> String {
    let row = |result| format!("<tr><th>{}\n", cells(result, results).join("<td>"));
    let (program, headings, rows) =
        (escape_markup(program), HEADINGS.join("<th>"), results.iter().map(row).collect::<String>());
    let hottest = results.iter().flat_map(|result| &result.hottest).map(|(name, share)| (name, *share));
    let charts = [
        chart("Run time", results.iter().map(|result| (&result.engine, result.median())), seconds),
        chart("Compile time", results.iter().map(|result| (&result.engine, result.compile_seconds)), seconds),
        chart("Hottest functions, by sampled DLX instructions", hottest, |share| format!("{:.1}%", 100.0 * share)),
    ];
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{program}: tandem bench</title>\n<style>\n{STYLE}\n</style>\n<h1>{program}</h1>\n\
         <p>Each engine replayed the same trace. Run times are medians, and speed-ups are over the slowest.</p>\n\
         <table>\n<tr><th>{headings}\n{rows}</table>\n{}</html>\n",
        charts.concat()
    )
}
