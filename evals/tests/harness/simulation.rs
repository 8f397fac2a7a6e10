//! The engine holds under faults, and the simulation notices when a safeguard is gone.

use crate::Bench;

#[test]
fn hold_for_three_hundred_seeds_with_every_fault() {
    let ran = Bench::new().run("simulate --seeds 300").exits(0).says("300 seeds, no violation");
    assert_eq!(ran.text.matches("fault: ").count(), 17, "a fault never struck:\n{}", ran.text);
    let ran =
        ran.says("writes").says("mails").says("races lost").says("dead letters").says("handovers");
    ran.says("outside writes")
        .says("approved by staff")
        .says("unknown outcomes")
        .says("delayed effects")
        .says("conversations handed back")
        .says("handovers closed")
        .says("moved between teams")
        .says("erasures");
}

#[test]
fn fail_without_the_classifier() {
    Bench::new().run("simulate --without classifier").exits(1).says("was shown what was confided");
}

#[test]
fn fail_without_the_version_check() {
    Bench::new()
        .run("simulate --without version-check")
        .exits(1)
        .says("FAILED seed")
        .says(" commits ");
}

#[test]
fn fail_without_reading_a_torn_commit_again() {
    Bench::new().run("simulate --without reread").exits(1).says("settled without all that it says");
}

#[test]
fn fail_without_the_relay() {
    Bench::new()
        .run("simulate --without relay")
        .exits(1)
        .says("FAILED seed")
        .says("work is still owed");
}

#[test]
fn repeat_a_failure_from_its_seed() {
    let first = Bench::new().run("simulate --without relay --jobs 3").exits(1);
    let command = first.text.rsplit_once("cargo run -p evals -- ").unwrap().1;
    assert_eq!(Bench::new().run(command).exits(1).text, first.text);
}
