//! The reader never panics, and what it reads prints as a text that reads back the same.

#![no_main]

use dvr::text::Document;
use dvr::{Ball, DMatrix, DynSeriesRing, DynZpRing, Entry, Extension, Poly, Ring};

fn round_trip<T: Entry>(document: &Document, ring: T::Ring) {
    if let Ok(matrix) = document.to_matrix::<T, usize, usize>(ring) {
        assert_eq!(DMatrix::parse(ring, &matrix.to_string()), Ok(matrix));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(document) = Document::new(bytes) else {
        return;
    };
    let prime = document.prime().filter(|&prime| prime < 100).unwrap_or(5);
    let integers = DynZpRing::new(prime, 6).unwrap();
    let unramified = Extension::unramified(integers, 2).unwrap();
    let polynomial = [
        -unramified.uniformizer(),
        unramified.zero(),
        unramified.one(),
    ];
    round_trip::<Poly<_>>(&document, integers);
    round_trip::<Ball<_>>(&document, DynSeriesRing::new(prime, 6).unwrap());
    round_trip::<Ball<_>>(
        &document,
        Extension::eisenstein(unramified, 2, &polynomial).unwrap(),
    );
});
