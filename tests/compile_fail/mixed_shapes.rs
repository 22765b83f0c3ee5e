use dvr::{SMatrix, Zp};

fn main() {
    let m = SMatrix::<Zp<5, 3>, 2, 3>::default();
    let _ = m.checked_mul(&m);
}
