//! The operations, for `package/dvr/_operations.py`. Each gives a dictionary of its results.
//!
//! `flags` has an operation's own keywords, and `residues` if Sage gave a matrix modulo p^n. `options` has those of
//! the input.

use std::sync::Arc;

use dvr::__private::front::{
    self, Call, Member, Operation, Sense, SheafBasis, StalkText, System, Value,
};
use dvr::exact::ExactMatrix;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use crate::arguments::{Flags, Reading, natural, naturals};
use crate::errors::{Fallible, bad_type, bad_value};
use crate::given::{Form, Given, Table, is_list};
use crate::length::Length;
use crate::load::{Inputs, check_room_for, choose_beside, most_digits};
use crate::polynomial::Polynomial;
use crate::results::Named;
use crate::worker::compute;

type Dict<'py> = Bound<'py, PyDict>;

/// The generator that the command has for the same seed.
fn rng(flags: &Flags<'_, '_>) -> Fallible<ChaCha8Rng> {
    let seed = flags.get("seed")?.map(|seed| natural("seed", &seed));
    Ok(ChaCha8Rng::seed_from_u64(seed.transpose()?.unwrap_or(0)))
}

/// An operation on one matrix or polynomial.
#[pyfunction]
pub fn run<'py>(
    name: &str,
    input: &Bound<'py, PyAny>,
    flags: &Dict<'py>,
    options: &Dict<'py>,
) -> Fallible<Dict<'py>> {
    let flags = Flags(flags);
    let operation = flags.operation(name)?;
    let reading = Reading::new(Some(options), flags.switch("modular")?)?;
    let has_residues = flags.switch("residues")?;
    let takes_polynomial = operation.takes_polynomial();
    if !takes_polynomial && input.is_instance_of::<Polynomial>() {
        return bad_type(format_args!("`{name}` takes a matrix"), input);
    }
    let given = vec![Given::new("the input", input)?];
    let length = Length::of_operation(&operation, &given, &reading);
    let work = move || {
        let is_flat = given[0].is_flat;
        let inputs = Inputs::new(given, &reading, takes_polynomial)?;
        let choice = &inputs.choice;
        let is_polynomial = match operation {
            Operation::Slopes => is_flat || inputs.looks_like_polynomial()?,
            _ => takes_polynomial,
        };
        if is_polynomial {
            return Ok(Named::new(
                inputs.field(),
                inputs.polynomial()?.run(&operation, choice.notes)?,
            ));
        }
        let operand = inputs.matrices()?.remove(0);
        let matrix = &operand.balls;
        if !matches!(
            operation,
            Operation::Show | Operation::Rank | Operation::Smith { transforms: false }
        ) {
            // A transform or a kernel may be square.
            let side = matrix.nrows().max(matrix.ncols());
            check_room_for(matrix.ring(), side, side)?;
        }
        let call = Call {
            choice,
            matrix,
            exact: operand.exact.as_ref(),
        };
        if has_residues || inputs.has_residues() {
            call.note_if_modular_differs(&operation)?;
        }
        Ok(Named::new(inputs.field(), call.run(&operation)?))
    };
    compute(input.py(), length, work)?.into_dict(input.py())
}

/// If the right-hand side is a flat list, so is X.
#[pyfunction]
pub fn solve<'py>(
    matrix: &Bound<'py, PyAny>,
    rhs: &Bound<'py, PyAny>,
    flags: &Dict<'py>,
    options: &Dict<'py>,
) -> Fallible<Dict<'py>> {
    let flags = Flags(flags);
    let sense = Sense::new(flags.switch("general")?, flags.switch("modular")?);
    let (is_left, has_residues) = (flags.switch("left")?, flags.switch("residues")?);
    let reading = Reading::new(Some(options), sense == Sense::Modular)?;
    let mut side = Given::new("the right-hand side", rhs)?;
    // An empty list is a vector here.
    if let (Form::Table(table @ Table { rows: 0, .. }), true) = (&mut side.form, is_list(rhs)) {
        (table.rows, side.is_flat) = (1, true);
    }
    let given = vec![Given::new("the matrix", matrix)?, side];
    let length = match sense {
        Sense::Unique => Length::of_elimination(&given, &reading),
        _ => Length::Unknown,
    };
    let work = move || {
        let (is_vector, label) = (given[1].is_flat, given[1].label.clone());
        let inputs = Inputs::new(given, &reading, false)?;
        let mut operands = inputs.matrices()?;
        let (mut rhs, operand) = (operands.remove(1), operands.remove(0));
        let matrix = &operand.balls;
        if sense != Sense::Unique {
            let (unknowns, systems) = match is_left {
                true => (matrix.nrows(), rhs.balls.nrows()),
                false => (matrix.ncols(), rhs.balls.ncols()),
            };
            check_room_for(matrix.ring(), unknowns, unknowns.max(systems))?;
        }
        if operand.exact.is_some() && rhs.exact.is_none() {
            rhs.exact = Some(ExactMatrix::from_balls(&rhs.balls)?);
        }
        let mut system = System {
            rhs,
            is_left,
            sense,
        };
        match (is_vector, is_left) {
            (true, true) => {}
            (true, false) => system.rhs = system.rhs.transpose(),
            (false, _) => system.orient(matrix.shape(), &label, inputs.choice.notes),
        }
        let call = Call {
            choice: &inputs.choice,
            matrix,
            exact: operand.exact.as_ref(),
        };
        if has_residues || inputs.has_residues() {
            call.note_if_modular_solve_differs(sense)?;
        }
        let mut named = Named::new(inputs.field(), call.solve(&system)?);
        if let (true, (_, value)) = (is_vector, &mut named.values[0])
            && let Value::Matrix(x) | Value::Choice(x) = value
        {
            *value = Value::Numbers(x.as_slice().to_vec());
        }
        Ok(named)
    };
    compute(matrix.py(), length, work)?.into_dict(matrix.py())
}

#[pyfunction]
pub fn simultaneous<'py>(
    matrices: Vec<Bound<'py, PyAny>>,
    flags: &Dict<'py>,
    options: &Dict<'py>,
) -> Fallible<Dict<'py>> {
    let py = flags.py();
    let flags = Flags(flags);
    let reading = Reading::new(Some(options), false)?;
    let mut rng = rng(&flags)?;
    let risk = flags
        .get("risk")?
        .unwrap_or_else(|| py.None().into_bound(py));
    let risk: f64 = risk
        .extract()
        .or_else(|_| bad_type("`risk` must be a number", &risk))?;
    let mut partitions = Vec::new();
    if let Some(lists) = flags.get("blocks")? {
        for blocks in lists.try_iter()? {
            partitions.push(naturals("blocks", &blocks?)?);
        }
    }
    if matrices.is_empty() {
        return bad_value("there are no matrices");
    }
    let labels: Vec<_> = (1..=matrices.len())
        .map(|number| format!("matrix {number}"))
        .collect();
    let given = labels
        .iter()
        .zip(&matrices)
        .map(|(label, matrix)| Given::new(label, matrix));
    let given = given.collect::<Fallible<_>>()?;
    let work = move || {
        let inputs = Inputs::new(given, &reading, false)?;
        let members = labels.into_iter().zip(inputs.matrices()?);
        let members: Vec<_> = members
            .map(|(label, operand)| Member {
                label,
                matrix: operand.balls,
            })
            .collect();
        let mut named = Named::new(
            inputs.field(),
            front::simultaneous(&members, &partitions, risk, &mut rng)?,
        );
        // Omega is over the base, and all that one call gives is of one field here.
        let ring = members[0].matrix.ring();
        for (_, value) in &mut named.values {
            if let Value::Choice(matrix) = value {
                *matrix = matrix.try_map(ring, |entry| entry.embed(ring))?;
            }
        }
        Ok(named)
    };
    compute(py, Length::Unknown, work)?.into_dict(py)
}

/// A stalk whose polynomials are written out.
#[derive(FromPyObject)]
pub struct WrittenStalk<'py> {
    point: String,
    matrix: String,
    exponents: Option<Bound<'py, PyAny>>,
}

/// `samples` are the balls that the texts were written from, and so have their field.
#[pyfunction]
pub fn sheaf<'py>(
    stalks: Vec<WrittenStalk<'py>>,
    samples: &Bound<'py, PyAny>,
    flags: &Dict<'py>,
    options: &Dict<'py>,
) -> Fallible<Dict<'py>> {
    let py = flags.py();
    let flags = Flags(flags);
    let reading = Reading::new(Some(options), false)?;
    let (mut rng, verify) = (rng(&flags)?, flags.switch("verify")?);
    let homes = Given::new("the stalks", samples)?.homes;
    let mut options = reading.options;
    options.exact = reading.keeps_exact;
    let mut texts = Vec::new();
    for WrittenStalk {
        point,
        matrix,
        exponents,
    } in stalks
    {
        texts.push((
            point,
            matrix,
            exponents
                .map(|list| naturals::<u32>("exponents", &list))
                .transpose()?,
        ));
    }
    let work = move || {
        let stalks = StalkText::each(&texts, |(point, matrix, exponents)| {
            StalkText::new(point.clone(), matrix, exponents.clone())
        })?;
        let choice = choose_beside(&homes, options, most_digits(&homes), |options, default| {
            StalkText::choose(&stalks, options, default)
        })?;
        let basis = SheafBasis::new(StalkText::load_all(&stalks, &choice)?, &mut rng)?;
        Ok(Named::new(
            Arc::new(choice.field),
            basis.into_results(verify)?,
        ))
    };
    compute(py, Length::Unknown, work)?.into_dict(py)
}
