fn main() {
    let m = dvr::SMatrix::<dvr::Zp<5, 20>, 2, 2>::from([[5, 1], [1, 1]]);
    println!("{}", (m * m)[(0, 0)].truncate::<3>());
}
