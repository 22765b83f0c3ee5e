//! The library as a guest of a process: threads, forks and pools. Each case has a process of its own,
//! as it depends on what the process has done before, and a deadline, as its fault is a hang.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use dvr::stats::Experiment;
use dvr::{DMatrix, DynZpRing, Ring, Zp, ZpRing, on_this_thread};
use rand::SeedableRng;
use rayon::ThreadPoolBuilder;

const DEADLINE: Duration = Duration::from_secs(120);

type Square = DMatrix<Zp<5, 20>>;

/// A product that is large enough for threads. Its entry (i, j) is 128·i·j.
fn product_is_right() -> bool {
    let ring = ZpRing::new();
    let rows = Square::from_fn(ring, 128, 128, |i, _| ring.integer(i as u64));
    let expected = Square::from_fn(ring, 128, 128, |i, j| ring.integer((128 * i * j) as u64));
    &rows * rows.transpose() == expected
}

/// Each kind of call that may use threads.
fn work() {
    assert!(product_is_right());
    let experiment = Experiment::new(ZpRing::<5, 20>::new(), 20, 1).unwrap();
    assert_eq!(experiment.run(0..4).unwrap().samples(), 4);
}

/// A thread that waits inside the first solve takes up a second one, on the same factorization.
fn solves_may_nest() {
    let ring = ZpRing::new();
    let m = Square::random(
        ring,
        340,
        340,
        &mut rand::rngs::ChaCha8Rng::seed_from_u64(1),
    );
    let x = Square::from_fn(ring, 340, 1, |i, _| ring.integer(i as u64));
    let b = &m * &x;
    let (lu, plu) = (m.lu().unwrap(), m.plu().unwrap());
    let by_lu = || assert!(lu.solve(&b).unwrap().overlaps(&x.to_balls()));
    let by_plu = || assert!(plu.solve(&b).unwrap().overlaps(&x.to_balls()));
    let pool = ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for solve in [&by_lu as &(dyn Fn() + Sync), &by_plu] {
        pool.scope(|scope| {
            let own = rayon::current_thread_index();
            scope.spawn_broadcast(move |_, context| {
                if Some(context.index()) == own {
                    solve();
                }
            });
            solve();
        });
    }
}

fn confined_calls_start_no_pool() {
    on_this_thread(|| {
        on_this_thread(work);
        work();
    });
    ThreadPoolBuilder::new().build_global().unwrap();
}

fn large_calls_start_the_pool() {
    let panicked =
        std::panic::catch_unwind(|| on_this_thread(|| std::panic::resume_unwind(Box::new(()))));
    assert!(panicked.is_err());
    work();
    // The pool is started from another thread, which a busy machine may hold up.
    std::thread::sleep(Duration::from_secs(1));
    assert!(ThreadPoolBuilder::new().build_global().is_err());
}

fn threads_that_cannot_start_are_no_fault() {
    assert!(std::thread::Builder::new().spawn(|| ()).is_err());
    work();
}

fn racing_threads_get_one_ring() {
    let build = || {
        (1..300)
            .map(|n| DynZpRing::new(7, n).unwrap())
            .collect::<Vec<_>>()
    };
    let rings = std::thread::scope(|scope| {
        [(); 4]
            .map(|()| scope.spawn(build))
            .map(|thread| thread.join().unwrap())
    });
    assert!(rings.iter().all(|found| *found == build()));
    assert!(rings[0].iter().map(|ring| ring.precision()).eq(1..300));
}

#[cfg(unix)]
mod forks {
    use fork::Fork;

    use super::*;

    fn in_child(work: fn()) {
        let Fork::Parent(child) = fork::fork().unwrap() else {
            std::process::exit(std::panic::catch_unwind(work).is_err().into());
        };
        let status = within(DEADLINE / 2, || fork::waitpid_nohang(child).unwrap());
        if status.is_none() {
            let _ = Command::new("kill").arg(child.to_string()).status();
        }
        assert_eq!(status, Some(0));
    }

    pub fn after_our_threads() {
        work();
        in_child(work);
        work();
    }

    pub fn after_the_hosts_threads() {
        rayon::join(|| (), || ());
        in_child(work);
    }

    pub fn while_rings_are_built() {
        let is_done = AtomicBool::new(false);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(Relaxed) {
                    DynZpRing::new(5, 20).unwrap();
                }
            });
            let forks = std::panic::catch_unwind(|| {
                (0..100).for_each(|_| {
                    in_child(|| assert_eq!(DynZpRing::new(3, 9).unwrap().prime(), 3))
                });
            });
            is_done.store(true, Relaxed);
            forks.unwrap();
        });
    }
}

/// Polls for an outcome.
fn within<T>(limit: Duration, mut outcome: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < limit {
        if let Some(outcome) = outcome() {
            return Some(outcome);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    None
}

macro_rules! cases {
    ($($(#[$only:meta])? $case:path),* $(,)?) => {
        &[$($(#[$only])? (stringify!($case), $case)),*]
    };
}

const CASES: &[(&str, fn())] = cases![
    solves_may_nest,
    confined_calls_start_no_pool,
    large_calls_start_the_pool,
    threads_that_cannot_start_are_no_fault,
    racing_threads_get_one_ring,
    #[cfg(unix)]
    forks::after_our_threads,
    #[cfg(unix)]
    forks::after_the_hosts_threads,
    #[cfg(unix)]
    forks::while_rings_are_built,
];

fn passes(case: &str) -> bool {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .env("GUEST_CASE", case)
        .env("RAYON_NUM_THREADS", "2");
    if case == "threads_that_cannot_start_are_no_fault" {
        command.env("RUST_MIN_STACK", (usize::MAX / 2).to_string());
    }
    let mut child = command.spawn().unwrap();
    within(DEADLINE, || child.try_wait().unwrap());
    let _ = child.kill();
    child.wait().unwrap().success()
}

fn main() {
    if let Ok(wanted) = std::env::var("GUEST_CASE") {
        let (_, case) = CASES.iter().find(|(name, _)| *name == wanted).unwrap();
        return case();
    }
    let mut failed = 0;
    for (name, _) in CASES {
        let has_passed = passes(name);
        println!(
            "test {name} ... {}",
            if has_passed { "ok" } else { "FAILED" }
        );
        failed += usize::from(!has_passed);
    }
    println!("{} passed, {failed} failed", CASES.len() - failed);
    assert_eq!(failed, 0);
}
