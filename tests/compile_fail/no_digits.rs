fn take(_: dvr::Zp<5, 0>) {}

fn main() {}
