fn take(_: dvr::Zp<6, 3>) {}

fn main() {}
