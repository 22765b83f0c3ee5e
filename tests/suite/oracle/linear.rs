//! Exact linear algebra without fractions, and the best precision of each result.

use super::domain::{Domain, INF};

pub type Rows<X> = Vec<Vec<X>>;

/// top/bottom, which all lifts share to exactly `precision`.
#[derive(Clone, Debug)]
pub struct Best<X> {
    pub top: X,
    pub bottom: X,
    pub precision: i64,
}

pub fn exactly<D: Domain>(domain: &D, value: i128) -> Best<D::X> {
    Best {
        top: domain.int(value),
        bottom: domain.int(1),
        precision: INF,
    }
}

pub fn product<D: Domain>(domain: &D, a: &Rows<D::X>, b: &Rows<D::X>) -> Rows<D::X> {
    let entry = |row: &Vec<D::X>, j: usize| {
        row.iter().zip(b).fold(domain.int(0), |sum, (x, other)| {
            domain.add(&sum, &domain.mul(x, &other[j]))
        })
    };
    a.iter()
        .map(|row| {
            (0..b.first().map_or(0, Vec::len))
                .map(|j| entry(row, j))
                .collect()
        })
        .collect()
}

/// Bareiss's form of Gauss–Jordan on [M | I]. With A the first b rows and columns eliminated, the
/// table is `scale` times [I, A⁻¹C | A⁻¹, 0; 0, S − BA⁻¹C | −BA⁻¹, I].
struct Table<'a, D: Domain> {
    domain: &'a D,
    rows: Rows<D::X>,
    scale: D::X,
    done: usize,
}

impl<'a, D: Domain> Table<'a, D> {
    fn new(domain: &'a D, m: &Rows<D::X>) -> Self {
        let row = |i: usize| {
            m[i].iter()
                .cloned()
                .chain((0..m.len()).map(move |j| domain.int((i == j).into())))
        };
        Self {
            domain,
            rows: (0..m.len()).map(|i| row(i).collect()).collect(),
            scale: domain.int(1),
            done: 0,
        }
    }

    /// `None` if some lift of the corner of size `end` is singular.
    fn advance(&mut self, end: usize, precision: i64) -> Option<()> {
        let domain = self.domain;
        let d = self.rows.len();
        for j in self.done..end {
            let found = (j..end).find(|&i| self.rows[i][j] != domain.int(0))?;
            self.rows.swap(j, found);
            let top = self.rows[j].clone();
            for (i, row) in self.rows.iter_mut().enumerate().filter(|(i, _)| *i != j) {
                let factor = row[j].clone();
                for k in (j..d + end).chain((i >= end).then_some(d + i)) {
                    let cross =
                        domain.sub(&domain.mul(&row[k], &top[j]), &domain.mul(&factor, &top[k]));
                    row[k] = domain.div(&cross, &self.scale);
                }
            }
            self.scale = top[j].clone();
        }
        self.done = end;
        (self.least(0..end, d..d + end) > -precision).then_some(())
    }

    fn least(&self, rows: std::ops::Range<usize>, cols: std::ops::Range<usize>) -> i64 {
        let entries = self.rows[rows].iter().flat_map(|row| &row[cols.clone()]);
        entries.map(|x| self.domain.val(x)).fold(INF, i64::min) - self.domain.val(&self.scale)
    }

    fn best(&self, top: D::X, precision: i64) -> Best<D::X> {
        Best {
            top,
            bottom: self.scale.clone(),
            precision,
        }
    }
}

/// L and U, or the size of the first corner that some lift makes singular.
pub fn block_lu<D: Domain>(
    domain: &D,
    m: &Rows<D::X>,
    n: i64,
    blocks: &[usize],
) -> Result<[Rows<Best<D::X>>; 2], usize> {
    let d = m.len();
    let mut lower: Rows<_> = (0..d)
        .map(|i| (0..d).map(|j| exactly(domain, (i == j).into())).collect())
        .collect();
    let mut upper = vec![vec![exactly(domain, 0); d]; d];
    let mut table = Table::new(domain, m);
    for size in blocks {
        let a = table.done;
        let b = table.done + size;
        let y: Vec<_> = (0..d)
            .map(|k| {
                if k < a {
                    0
                } else {
                    table.least(0..a, k..k + 1).min(0)
                }
            })
            .collect();
        for i in a..b {
            let x = table.least(i..i + 1, d..d + a).min(0);
            (a..d).for_each(|k| upper[i][k] = table.best(table.rows[i][k].clone(), n + x + y[k]));
        }
        if b == d {
            break;
        }
        table.advance(b, n).ok_or(b)?;
        let x: Vec<_> = (b..d)
            .map(|i| table.least(i..i + 1, d..d + b).min(0))
            .collect();
        for j in a..b {
            let column = table.least(0..b, d + j..d + j + 1);
            for i in b..d {
                lower[i][j] = table.best(
                    domain.sub(&domain.int(0), &table.rows[i][d + j]),
                    n + column + x[i - b],
                );
            }
        }
    }
    Ok([lower, upper])
}

/// M⁻¹·rhs, or `None` if some lift is singular. The identity gives the inverse.
pub fn solve<D: Domain>(
    domain: &D,
    m: &Rows<D::X>,
    rhs: &Rows<D::X>,
    n: i64,
) -> Option<Rows<Best<D::X>>> {
    let d = m.len();
    let mut table = Table::new(domain, m);
    table.advance(d, n)?;
    let x = product(
        domain,
        &table.rows.iter().map(|row| row[d..].to_vec()).collect(),
        rhs,
    );
    let least = |k: usize| {
        x.iter()
            .map(|row| domain.val(&row[k]) - domain.val(&table.scale))
            .fold(0, i64::min)
    };
    let columns: Vec<_> = (0..x.first().map_or(0, Vec::len)).map(least).collect();
    let row = |i: usize| {
        let own = table.least(i..i + 1, d..2 * d);
        x[i].iter()
            .zip(&columns)
            .map(|(x, column)| table.best(x.clone(), n + own + column))
            .collect()
    };
    Some((0..d).map(row).collect())
}

/// The valuations of the elementary divisors, and the determinant of a square matrix.
pub fn smith<D: Domain>(domain: &D, m: &Rows<D::X>, n: i64) -> (Vec<i64>, Best<D::X>) {
    let mut m = m.clone();
    let mut valuations = Vec::new();
    let mut minor = domain.int(1);
    let mut negative = false;
    while m.first().is_some_and(|row| !row.is_empty()) {
        let places = (0..m.len()).flat_map(|i| (0..m[0].len()).map(move |j| (i, j)));
        let (i, j) = places.min_by_key(|&(i, j)| domain.val(&m[i][j])).unwrap();
        if m[i][j] == domain.int(0) {
            valuations.extend(vec![INF; m.len().min(m[0].len())]);
            minor = domain.int(0);
            break;
        }
        let mut top = m.remove(i);
        let pivot = top.remove(j);
        for row in &mut m {
            let factor = row.remove(j);
            for (x, y) in row.iter_mut().zip(&top) {
                *x = domain.div(
                    &domain.sub(&domain.mul(x, &pivot), &domain.mul(&factor, y)),
                    &minor,
                );
            }
        }
        valuations.push(domain.val(&pivot) - domain.val(&minor));
        minor = pivot;
        negative ^= (i + j) % 2 == 1;
    }
    let precision = valuations.split_last().map_or(INF, |(_, rest)| {
        n + rest.iter().map(|&v| v.min(n)).sum::<i64>()
    });
    (
        valuations,
        Best {
            top: minor,
            bottom: domain.int(if negative { -1 } else { 1 }),
            precision,
        },
    )
}
