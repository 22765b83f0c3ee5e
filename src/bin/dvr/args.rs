//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use dvr::__private::front::{self, By, LuMethod, LvMethod};
use rand::rngs::ChaCha8Rng;
use rand_core::SeedableRng;

use crate::failure::NOTES;

const EXAMPLES: &str = "\
Examples:
  echo '[5, 1; 1, 1]' | dvr lu --prime 5 --prec 10 -
  dvr det matrix-from-sage.txt              the O(...) terms give the prime and precision
  dvr solve --prime 29 --prec 2 --rhs b.csv m.csv
  dvr inverse --prime 2 --prec 8 --series --unramified 3 --random 2
  dvr lu --prime 5 --prec 20 --random 1000 --time --quiet
  dvr stats --prime 5 --size 25 --samples 1000

Exit status: 0 done; 1 singular, or too few digits to decide; 2 bad usage or input.";

/// Linear algebra over Z_p, F_q[[t]] and their extensions, with every digit certified.
#[derive(Parser)]
#[command(name = "dvr", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args, Clone)]
pub struct Options {
    /// The prime [default: that of the O(...) terms]
    #[arg(long, global = true, value_name = "P", help_heading = "Ring")]
    pub prime: Option<u64>,
    /// The digits known of an entry with no O(...) term [default: the most that a term states]
    #[arg(long, global = true, value_name = "N", help_heading = "Ring")]
    pub prec: Option<u64>,
    /// Take an entry with no O(...) term as exact, and give results with N significant digits
    #[arg(long, global = true, help_heading = "Ring")]
    pub exact: bool,
    /// Work over F_P[[t]] rather than Z_P
    #[arg(long, global = true, help_heading = "Ring")]
    pub series: bool,
    /// Extend by a degree, or by a polynomial such as 'X^2 + 2'; the generator is `a`
    #[arg(
        long,
        global = true,
        value_name = "DEGREE|POLY",
        allow_hyphen_values = true,
        help_heading = "Ring"
    )]
    pub unramified: Option<String>,
    /// Then extend by a polynomial such as 'X^2 - 5'; N counts digits in its root `pi`
    #[arg(
        long,
        global = true,
        value_name = "POLY",
        allow_hyphen_values = true,
        help_heading = "Ring"
    )]
    pub eisenstein: Option<String>,

    /// Print JSON
    #[arg(long, global = true, help_heading = "Running")]
    pub json: bool,
    /// Print no result
    #[arg(long, global = true, help_heading = "Running")]
    pub quiet: bool,
    /// Write the seconds of the computation alone to standard error
    #[arg(long, global = true, help_heading = "Running")]
    pub time: bool,
    /// The seed of all that is random
    #[arg(
        long,
        global = true,
        value_name = "S",
        default_value_t = 0,
        help_heading = "Running"
    )]
    pub seed: u64,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Running")]
    pub threads: Option<u16>,
    /// The best instruction set to use
    #[arg(long, global = true, value_name = "SET", help_heading = "Running")]
    pub simd: Option<SimdLevel>,
}

impl Options {
    /// The generator that `--seed` names.
    pub fn rng(&self) -> ChaCha8Rng {
        ChaCha8Rng::seed_from_u64(self.seed)
    }

    pub fn of_ring(&self) -> front::Options {
        front::Options {
            prime: self.prime,
            prec: self.prec,
            exact: self.exact,
            series: self.series,
            unramified: self.unramified.clone(),
            eisenstein: self.eisenstein.clone(),
            notes: NOTES,
        }
    }
}

/// The names and values of the flags that extend the ring, without blanks.
pub fn extension_flags(
    unramified: &Option<String>,
    eisenstein: &Option<String>,
) -> [(&'static str, Option<String>); 2] {
    let flags = [("unramified", unramified), ("eisenstein", eisenstein)];
    flags.map(|(name, value)| (name, value.as_deref().map(without_blanks)))
}

pub fn without_blanks(text: &str) -> String {
    text.split_whitespace().collect()
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SimdLevel {
    Portable,
    Avx2,
    Avx512,
}

#[derive(Subcommand)]
pub enum Command {
    #[command(flatten)]
    Matrix(Operation),
    /// One matrix Omega for which each Omega*M has a block LU
    #[command(
        after_help = "Example:\n  dvr simultaneous --prime 5 --prec 20 --blocks 1,2 --blocks 2,1 a.txt b.txt"
    )]
    Simultaneous(Simultaneous),
    /// A basis (M, D) of a sheaf on the affine line, from its stalks
    #[command(
        after_help = "Example:\n  echo '{\"points\": [{\"poly\": [-5, 0, 1], \"exponents\": [0, 2], \
        \"matrix\": [[[1], [0, 1]], [[3, 1], [2]]]}]}' |\n    dvr sheaf --prime 5 --prec 10 -"
    )]
    Sheaf(Sheaf),
    /// The paper's laws beside measurements on random matrices
    #[command(
        after_help = "Examples:\n  dvr stats --prime 5 --size 25 --samples 1000 --svg tails.svg\n  \
        dvr stats --prime 5 --size 25 --samples 500 --first 500 --json > second-half.json\n  \
        dvr stats --merge first-half.json second-half.json"
    )]
    Stats(Stats),
}

#[derive(Subcommand)]
pub enum Operation {
    /// M = L*U, with every digit that M determines
    #[command(after_help = "Example:\n  echo '[5, 1; 1, 1]' | dvr lu --prime 5 --prec 10 -")]
    Lu(Lu),
    /// P*M = L*U, which every matrix has
    Plu {
        #[command(flatten)]
        input: Input,
        /// Print the digits of L and U that all lifts of a square M share
        #[arg(long)]
        certified: bool,
    },
    /// The paper's L' = M*V' and H' = M*W'
    Lv {
        #[command(flatten)]
        input: Input,
        /// [default: the faster]
        #[arg(long)]
        method: Option<LvMethod>,
    },
    /// The reduced Hermite form H = M*W
    Hermite {
        #[command(flatten)]
        input: Input,
        /// The square form of the span of the columns modulo p^N
        #[arg(long)]
        modular: bool,
    },
    /// The valuations of the Smith form
    Smith {
        #[command(flatten)]
        input: Input,
        /// Also print S = left*M*right
        #[arg(long)]
        transforms: bool,
    },
    /// The determinant
    Det(Input),
    /// The inverse
    Inverse(Input),
    /// The X with M*X = B
    Solve(Solve),
    /// The least and greatest rank of a lift
    Rank(Input),
    /// A basis of the kernel, in columns
    #[command(after_help = "Example:\n  dvr kernel --apply 'M - 1' --left hecke.txt")]
    Kernel {
        #[command(flatten)]
        input: Input,
        /// The rows x with x*M = 0, as in Sage and Magma
        #[arg(long)]
        left: bool,
        /// The fewest generators of all solutions modulo p^N
        #[arg(long)]
        modular: bool,
    },
    /// A Hessenberg form H, and a unimodular T with M*T = T*H
    Hessenberg(Input),
    /// The characteristic polynomial det(X - M)
    #[command(after_help = "Example:\n  dvr charpoly --reversed frobenius-from-pari.txt")]
    Charpoly {
        #[command(flatten)]
        input: Input,
        /// Print det(1 - X*M) instead
        #[arg(long)]
        reversed: bool,
    },
    /// The adjugate
    Adjugate(Input),
    /// The valuations of the eigenvalues, or of the roots of a polynomial
    Slopes {
        #[command(flatten)]
        input: Input,
        /// Draw the Newton polygon above the Hodge polygon
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
    },
    /// The simple eigenvalues in the field, with right and left eigenvectors, and clusters of the others
    Eigen {
        #[command(flatten)]
        input: Input,
        /// Leave the vectors out
        #[arg(long)]
        values: bool,
    },
    /// The roots of a polynomial, written out or as a row of coefficients, constant term first
    #[command(after_help = "Example:\n  echo 'x^2 + 1' | dvr roots --prime 5 --prec 10 -")]
    Roots(Input),
    /// The monic factors of a polynomial that the digits separate
    #[command(after_help = "Example:\n  echo 'x^4 + 2*x^2 + 5' | dvr factor --prime 5 --prec 10 -")]
    Factor {
        #[command(flatten)]
        input: Input,
        #[arg(long, default_value = "irreducible")]
        by: By,
    },
    /// The invariant subspaces that the digits separate
    #[command(after_help = "Example:\n  dvr split --by slope frobenius-from-pari.txt")]
    Split {
        #[command(flatten)]
        input: Input,
        #[arg(long, default_value = "irreducible")]
        by: By,
    },
    /// The matrix as it was read
    Show(Input),
}

#[derive(Args)]
pub struct Input {
    /// The matrix, as Sage, PARI, Magma, Oscar, CSV or `dvr` writes it; - for standard input
    #[arg(required_unless_present = "random")]
    pub file: Option<PathBuf>,
    /// Take a Haar-random D x D matrix instead
    #[arg(long, value_name = "D", conflicts_with_all = ["file", "matrix"])]
    pub random: Option<usize>,
    /// Which matrix to read, from a file that holds several
    #[arg(long, value_name = "NAME")]
    pub matrix: Option<String>,
    /// Take the transpose of the matrix
    #[arg(long)]
    pub transpose: bool,
    /// Take a formula in the matrix, such as 'M^2', 'M - 3' or 'A^-1*M*A'
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub apply: Option<String>,
    /// Name another matrix for the formula
    #[arg(long, value_name = "NAME=FILE", requires = "apply", value_parser = named_file)]
    pub with: Vec<NamedFile>,
}

#[derive(Clone)]
pub struct NamedFile {
    pub name: String,
    pub file: PathBuf,
}

fn named_file(text: &str) -> Result<NamedFile, String> {
    let (name, file) = text.split_once('=').ok_or("expected NAME=FILE")?;
    if !name.starts_with(|c: char| c.is_ascii_alphabetic())
        || !name.chars().all(|c| c.is_ascii_alphanumeric())
    {
        return Err("a name is a letter, and then letters or digits".into());
    }
    if ["M", "O", "Mod", "a", "pi", "t"].contains(&name) {
        return Err(format!("`{name}` has a meaning already"));
    }
    Ok(NamedFile {
        name: name.into(),
        file: file.into(),
    })
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// The matrix B
    #[arg(long, value_name = "FILE")]
    pub rhs: PathBuf,
    /// Solve X*M = B
    #[arg(long)]
    pub left: bool,
    /// Take an M of any shape and rank, and print one solution with the kernel
    #[arg(long)]
    pub general: bool,
    /// The same modulo p^N
    #[arg(long)]
    pub modular: bool,
}

#[derive(Args)]
pub struct Lu {
    #[command(flatten)]
    pub input: Input,
    /// The sizes of the blocks, such as 2,3,1
    #[arg(long, value_delimiter = ',', value_name = "SIZES")]
    pub blocks: Option<Vec<usize>>,
    #[arg(long, default_value = "stable")]
    pub method: LuMethod,
    /// Compute L alone
    #[arg(long, conflicts_with_all = ["blocks", "method"])]
    pub l_only: bool,
}

#[derive(Args)]
pub struct Simultaneous {
    /// The matrices. They are over the extension, if there is one, and Omega is over its base
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// The sizes of the blocks: once for all matrices, or once for each [default: all 1]
    #[arg(long, value_name = "SIZES", value_parser = sizes)]
    pub blocks: Vec<std::vec::Vec<usize>>,
    /// The chance allowed that one draw fails
    #[arg(long, alias = "epsilon", default_value_t = 0.5)]
    pub risk: f64,
}

fn sizes(text: &str) -> Result<Vec<usize>, std::num::ParseIntError> {
    text.split(',').map(|size| size.trim().parse()).collect()
}

#[derive(Args)]
pub struct Sheaf {
    /// The stalks, in JSON; - for standard input
    pub file: PathBuf,
    /// Check the result against the paper's four conditions
    #[arg(long)]
    pub verify: bool,
}

#[derive(Args)]
pub struct Stats {
    /// The size of the matrices
    #[arg(long, value_name = "D", required_unless_present = "merge")]
    pub size: Option<usize>,
    /// The number of matrices
    #[arg(long, value_name = "K", required_unless_present = "merge", value_parser = clap::value_parser!(u64).range(1..))]
    pub samples: Option<u64>,
    /// The number of the first sample, to split a run among jobs
    #[arg(long, value_name = "I", default_value_t = 0)]
    pub first: u64,
    /// Also measure block LU with these sizes
    #[arg(long, value_delimiter = ',', value_name = "SIZES")]
    pub blocks: Option<Vec<usize>>,
    /// Skip Gauss on intervals, which takes most of the time
    #[arg(long)]
    pub no_gauss: bool,
    /// Add up the --json outputs of runs over separate samples
    #[arg(long, num_args = 1.., value_name = "FILE", conflicts_with_all = ["size", "samples", "first", "blocks", "no_gauss"])]
    pub merge: Vec<PathBuf>,
    /// Print CSV
    #[arg(long)]
    pub csv: bool,
    /// Plot the tails of V_L and of the losses
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
}
