//! The stack that each call takes on a static 64×64 matrix, as docs/embedding.md prints it. It fails if
//! a call passes its budget, so `.ci/run` runs it: `cargo bench --bench stack`
//!
//! Each call has a fresh thread. Rust touches every page of a frame, so the resident part of that
//! thread's stack is the most that it has used. Only Linux tells that.

use std::hint::black_box;
use std::process::ExitCode;

use dvr::{Ball, Const, Element, Matrix, Ring, SMatrix, Scalar, ZpRing};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const SIZE: usize = 64;
/// In KiB: a spawned thread's stack, two tighter budgets, and the one call that may need more.
const THREAD: usize = 2048;
const ONE_WORD_LU: usize = 480;
const TWO_WORD_SOLVER: usize = 2400;
const TWO_WORD_CHARPOLY: usize = 1024;

type Square<T> = SMatrix<T, SIZE, SIZE>;
type Call<T> = (&'static str, fn(&Square<T>));

/// The resident KiB of the mapping that holds this thread's stack.
fn resident_stack() -> Option<usize> {
    let marker = 0u8;
    let address = std::ptr::from_ref(black_box(&marker)).addr();
    let holds_marker = |line: &str| {
        let (start, end) = line.split(' ').next()?.split_once('-')?;
        let bound = |text| usize::from_str_radix(text, 16).ok();
        Some((bound(start)?..bound(end)?).contains(&address))
    };
    let maps = std::fs::read_to_string("/proc/self/smaps").ok()?;
    let mut lines = maps
        .lines()
        .skip_while(|line| holds_marker(line) != Some(true));
    lines.find_map(|line| {
        line.strip_prefix("Rss:")?
            .trim_end_matches("kB")
            .trim()
            .parse()
            .ok()
    })
}

/// In KiB, with the matrix itself and the result.
fn stack_of<T: Scalar>(call: fn(&Square<T>), matrix: &Square<T>) -> Option<usize> {
    // glibc keeps no stack of this size for the next thread.
    let thread = std::thread::Builder::new().stack_size(64 << 20);
    std::thread::scope(|scope| {
        let measure = || {
            call(matrix);
            Some(resident_stack()? + size_of_val(matrix) / 1024)
        };
        thread.spawn_scoped(scope, measure).ok()?.join().ok()?
    })
}

/// The matrix itself, unless it is one of balls.
fn elements<T: Scalar>(matrix: &Square<T>) -> Option<&Square<Element<T::Ring>>> {
    (matrix as &dyn std::any::Any).downcast_ref()
}

fn calls<T: Scalar>() -> Vec<Call<T>> {
    macro_rules! calls {
        ($($name:literal: |$m:ident| $call:expr,)*) => {
            vec![$(($name, |$m| _ = black_box(&$call))),*]
        };
    }
    calls! {
        "product": |m| m.checked_mul(m),
        "pow": |m| m.pow(3),
        "lu": |m| m.lu(),
        "l_factor": |m| m.l_factor(),
        "block_lu": |m| m.block_lu(&[SIZE / 2; 2]),
        "unit_lower_lu": |m| m.unit_lower_lu(&[SIZE / 2; 2]),
        "lu_gauss": |m| m.lu_gauss(),
        "lu, then solve": |m| m.lu().as_ref().map(|lu| _ = black_box(&lu.solve(m))).ok(),
        "plu": |m| m.plu(),
        "plu, then certified": |m| m.plu().as_ref().map(|plu| _ = black_box(&plu.certified())).ok(),
        "lv": |m| m.lv(),
        "hermite": |m| m.hermite(),
        "smith": |m| m.smith(),
        "smith, then solve": |m| m.smith().as_ref().map(|smith| _ = black_box(&smith.solve(m))).ok(),
        "det": |m| m.det(),
        "inverse": |m| m.inverse(),
        "solve": |m| m.solve(m),
        "solver, then solve": |m| m.solver().as_ref().map(|solver| _ = black_box(&solver.solve(m))).ok(),
        "solve_left": |m| m.solve_left(m),
        "solve_lower_triangular": |m| m.solve_lower_triangular(m),
        "solutions": |m| m.solutions(m),
        "rank": |m| m.rank(),
        "kernel": |m| m.kernel(),
        "left_kernel": |m| m.left_kernel(),
        "hessenberg": |m| m.hessenberg(),
        "charpoly": |m| m.charpoly(),
        "adjugate": |m| m.adjugate(),
        "modular_kernel": |m| elements(m).map(|m| _ = black_box(&m.modular_kernel())),
        "modular_solve": |m| elements(m).map(|m| _ = black_box(&m.modular_solve(m))),
        "modular_span": |m| elements(m).map(|m| _ = black_box(&m.modular_span())),
    }
}

/// Matrices that between them take each path: random, with no unit, singular, and needing all its digits.
fn samples<R: Ring>(ring: R) -> Vec<Square<Element<R>>> {
    let random = Matrix::random(ring, Const, Const, &mut ChaCha8Rng::seed_from_u64(1));
    let with =
        |entry: &dyn Fn(usize, usize) -> Element<R>| Matrix::from_fn(ring, Const, Const, entry);
    let deep = ring.uniformizer().pow(u64::from(ring.precision()) * 2 / 3);
    vec![
        with(&|i, j| &random[(i, j)] * ring.uniformizer()),
        with(&|i, j| random[(i % (SIZE - 2), j)].clone()),
        with(&|i, j| &random[(i / 2, j)] + &random[(i, j)] * &deep),
        random,
    ]
}

/// The same with unequal precisions, and with exact entries.
fn unequal_samples<R: Ring>(ring: R) -> Vec<Square<Ball<R>>> {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let most = i64::from(ring.precision());
    let mut cut =
        |x: &Element<R>| Ball::from(x.clone()).with_precision(rng.random_range(most - 5..=most));
    let mut matrices: Vec<_> = samples(ring).iter().map(|m| m.map(&mut cut)).collect();
    let exact = |i, j| Ball::integer(ring, ((i * j + i / 2) % 7) as u8);
    matrices.push(Matrix::from_fn(ring, Const, Const, exact));
    matrices
}

/// The most that each call takes on any of the matrices.
fn column<T: Scalar>(matrices: &[Square<T>]) -> Option<Vec<usize>> {
    let most = |call| {
        matrices
            .iter()
            .try_fold(0, |most, m| Some(stack_of(call, m)?.max(most)))
    };
    calls().into_iter().map(|(_, call)| most(call)).collect()
}

fn columns() -> Option<[Vec<usize>; 4]> {
    let one_word = ZpRing::<5, 20>::new();
    let two_words = ZpRing::<5, 40>::new();
    Some([
        column(&samples(one_word))?,
        column(&unequal_samples(one_word))?,
        column(&samples(two_words))?,
        column(&unequal_samples(two_words))?,
    ])
}

fn budget(call: &str, column: usize) -> usize {
    match (call, column) {
        ("lu", 0) => ONE_WORD_LU,
        ("solver, then solve", 3) => TWO_WORD_SOLVER,
        ("charpoly", 2) => TWO_WORD_CHARPOLY,
        _ => THREAD,
    }
}

fn main() -> ExitCode {
    let Some(columns) = columns() else {
        println!("The stack is measured on Linux only.");
        return ExitCode::from(u8::from(cfg!(target_os = "linux")));
    };
    println!(
        "| KiB | `Zp<5, 20>` | `Qp<5, 20>` | `Zp<5, 40>` | `Qp<5, 40>` |\n|---|---|---|---|---|"
    );
    let mut outcome = ExitCode::SUCCESS;
    for (row, (name, _)) in calls::<dvr::Zp<5, 20>>().into_iter().enumerate() {
        print!("| {name} |");
        for (index, column) in columns.iter().enumerate() {
            print!(" {}", column[row]);
            if column[row] > budget(name, index) {
                print!(", over its budget of {}", budget(name, index));
                outcome = ExitCode::FAILURE;
            }
            print!(" |");
        }
        println!();
    }
    outcome
}
