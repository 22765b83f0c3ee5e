const _: () = dvr::stats::Goal::new(125, 10, 1e-3).assert_met(5, 23);

fn main() {}
