fn take(_: dvr::zp!(1_000_001, 3)) {}

fn main() {}
