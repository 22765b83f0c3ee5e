fn main() {
    let _ = dvr::SMatrix::<dvr::Zp<5, 3>, 2, 2>::default()[3].valuation();
}
