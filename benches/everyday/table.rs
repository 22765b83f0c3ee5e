//! The rows, measured as they are added.

use std::hint::black_box;

use crate::peer::{Peer, seconds};

/// How often the two sides of a row take turns.
const ROUNDS: usize = 3;

struct Row {
    name: String,
    seconds: f64,
    peer: String,
    /// The median of our time over the peer's.
    ratio: Option<f64>,
}

pub struct Table {
    /// Only rows whose names have all these words are measured.
    words: Vec<String>,
    rows: Vec<Row>,
}

impl Table {
    pub fn new(words: Vec<String>) -> Self {
        Self {
            words,
            rows: Vec::new(),
        }
    }

    pub fn add<T>(&mut self, call: &str, case: &str, peer: Peer<'_>, mut ours: impl FnMut() -> T) {
        if self.wants(call, case) {
            self.measure(format!("{call} | {case}"), peer, &mut || {
                _ = black_box(&ours())
            });
        }
    }

    pub fn wants(&self, call: &str, case: &str) -> bool {
        let name = format!("{call} | {case}");
        self.words.iter().all(|word| name.contains(word))
    }

    fn measure(&mut self, name: String, mut peer: Peer<'_>, ours: &mut dyn FnMut()) {
        let mut least = f64::INFINITY;
        let mut ratios = Vec::new();
        for _ in 0..ROUNDS {
            let own = seconds(ours);
            least = least.min(own);
            ratios.extend(peer.seconds().map(|theirs| own / theirs));
            if own > 1.0 {
                break;
            }
        }
        ratios.sort_by(f64::total_cmp);
        self.rows.push(Row {
            name,
            seconds: least,
            peer: peer.name().into(),
            ratio: ratios.get(ratios.len() / 2).copied(),
        });
    }

    pub fn print(&mut self) {
        let ratio = |row: &Row| row.ratio.unwrap_or(0.0);
        self.rows.sort_by(|a, b| ratio(b).total_cmp(&ratio(a)));
        println!(
            "| call | case | our time | peer | our time over the peer's |\n|---|---|---|---|---|"
        );
        for row in &self.rows {
            let (scale, unit) = [(1.0, "s"), (1e3, "ms"), (1e6, "µs")]
                .into_iter()
                .find(|(scale, _)| row.seconds * scale >= 1.0)
                .unwrap_or((1e9, "ns"));
            let places = |ratio: f64| if ratio < 0.1 { 4 } else { 2 };
            let ratio = row
                .ratio
                .map_or(String::new(), |ratio| format!("{ratio:.*}", places(ratio)));
            println!(
                "| {} | {:.1} {unit} | {} | {ratio} |",
                row.name,
                row.seconds * scale,
                row.peer
            );
        }
    }
}
