//! Every method on every kernel of this CPU, whole and as shards, gives the answer of brute force or says why it
//! cannot.
#![no_main]

use permatch::{ErrorKind, Kernel, Method, Solver};
use permatch_fuzz::case::{Case, modulus, options};
use permatch_fuzz::check_error;
use permatch_fuzz::draw::Draw;
use permatch_fuzz::search::setting::by_shards;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut draw = Draw(data);
    let (modulus, shards, sharded) = (modulus(&mut draw), 1 + draw.below(5) as u64, draw.pick(Method::ALL));
    let memory = draw.pick(&[None, None, Some(1 << 13), Some(1 << 16)]);
    let case = Case::small(&mut draw);
    let expected = case.expected(modulus);
    let mut solver = Solver::new();
    for &method in Method::ALL {
        for kernel in
            [Kernel::Portable, Kernel::Avx2, Kernel::Avx512].into_iter().filter(|kernel| kernel.is_available())
        {
            let mut options = options(method, kernel, modulus);
            // Large weights are so many parallel edges to some methods.
            (options.memory, options.max_estimate) = (memory, 0.002);
            solver.set_options(options).unwrap();
            let in_shards = (method == sharded).then(|| by_shards(&mut solver, case.question(), shards));
            for outcome in in_shards.into_iter().chain([solver.solve(case.question())]) {
                match outcome {
                    Ok(answer) => assert_eq!(answer, expected, "{options:?} {case:?}"),
                    Err(error) => {
                        check_error(&error);
                        let excused = match error.kind() {
                            ErrorKind::Unsupported => method != Method::Auto,
                            ErrorKind::Budget => method != Method::Auto || memory.is_some(),
                            kind => kind == ErrorKind::Limit,
                        };
                        assert!(excused, "{error} {options:?} {case:?}");
                    }
                }
            }
        }
    }
});
