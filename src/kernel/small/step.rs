//! What a step does with its corner. A lane is a matrix, or a step of one.

use super::residues::Residues;
use crate::kernel::lanes::Lanes;
use crate::kernel::modular::Modular;

/// Where the pending row and column meet each other and the new ones.
#[derive(Clone, Copy)]
pub struct Corner<V> {
    pub a: V,
    pub b: V,
    pub c: V,
    pub d: V,
}

/// The first unit of a corner.
#[derive(Clone, Copy)]
pub struct Pivot<V> {
    pub value: V,
    /// Masks: whether it is in the new row, in the new column, and not a unit after all.
    in_new_row: V,
    in_new_column: V,
    pub is_missing: V,
    /// The other entry of its column, and minus the other entry of its row.
    below: V,
    minus_beside: V,
    /// The next corner's a.
    pub next: V,
}

/// One place of the pivot's row or column, and of the one that is pending next.
pub struct Place<V> {
    pub eliminated: V,
    pub pending: V,
}

/// How a row of U or a column of L is made: (new·r + pending·R)/(unit·p^denominator).
#[derive(Clone, Copy)]
pub struct Recipe<V> {
    pub new: V,
    pub pending: V,
    pub unit: V,
    pub denominator: V,
}

impl<L: Lanes> Residues<L> {
    #[inline(always)]
    pub fn pivot(self, Corner { a, b, c, d }: Corner<L::Vector>) -> Pivot<L::Vector> {
        let lanes = self.lanes;
        let no_a = self.is_multiple(a);
        let no_b = self.is_multiple(b);
        let no_c = self.is_multiple(c);
        let in_new_row = lanes.and(no_a, no_b);
        let in_new_column = lanes.or(lanes.unless(no_b, no_a), lanes.and(no_a, no_c));
        let own = [
            lanes.select(in_new_row, c, a),
            lanes.select(in_new_row, d, b),
        ];
        let other = [
            lanes.select(in_new_row, a, c),
            lanes.select(in_new_row, b, d),
        ];
        let value = lanes.select(in_new_column, own[1], own[0]);
        let minus_beside = self
            .modular
            .neg(lanes.select(in_new_column, own[0], own[1]));
        let below = lanes.select(in_new_column, other[1], other[0]);
        let opposite = lanes.select(in_new_column, other[0], other[1]);
        Pivot {
            value,
            in_new_row,
            in_new_column,
            is_missing: self.is_multiple(value),
            below,
            minus_beside,
            next: self.modular.dot(value, opposite, below, minus_beside),
        }
    }

    /// The pivot's row comes negated, to be added to the rest.
    #[inline(always)]
    pub fn rows(
        self,
        pivot: &Pivot<L::Vector>,
        pending: L::Vector,
        new: L::Vector,
    ) -> Place<L::Vector> {
        let eliminated = self
            .modular
            .neg(self.lanes.select(pivot.in_new_row, new, pending));
        let other = self.lanes.select(pivot.in_new_row, pending, new);
        Place {
            eliminated,
            pending: self
                .modular
                .dot(pivot.value, other, pivot.below, eliminated),
        }
    }

    #[inline(always)]
    pub fn columns(
        self,
        pivot: &Pivot<L::Vector>,
        pending: L::Vector,
        new: L::Vector,
    ) -> Place<L::Vector> {
        let eliminated = self.lanes.select(pivot.in_new_column, new, pending);
        let other = self.lanes.select(pivot.in_new_column, pending, new);
        Place {
            eliminated,
            pending: self
                .modular
                .dot(pivot.value, other, pivot.minus_beside, eliminated),
        }
    }

    /// The corner that gives a column of L as its new column over `d`.
    #[inline(always)]
    pub fn plain_corner(self, d: L::Vector) -> Corner<L::Vector> {
        let zero = self.lanes.splat(0);
        Corner {
            a: self.modular.one(),
            b: zero,
            c: zero,
            d,
        }
    }

    #[inline(always)]
    pub fn lower_recipe(self, Corner { a, b, c, d }: Corner<L::Vector>) -> Recipe<L::Vector> {
        let [a, b] = self.strip([a, b]).rest;
        let pending = self.modular.neg(b);
        let minor = self.strip([self.modular.dot(a, d, pending, c)]);
        Recipe {
            new: self.to_long_radix(a),
            pending: self.to_long_radix(pending),
            unit: minor.rest[0],
            denominator: minor.valuation,
        }
    }

    /// The recipe of the row of U, and the valuation of a.
    #[inline(always)]
    pub fn upper_recipe(
        self,
        a: L::Vector,
        c: L::Vector,
        scale: L::Vector,
    ) -> (Recipe<L::Vector>, L::Vector) {
        let common = self.strip([a, c]);
        let [a, c] = common.rest;
        let own = self.strip([a]);
        let line = Recipe {
            new: a,
            pending: self.modular.neg(c),
            unit: self.modular.mul(own.rest[0], scale),
            denominator: own.valuation,
        };
        (line, self.lanes.add(common.valuation, own.valuation))
    }

    /// Divides the coefficients of each pair of lines by their units, with one inversion in all.
    /// `products` is scratch, and as long.
    #[inline(always)]
    pub fn divide_by_units(self, lines: &mut [[Recipe<L::Vector>; 2]], products: &mut [L::Vector]) {
        let mut product = self.modular.one();
        for (index, [lower, upper]) in lines.iter().enumerate() {
            products[index] = product;
            let both = self.modular.mul(lower.unit, upper.unit);
            product = if index == 0 {
                both
            } else {
                self.modular.mul(product, both)
            };
        }
        let mut inverse = self.invert(product);
        for (index, [lower, upper]) in lines.iter_mut().enumerate().rev() {
            let both = if index == 0 {
                inverse
            } else {
                self.modular.mul(inverse, products[index])
            };
            inverse = self
                .modular
                .mul(inverse, self.modular.mul(lower.unit, upper.unit));
            let [lower_unit, upper_unit] = [lower.unit, upper.unit];
            for (line, other_unit) in [(lower, upper_unit), (upper, lower_unit)] {
                let factor = self.modular.mul(both, other_unit);
                line.new = self.modular.mul(line.new, factor);
                line.pending = self.modular.mul(line.pending, factor);
            }
        }
    }
}
