fn take<const P: u64, const N: usize>(_: dvr::Zp<P, N>) {}

fn main() {}
