//! Products and conversions beside the loops that a user would write. It prints the tables of
//! docs/performance.md: `cargo bench --bench loops`

mod conversions;
mod plain;
#[path = "../common/power.rs"]
mod power;
mod products;
mod turns;

fn main() {
    products::print();
    conversions::print();
}
