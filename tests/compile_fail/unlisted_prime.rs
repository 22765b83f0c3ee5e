fn take(_: dvr::Zp<1033, 5>) {}

fn main() {}
