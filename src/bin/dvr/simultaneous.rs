//! `dvr simultaneous`.

use dvr::AnyRing;
use dvr::simultaneous::Family;

use crate::args::{Options, Simultaneous};
use crate::failure::{Failure, Outcome, usage};
use crate::input::Source;
use crate::loss::digits_of;
use crate::output::{Report, timed};
use crate::rings::{Choice, Job};

struct Context<'a> {
    arguments: &'a Simultaneous,
    options: &'a Options,
    choice: Choice,
    sources: Vec<Source>,
}

pub fn run(arguments: &Simultaneous, options: &Options) -> Outcome {
    if arguments.blocks.len() > 1 && arguments.blocks.len() != arguments.files.len() {
        return usage("give --blocks once for all matrices, or once for each");
    }
    let sources = arguments
        .files
        .iter()
        .map(|file| Source::open(file, None, options))
        .collect::<Outcome<Vec<_>>>()?;
    let documents: Vec<_> = sources.iter().map(|source| &source.document).collect();
    let choice = Choice::new(options, &documents, None)?;
    choice.note_bare_entries(&documents);
    let ring = choice.sample_ring()?;
    sources.iter().for_each(|source| source.note_guesses(ring));
    let context = Context {
        arguments,
        options,
        choice,
        sources,
    };
    context.choice.run(&context)
}

impl Job for Context<'_> {
    fn run(&self, base: AnyRing, ring: AnyRing) -> Outcome {
        let matrices = self
            .sources
            .iter()
            .map(|source| source.load(ring, &self.choice))
            .collect::<Outcome<Vec<_>>>()?;
        let singletons = [vec![1; matrices[0].nrows()]];
        let partitions = if self.arguments.blocks.is_empty() {
            &singletons[..]
        } else {
            &self.arguments.blocks
        };
        let mut family = Family::new(base, matrices[0].nrows());
        let mut members = Vec::new();
        for ((source, matrix), blocks) in self
            .sources
            .iter()
            .zip(&matrices)
            .zip(partitions.iter().cycle())
        {
            members.push(
                family
                    .add(matrix, blocks)
                    .map_err(|error| Failure::from(error).within(&source.label))?,
            );
        }
        let mut rng = self.options.rng();
        let plu = timed(self.options, || {
            family.factor(self.arguments.risk, &mut rng)
        })?;

        let mut report = Report::new(&self.choice, matrices.iter().filter_map(digits_of).min())?;
        report.choice("Omega", plu.omega())?;
        report.choice("Omega_inverse", plu.omega_inverse())?;
        for (number, member) in (1..).zip(members) {
            crate::operations::print_lu(&mut report, &format!("{number}"), plu.factors(member)?)?;
        }
        report.plain("bound", plu.bound())?;
        report.plain("reached", plu.reached())?;
        report.plain("attempts", plu.attempts())?;
        report.finish()
    }
}
