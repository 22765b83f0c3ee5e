//! `dvr simultaneous`.

use dvr::__private::front::{Choice, Member, Outcome, Source, simultaneous};

use crate::args::{Options, Simultaneous};
use crate::input::open;
use crate::loss::digits_of;
use crate::output::{print, timed};

pub fn run(arguments: &Simultaneous, options: &Options) -> Outcome {
    let sources = arguments
        .files
        .iter()
        .map(|file| open(file, None, false, options));
    let sources = sources.collect::<Outcome<Vec<_>>>()?;
    let choice = Choice::for_sources(
        &options.of_ring(),
        &sources.iter().collect::<Vec<_>>(),
        None,
    )?;
    let members: Vec<_> = choice.load(|ring| {
        let member = |source: &Source| {
            Ok(Member {
                label: source.label.clone(),
                matrix: source.load(ring, &choice)?,
            })
        };
        sources.iter().map(member).collect()
    })?;
    let results = timed(options, || {
        simultaneous(
            &members,
            &arguments.blocks,
            arguments.risk,
            &mut options.rng(),
        )
    })?;
    let given = members
        .iter()
        .filter_map(|member| digits_of(&member.matrix))
        .min();
    print(results, options, &choice, given)
}
