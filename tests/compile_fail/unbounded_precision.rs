fn take<const N: usize>(_: dvr::Zp<5, N>) {}

fn main() {}
