fn main() {
    let _ = dvr::Zp::<5, 3>::from(1).truncate::<4>();
}
