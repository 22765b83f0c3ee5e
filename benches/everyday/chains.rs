//! Tracked numbers, beside Sage's lattice precision and beside our own balls.

use std::hint::black_box;

use dvr::tracked::{Sources, Tracked, TrackedMatrix};
use dvr::{Ball, Const, DMatrix, Qp, Result, Ring, ZpRing};

use crate::peer::Peer;
use crate::table::Table;
use crate::{Named, rng};

pub fn somos(table: &mut Table) {
    let setup = "def somos():\n    R = ZpLC(2, 64)\n    a, b, c, d = (R(x, 30) for x in [1, 1, 1, 3])\n    \
        for _ in range(200):\n        a, b, c, d = b, c, d, (b * d + c * c) / a\n    return d.precision_absolute()";
    table.add(
        "Tracked Somos-4",
        "200 steps from 2^30",
        Peer::Sage(setup.into(), "somos()"),
        || {
            let mut sources = Sources::new(ZpRing::<2, 64>::new(), Const::<4>);
            let start =
                sources.inputs([1, 1, 1, 3].map(|x| Qp::from(black_box(x)).with_precision(30)))?;
            sources.iterate(start, 200, |_, [a, b, c, d]| {
                Ok([b, c, d, (b * d + c * c) / a])
            })
        },
    );
}

/// Both operands depend on all K sources.
pub fn operations<R: Ring, const K: usize>(
    table: &mut Table,
    named: Named<'_, R>,
    size: Const<K>,
) -> Result<()> {
    let ring = named.ring;
    let rng = &mut rng();
    let name = &format!("{}, {K} sources", named.name);
    let mut sources = Sources::new(ring, size);
    let mut pair = [0; 2].map(|_| Tracked::from(Ball::exact_one(ring)));
    for _ in 0..K {
        let input = sources
            .input(Ball::from(ring.random(rng)).with_precision(i64::from(ring.precision()) / 2))?;
        pair.iter_mut()
            .for_each(|number| *number += &input * (Ball::from(ring.random(rng)) << 1));
    }
    let [x, y] = &pair;
    let [a, b] = &[x, y].map(Tracked::to_ball);
    macro_rules! rows {
        ($($call:literal: |$x:ident, $y:ident| $value:expr;)*) => {$(
            let on_balls = &mut || {
                let ($x, $y) = black_box((a, b));
                black_box(&$value);
            };
            table.add($call, name, Peer::Own("a ball", on_balls), || {
                let ($x, $y) = black_box((x, y));
                $value
            });
        )*};
    }
    rows! {
        "Tracked sum": |x, y| x + y;
        "Tracked difference": |x, y| x - y;
        "Tracked product": |x, y| x * y;
        "Tracked quotient": |x, y| x / y;
        "Tracked sqrt": |x, _y| x.sqrt();
        "Tracked log": |x, _y| x.log();
    }
    Ok(())
}

pub fn matrices<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let ring = named.ring;
    for d in [4, 12] {
        let name = &format!("{}, d = {d}, d² sources", named.name);
        let balls =
            DMatrix::random(ring, d, d, &mut rng()).with_precision(i64::from(ring.precision()) / 2);
        let m = Sources::new(ring, d * d).matrix(&balls)?;
        macro_rules! rows {
            ($($call:literal: |$m:ident| $value:expr;)*) => {$(
                let on_balls = &mut || _ = black_box({ let $m = &balls; $value });
                table.add($call, name, Peer::Own("balls", on_balls), || { let $m = &m; $value });
            )*};
        }
        rows! {
            "Tracked matrix product": |m| m * m;
            "Tracked det": |m| m.det();
            "Tracked inverse": |m| m.inverse();
            "Tracked solve": |m| m.solve(m);
            "Tracked lu": |m| m.lu();
            "Tracked charpoly": |m| m.charpoly();
        }
    }
    Ok(())
}
