//! One matrix, with a row or a column in the lanes.

use core::ops::Range;

use super::residues::Residues;
use super::step::{Corner, Recipe};
use super::{Aligned, Entry};
use crate::dim::Dim;
use crate::kernel::lanes::{Lanes, MAX_WIDTH, Task};
use crate::kernel::modular::{Modular, PrimePower};
use crate::kernel::simd::dispatch_from;

/// On smaller matrices, four lanes are no faster than scalar code.
const LEAST_FOR_FOUR_LANES: usize = 14;

/// The room to factor a square matrix of a size from 2 to LEN, which is 8 or 16.
///
/// Row k of each array belongs to step k. Places before k hold residues that mean nothing.
pub struct Single<const LEN: usize> {
    /// The new row and column of each step. `finish` makes them the mantissas of U and of L.
    rows: [Aligned<LEN>; LEN],
    columns: [Aligned<LEN>; LEN],
    /// What goes with each row and column: the pending one, until `finish` puts the exponents of the
    /// entries in its room. The exponents of column k are at index k + 1.
    paired_rows: [Aligned<LEN>; LEN],
    paired_columns: [Aligned<LEN>; LEN],
}

/// Calls a method for each vector of a row, with the first place of that vector as a constant. The loops
/// of the method then have constant lengths.
macro_rules! for_each_vector {
    ([$($first:literal)*], $this:ident.$method:ident $arguments:tt) => {$(
        if const { $first < LEN && $first % L::WIDTH == 0 } {
            $this.$method::<L, $first> $arguments;
        }
    )*};
}

/// The places from FIRST on, up to the next that `for_each_vector` starts at.
#[inline(always)]
fn span<L: Lanes, const FIRST: usize>() -> Range<usize> {
    FIRST..FIRST + L::WIDTH.max(4)
}

/// What a step hands to the next, in every lane.
struct State<V> {
    a: V,
    scale: V,
    is_missing: V,
}

/// The corner of each step, in that step's place. The last step has no column of L, and so has only
/// `upper_a` and `upper_c`.
struct Corners<const LEN: usize> {
    lower: Corner<Aligned<LEN>>,
    upper_a: Aligned<LEN>,
    upper_c: Aligned<LEN>,
    scales: Aligned<LEN>,
}

/// The recipes of each step, in that step's place. Each denominator is replaced by the exponents that it
/// gives.
struct Recipes<const LEN: usize> {
    lower: Recipe<Aligned<LEN>>,
    upper: Recipe<Aligned<LEN>>,
    valuations: Aligned<LEN>,
}

/// Hands `finish` the factors of the matrix whose entries `entry` gives by position, or `None` if it
/// gives up or the instruction set is too narrow. `finish` is compiled for that set too.
#[inline(always)]
pub fn factor<const LEN: usize, D: Dim, O>(
    power: PrimePower,
    size: D,
    entry: impl Fn(usize) -> u64,
    finish: impl FnOnce(Option<&Single<LEN>>) -> O,
) -> O {
    let task = Factoring::<_, _, _, LEN> {
        power,
        size,
        entry,
        finish,
    };
    if const { matches!(D::CONSTANT, Some(..LEAST_FOR_FOUR_LANES)) } {
        dispatch_from::<8, _>(task, |task| (task.finish)(None))
    } else {
        dispatch_from::<4, _>(task, |task| (task.finish)(None))
    }
}

pub struct Factoring<D, E, F, const LEN: usize> {
    pub power: PrimePower,
    pub size: D,
    pub entry: E,
    pub finish: F,
}

impl<D, E, F, O, const LEN: usize> Task for Factoring<D, E, F, LEN>
where
    D: Dim,
    E: Fn(usize) -> u64,
    F: FnOnce(Option<&Single<LEN>>) -> O,
{
    type Output = O;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> O {
        let residues = Residues::new(lanes, self.power);
        let mut single = Single::new();
        let d = self.size.size().min(LEN);
        for i in 0..d {
            for j in 0..d {
                single.rows[i].0[j] = (self.entry)(i * d + j);
            }
            for v in 0..d.div_ceil(L::WIDTH) {
                let words = single.rows[i].get(lanes, v);
                single.rows[i].set(lanes, v, residues.modular.enter(words));
            }
        }
        let zeros = Aligned([0; LEN]);
        let ones = Aligned([lanes.first(residues.modular.one()); LEN]);
        let mut corners = Corners {
            lower: Corner {
                a: ones,
                b: zeros,
                c: zeros,
                d: ones,
            },
            upper_a: ones,
            upper_c: zeros,
            scales: ones,
        };
        let line = Recipe {
            new: zeros,
            pending: zeros,
            unit: zeros,
            denominator: zeros,
        };
        let mut recipes = Recipes {
            lower: line,
            upper: line,
            valuations: zeros,
        };
        let is_done = single.eliminate(residues, d, &mut corners)
            && if const { L::WIDTH >= 4 } {
                corners.find_recipes::<L, 4>(residues, d, &mut recipes)
            } else {
                corners.find_recipes::<L, LEN>(residues, d, &mut recipes)
            };
        if is_done {
            single.finish(residues, d, &recipes);
        }
        (self.finish)(is_done.then_some(&single))
    }
}

impl<const LEN: usize> Single<LEN> {
    #[inline(always)]
    fn new() -> Self {
        let zeros = Aligned([0; LEN]);
        Self {
            rows: [zeros; LEN],
            columns: [zeros; LEN],
            paired_rows: [zeros; LEN],
            paired_columns: [zeros; LEN],
        }
    }

    /// For i > j.
    #[inline(always)]
    pub fn lower(&self, i: usize, j: usize) -> Entry {
        Entry {
            value: self.columns[j].0[i],
            exponents: self.paired_columns[j + 1].0[i],
        }
    }

    /// For i ≤ j.
    #[inline(always)]
    pub fn upper(&self, i: usize, j: usize) -> Entry {
        Entry {
            value: self.rows[i].0[j],
            exponents: self.paired_rows[i].0[j],
        }
    }

    #[inline(always)]
    fn eliminate<L: Lanes>(
        &mut self,
        residues: Residues<L>,
        d: usize,
        corners: &mut Corners<LEN>,
    ) -> bool {
        let lanes = residues.lanes;
        self.gather_column(lanes, 0, 0, d);
        self.paired_rows[1] = self.rows[0];
        self.paired_columns[1] = self.columns[0];
        corners.lower.d.0[0] = self.rows[0].0[0];
        let mut state = State {
            a: lanes.splat(self.rows[0].0[0]),
            scale: residues.modular.one(),
            is_missing: lanes.splat(0),
        };
        for_each_vector!([0 4 8 12], self.steps(residues, d, &mut state, corners));
        self.corner(lanes, d - 1, &state, corners);
        !lanes.any(state.is_missing)
    }

    /// The steps after which the rest of the matrix starts in the span of FIRST.
    #[inline(always)]
    fn steps<L: Lanes, const FIRST: usize>(
        &mut self,
        residues: Residues<L>,
        d: usize,
        state: &mut State<L::Vector>,
        corners: &mut Corners<LEN>,
    ) {
        for next in FIRST.max(2)..span::<L, FIRST>().end.min(d) {
            self.step::<L, FIRST>(residues, d, next - 1, state, corners);
        }
    }

    /// Step k of the elimination. It leaves the places before FIRST as they are.
    #[inline(always)]
    fn step<L: Lanes, const FIRST: usize>(
        &mut self,
        residues: Residues<L>,
        d: usize,
        k: usize,
        state: &mut State<L::Vector>,
        corners: &mut Corners<LEN>,
    ) {
        let lanes = residues.lanes;
        let vectors = FIRST / L::WIDTH..d.div_ceil(L::WIDTH);
        let corner = self.corner(lanes, k, state, corners);
        corners.lower.a.0[k] = lanes.first(state.a);
        corners.lower.b.0[k] = self.paired_rows[k].0[k];
        corners.lower.c.0[k] = self.paired_columns[k].0[k];
        corners.lower.d.0[k] = self.rows[k].0[k];
        self.gather_column(lanes, k, vectors.start, d);
        let pivot = residues.pivot(corner);
        state.is_missing = lanes.or(state.is_missing, pivot.is_missing);
        state.a = pivot.next;
        state.scale = residues.modular.mul(state.scale, pivot.value);
        let mut row = Aligned([0; LEN]);
        let mut column = Aligned([0; LEN]);
        for v in vectors.clone() {
            let place = residues.rows(
                &pivot,
                self.paired_rows[k].get(lanes, v),
                self.rows[k].get(lanes, v),
            );
            row.set(lanes, v, place.eliminated);
            self.paired_rows[k + 1].set(lanes, v, place.pending);
            let place = residues.columns(
                &pivot,
                self.paired_columns[k].get(lanes, v),
                self.columns[k].get(lanes, v),
            );
            column.set(lanes, v, place.eliminated);
            self.paired_columns[k + 1].set(lanes, v, place.pending);
        }
        for i in k + 1..d {
            let factor = lanes.splat(column.0[i]);
            for v in vectors.clone() {
                let updated = residues.modular.dot(
                    pivot.value,
                    self.rows[i].get(lanes, v),
                    factor,
                    row.get(lanes, v),
                );
                self.rows[i].set(lanes, v, updated);
            }
        }
    }

    /// The 2×2 corner of step k. It is also noted in `corners`, for the row of U of that step.
    #[inline(always)]
    fn corner<L: Lanes>(
        &self,
        lanes: L,
        k: usize,
        state: &State<L::Vector>,
        corners: &mut Corners<LEN>,
    ) -> Corner<L::Vector> {
        corners.upper_a.0[k] = lanes.first(state.a);
        corners.upper_c.0[k] = self.paired_columns[k].0[k];
        corners.scales.0[k] = lanes.first(state.scale);
        Corner {
            a: state.a,
            b: lanes.splat(self.paired_rows[k].0[k]),
            c: lanes.splat(self.paired_columns[k].0[k]),
            d: lanes.splat(self.rows[k].0[k]),
        }
    }

    #[inline(always)]
    fn gather_column<L: Lanes>(&mut self, lanes: L, k: usize, first: usize, d: usize) {
        for v in first..d.div_ceil(L::WIDTH) {
            let mut entries = [0; MAX_WIDTH];
            for lane in 0..L::WIDTH {
                entries[lane] = self.rows[v * L::WIDTH + lane].0[k];
            }
            self.columns[k].set(lanes, v, lanes.load(&entries));
        }
    }

    /// Makes row k of U and column k − 1 of L, whose poles are those after its step.
    #[inline(always)]
    fn finish_step<L: Lanes, const FIRST: usize>(
        &mut self,
        residues: Residues<L>,
        d: usize,
        k: usize,
        recipes: &Recipes<LEN>,
    ) {
        let lanes = residues.lanes;
        let depth = recipes.valuations.0[k];
        let valuation = lanes.splat(depth);
        for v in FIRST / L::WIDTH..d.div_ceil(L::WIDTH) {
            let pending = self.paired_rows[k].get(lanes, v);
            let value = recipes
                .upper
                .value(residues, k, self.rows[k].get(lanes, v), pending);
            self.rows[k].set(lanes, v, value);
            let exponents = lanes.splat(recipes.upper.denominator.0[k]);
            self.paired_rows[k].set(
                lanes,
                v,
                residues.lose_pole(exponents, pending, valuation, depth as u32),
            );

            let earlier = self.paired_columns[k - 1].get(lanes, v);
            let value =
                recipes
                    .lower
                    .value(residues, k - 1, self.columns[k - 1].get(lanes, v), earlier);
            self.columns[k - 1].set(lanes, v, value);
            let pending = self.paired_columns[k].get(lanes, v);
            let exponents = lanes.splat(recipes.lower.denominator.0[k - 1]);
            self.paired_columns[k].set(
                lanes,
                v,
                residues.lose_pole(exponents, pending, valuation, depth as u32),
            );
        }
    }

    #[inline(always)]
    fn finish_steps<L: Lanes, const FIRST: usize>(
        &mut self,
        residues: Residues<L>,
        d: usize,
        recipes: &Recipes<LEN>,
    ) {
        for k in (FIRST.max(1)..span::<L, FIRST>().end.min(d)).rev() {
            self.finish_step::<L, FIRST>(residues, d, k, recipes);
        }
    }

    #[inline(always)]
    fn finish<L: Lanes>(&mut self, residues: Residues<L>, d: usize, recipes: &Recipes<LEN>) {
        let lanes = residues.lanes;
        let count = d.div_ceil(L::WIDTH);
        // Backwards, as the pending column of a step is needed after the next gives way to exponents.
        for_each_vector!([12 8 4 0], self.finish_steps(residues, d, recipes));
        for v in 0..count {
            let first_row = residues.modular.least(self.rows[0].get(lanes, v));
            self.rows[0].set(lanes, v, first_row);
            self.paired_rows[0].set(
                lanes,
                v,
                residues.exponents(residues.power.shift, lanes.splat(0)),
            );
        }
    }
}

impl<const LEN: usize> Recipe<Aligned<LEN>> {
    #[inline(always)]
    fn value<L: Lanes>(
        &self,
        residues: Residues<L>,
        step: usize,
        new: L::Vector,
        pending: L::Vector,
    ) -> L::Vector {
        let lanes = residues.lanes;
        residues.modular.least(residues.modular.dot(
            lanes.splat(self.new.0[step]),
            new,
            lanes.splat(self.pending.0[step]),
            pending,
        ))
    }
}

impl<const LEN: usize> Corners<LEN> {
    /// Finds the recipes of all steps, one in each lane. The scratch has to be cleared, so it has only so
    /// many VECTORS.
    #[inline(always)]
    fn find_recipes<L: Lanes, const VECTORS: usize>(
        &self,
        residues: Residues<L>,
        d: usize,
        recipes: &mut Recipes<LEN>,
    ) -> bool {
        let lanes = residues.lanes;
        let count = d.div_ceil(L::WIDTH);
        let zero = lanes.splat(0);
        let mut pairs = [[Recipe {
            new: zero,
            pending: zero,
            unit: zero,
            denominator: zero,
        }; 2]; VECTORS];
        let mut is_unknown = zero;
        for v in 0..count {
            let lower = residues.lower_recipe(Corner {
                a: self.lower.a.get(lanes, v),
                b: self.lower.b.get(lanes, v),
                c: self.lower.c.get(lanes, v),
                d: self.lower.d.get(lanes, v),
            });
            let (upper, valuation) = residues.upper_recipe(
                self.upper_a.get(lanes, v),
                self.upper_c.get(lanes, v),
                self.scales.get(lanes, v),
            );
            is_unknown = lanes.or(is_unknown, residues.is_unknown(valuation));
            recipes.valuations.set(lanes, v, valuation);
            pairs[v] = [lower, upper];
        }
        if lanes.any(is_unknown) {
            return false;
        }
        residues.divide_by_units(&mut pairs[..count], &mut [zero; VECTORS]);
        for v in 0..count {
            let [lower, upper] = &pairs[v];
            for (found, line, shift) in [
                (lower, &mut recipes.lower, 0),
                (upper, &mut recipes.upper, residues.power.shift),
            ] {
                line.new.set(lanes, v, found.new);
                line.pending.set(lanes, v, found.pending);
                line.denominator
                    .set(lanes, v, residues.exponents(shift, found.denominator));
            }
        }
        true
    }
}
