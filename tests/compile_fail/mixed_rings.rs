use dvr::Zp;

fn main() {
    let x = Zp::<5, 3>::from(1);
    let _: Zp<7, 3> = x;
    let _ = x.checked_add(&Zp::<5, 4>::from(1));
}
