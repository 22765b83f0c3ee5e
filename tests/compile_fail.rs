//! Mistakes that must not compile, and what the compiler says of them.

#[test]
fn mistakes_are_readable_compile_errors() {
    let cases = trybuild::TestCases::new();
    // With a passing case, trybuild builds rather than checks, and so evaluates constants.
    cases.pass("tests/compile_fail/control/*.rs");
    cases.compile_fail("tests/compile_fail/*.rs");
}
