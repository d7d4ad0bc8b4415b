//! The summary: a row for each entrant on each scene.

use std::fmt::{self, Write};

use super::experiment::{Experiment, one_line};
use super::statistics::Median;
use super::store::Run;

struct Row {
    solved: usize,
    first_seconds: Median,
    first_arrival: Median,
    arrival: Median,
    best_arrival: f64,
}

impl Row {
    fn of(runs: &[&Run]) -> Self {
        Self {
            solved: runs.iter().filter(|run| run.is_solved()).count(),
            first_seconds: Median::of(runs.iter().map(|run| run.first().0)),
            first_arrival: Median::of(runs.iter().map(|run| run.first().1)),
            arrival: Median::of(runs.iter().map(|run| run.arrival())),
            best_arrival: runs.iter().map(|run| run.arrival()).fold(f64::INFINITY, f64::min),
        }
    }
}

pub fn markdown(experiments: &[Experiment]) -> Result<String, fmt::Error> {
    let mut page =
        "# Benchmark summary\n\nMedians, with the 95% nonparametric confidence interval in brackets \
                    from six runs on.\nA run with no plan counts as infinite.\n"
            .to_owned();
    let arrival = |t: f64| if t.is_finite() { format!("{t:.3}") } else { "∞".to_owned() };
    let cell = |median: Median, show: &dyn Fn(f64) -> String| match median.interval {
        Some((low, high)) => format!("{} [{}, {}]", show(median.value), show(low), show(high)),
        None => show(median.value),
    };
    for experiment in experiments {
        let machines = experiment.each(|run| format!("{}, {} at a time", run.cpu, run.jobs), "; ");
        writeln!(page, "\n## {}\n", markdown_text(&experiment.setup.scene))?;
        writeln!(page, "{} on {}.", experiment.protocol(), markdown_text(&machines))?;
        if let Some(bound) = experiment.lower_bound() {
            writeln!(page, "No plan arrives before {bound:.3} s.")?;
        }
        page += "\n| Planner | Time bound (s) | Solved | First plan after (ms) | First arrival (s) \
                 | Final arrival (s) | Best arrival (s) |\n| --- | ---: | ---: | ---: | ---: | ---: | ---: |\n";
        for (entrant, runs) in experiment.series() {
            let row = Row::of(&runs);
            let cells = [
                markdown_text(&entrant.planner),
                entrant.time_bound.map_or("none".to_owned(), |bound| bound.to_string()),
                format!("{}/{}", row.solved, runs.len()),
                cell(row.first_seconds, &milliseconds),
                arrival(row.first_arrival.value),
                cell(row.arrival, &arrival),
                arrival(row.best_arrival),
            ];
            writeln!(page, "| {} |", cells.join(" | "))?;
        }
    }
    Ok(page)
}

/// To three significant digits, or whole.
fn milliseconds(seconds: f64) -> String {
    let value = seconds * 1e3;
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    if value.is_finite() { format!("{value:.decimals$}") } else { "∞".to_owned() }
}

fn markdown_text(name: &str) -> String {
    let escaped = |c: char| "\\`*_[]<>|&#~$".contains(c).then_some('\\').into_iter().chain([c]);
    one_line(name).chars().flat_map(escaped).collect()
}

pub fn csv(experiments: &[Experiment]) -> Result<String, fmt::Error> {
    let mut table = "scene,planner,time_bound,budget_seconds,budget_iterations,runs,solved".to_owned();
    for name in ["first_seconds", "first_arrival", "final_arrival"] {
        write!(table, ",{name}_median,{name}_low,{name}_high")?;
    }
    table += ",best_arrival,lower_bound\n";
    for experiment in experiments {
        let setup = &experiment.setup;
        for (entrant, runs) in experiment.series() {
            let row = Row::of(&runs);
            let mut cells = vec![csv_text(&setup.scene), csv_text(&entrant.planner)];
            cells.extend([optional(entrant.time_bound), optional(setup.seconds), optional(setup.iterations)]);
            cells.extend([runs.len(), row.solved].map(|count| count.to_string()));
            for median in [row.first_seconds, row.first_arrival, row.arrival] {
                let (low, high) = median.interval.unzip();
                cells.extend([Some(median.value), low, high].map(optional));
            }
            cells.extend([Some(row.best_arrival), experiment.lower_bound()].map(optional));
            writeln!(table, "{}", cells.join(","))?;
        }
    }
    Ok(table)
}

fn optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Quoted, and led by an apostrophe where a spreadsheet would take it for a formula or a number.
fn csv_text(name: &str) -> String {
    let name = one_line(name);
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']);
    let mark = if is_formula || name.trim().parse::<f64>().is_ok() { "'" } else { "" };
    format!("\"{mark}{}\"", name.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let names = ["arms-6", "a,\"b\"\nc", "=1+1", " @x", "007"].map(csv_text);
        assert_eq!(names, [r#""arms-6""#, r#""a,""b"" c""#, r#""'=1+1""#, r#""' @x""#, r#""'007""#]);
        assert_eq!(markdown_text("a|b <i>*\n"), r"a\|b \<i\>\* ");
    }

    #[test]
    fn times_keep_three_digits() {
        let times = [1.234e-5, 0.04567, 12.3456, f64::INFINITY].map(milliseconds);
        assert_eq!(times, ["0.0123", "45.7", "12346", "∞"]);
    }
}
